package planning

import (
	"context"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

// errPlaneRoute refuses a route between two points for a fixed-wing aircraft.
var errPlaneRoute = inputError("a plane cannot land at a bare destination: it needs a takeoff and a landing approach that suit the ground, " +
	"so draw those in your ground station, and cellpath will reroute that mission")

// isPlane reports whether a vehicle flies on wings and cannot hover.
func isPlane(v mission.VehicleType) bool { return v.TurnsWide() && !v.Hovers() }

// transitionRun is the room, in metres, that a VTOL is given for a transition.
const transitionRun = 300

// forVTOL returns a multicopter's route as a VTOL flies it. PX4 makes its
// transition towards the takeoff item, which therefore lies along the first leg.
// Both firmwares slow down for a VTOL landing themselves, so no waypoint stands over
// it. The speed is left to the vehicle, since a multicopter's may be below its stall.
func forVTOL(route *mission.Mission) *mission.Mission {
	m := *route
	m.CruiseSpeed, m.HoverSpeed = 0, 0
	m.Items = slices.DeleteFunc(slices.Clone(m.Items), func(it mission.Item) bool { return it.Command == mission.CmdChangeSpeed })
	last := len(m.Items) - 1
	takeoff, landing := &m.Items[0], &m.Items[last]
	takeoff.Command, landing.Command = mission.CmdVTOLTakeoff, mission.CmdVTOLLand
	from, next := takeoff.Position(), m.Items[1].Position()
	if length := geo.Distance(from, next); length > 0 && m.Items[1].Z == takeoff.Z && m.Firmware != mission.ArduPilot {
		*takeoff = takeoff.At(geo.Between(from, next, min(0.5, transitionRun/length)))
	}
	before, over := m.Items[last-2], &m.Items[last-1]
	length := geo.Distance(before.Position(), over.Position())
	switch {
	case over.Frame != before.Frame:
	case over.Z == before.Z:
		m.Items = slices.Delete(m.Items, last-1, last)
	case length > 0: // the slope needs a waypoint, but short of the landing
		back := min(0.5, transitionRun/length)
		over.Z += float32(back) * (before.Z - over.Z)
		*over = over.At(geo.Between(over.Position(), before.Position(), back))
	}
	return &m
}

// routeVTOL turns a feasible route into a VTOL's, and judges that as the mission
// that it is, with its transitions.
func (s *Service) routeVTOL(ctx context.Context, route *Result, c Conditions) (*Result, error) {
	if away := startFindings(c, route.Path[0]); away != nil {
		c.Home, c.Start, c.Heading, c.Findings = nil, nil, nil, slices.Concat(c.Findings, away)
	} else if c.Start != nil {
		c.Start = &mission.Start{Position: c.Start.Position}
	}
	c.Stored, c.ownMission = false, true
	flown, err := s.Reroute(ctx, forVTOL(route.Mission), c)
	if err != nil {
		return nil, err
	}
	flown.Request, flown.Original, flown.PlanTime = RequestRoute, route.Original, flown.PlanTime+route.PlanTime
	flown.Coverage.Highest, flown.Coverage.HighestStraight = route.Coverage.Highest, route.Coverage.HighestStraight
	if flown.Feasible {
		flown.LowerBound, flown.Optimal = route.LowerBound, route.Optimal && flown.Flight.Length < route.Flight.Length+geo.SamePlace
		flown.Inserted = nil
		flown.Findings = slices.Concat(flown.groundUnchecked(), slices.DeleteFunc(flown.Findings, isGroundUnchecked)).Sorted()
	}
	return flown, nil
}
