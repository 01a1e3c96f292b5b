package setup

import (
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// Start returns how the vehicle would take a mission up at an item. Until it
// reports a position it is taken to be at home, and with neither the result is nil.
func Start(s mavlink.State, item int) *mission.Start {
	switch {
	case s.Position != nil:
		altitude := mission.Altitude{Frame: mission.FrameRelative, Metres: s.Position.Altitude}
		return &mission.Start{Position: s.Position.Position, Altitude: altitude, Item: item, Airborne: s.Airborne}
	case s.Home != nil:
		return &mission.Start{Position: s.Home.Position, Item: item}
	}
	return nil
}
