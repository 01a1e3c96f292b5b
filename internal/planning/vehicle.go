package planning

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/mission"
)

// parameters returns the autopilot's parameters, or nil with no vehicle.
func (c Conditions) parameters() *mission.Parameters {
	if c.Params == nil {
		return nil
	}
	return &mission.Parameters{Values: c.Params}
}

// withVehicle returns c with the firmware and the type of the vehicle that will
// fly. A vehicle on the link wins over the settings, and they win over what the
// mission, which may be nil, says of itself.
func (c Conditions) withVehicle(s Settings, m *mission.Mission) Conditions {
	c.Vehicle = c.parameters().VehicleType(c.Vehicle)
	overruled := func(flag string, set, reported fmt.Stringer) {
		text := fmt.Sprintf("--%s says %v, but the vehicle on the link says %v, and that is what counts", flag, set, reported)
		if !slices.ContainsFunc(c.Findings, func(f finding.Finding) bool { return f.Text == text }) {
			c.Findings = append(slices.Clip(c.Findings), finding.NewAssumed("setting-unused", text).AsWarning())
		}
	}
	if s.Autopilot != mission.AnyFirmware && c.Firmware != mission.AnyFirmware && s.Autopilot != c.Firmware {
		overruled("autopilot", s.Autopilot, c.Firmware)
	}
	if s.Vehicle != 0 && c.Vehicle != 0 && (s.Vehicle.TurnsWide() || c.Vehicle.TurnsWide()) && s.Vehicle.String() != c.Vehicle.String() {
		overruled("vehicle", s.Vehicle, c.Vehicle)
	}
	c.Firmware, c.Vehicle = cmp.Or(c.Firmware, s.Autopilot), cmp.Or(c.Vehicle, s.Vehicle)
	if m != nil {
		c.Firmware, c.Vehicle = cmp.Or(c.Firmware, m.Firmware), cmp.Or(c.Vehicle, m.Vehicle)
	}
	return c
}
