package mission

import "slices"

// flightPlan is a mission with all that can be looked up about it before it is
// followed. It never changes.
type flightPlan struct {
	mission    *Mission
	items      []Item
	options    LegOptions
	firmwares  []Firmware
	airframe   airframe
	datum      datum
	jumps      []jump
	surveys    []int // for each item, the survey that it belongs to, or -1
	unexpanded []unexpandedItem
	// firstLand and lastLand are the indices of those landings, or -1.
	firstLand, lastLand int
	landStarts          []int
	// branches says that an item may be reached twice.
	branches bool
}

func newFlightPlan(m *Mission, o LegOptions) *flightPlan {
	typed := *m
	typed.Vehicle = o.Parameters.VehicleType(m.Vehicle)
	p := &flightPlan{
		mission: m, items: m.Items, options: o, firmwares: m.firmwares(), airframe: typed.airframe(), datum: m.datum(),
		jumps: m.jumps(), surveys: m.surveys(), unexpanded: m.unexpanded(), firstLand: -1, lastLand: -1,
		branches: o.Parameters.get(planeAutoland) != 0,
	}
	for i, it := range m.Items {
		if it.facts().Landing {
			if p.lastLand = i; p.firstLand < 0 {
				p.firstLand = i
			}
		}
		if it.Command == CmdLandStart {
			p.landStarts = append(p.landStarts, i)
		}
		p.branches = p.branches || p.jumps[i].taken
	}
	return p
}

func (p *flightPlan) label(item int) string { return p.mission.labelAmong(p.unexpanded, item) }

// takeoffFollows reports whether the next thing flown after an item may be a
// takeoff. Only then does ArduPilot go on after a landing.
func (p *flightPlan) takeoffFollows(item int) bool {
	for _, it := range p.items[item+1:] {
		switch f := it.facts(); {
		case f.Takeoff, f.Jump:
			return true
		case f.Steers() && it.Command != CmdDelay:
			return false
		}
	}
	return false
}

// nextDestination returns the first item from an index on that names a place to
// fly to, or -1.
func (p *flightPlan) nextDestination(from int) int {
	for i := from; i < len(p.items); i++ {
		if p.items[i].hasDestination() && p.items[i].Position().Valid() {
			return i
		}
	}
	return -1
}

// actionFollows reports whether the next item is one that does not steer.
func (p *flightPlan) actionFollows(item int) bool {
	return item+1 < len(p.items) && !p.items[item+1].facts().Steers()
}

// sameSurvey reports whether two items belong to one survey or corridor scan.
func (p *flightPlan) sameSurvey(a, b int) bool {
	return a >= 0 && p.surveys[a] >= 0 && p.surveys[a] == p.surveys[b]
}

// unexpandedBefore returns the name of the complex item without waypoints, if
// any, that lies just before an item.
func (p *flightPlan) unexpandedBefore(item int) (name string, found bool) {
	i, found := slices.BinarySearchFunc(p.unexpanded, item, func(u unexpandedItem, item int) int { return u.before - item })
	if !found {
		return "", false
	}
	return p.unexpanded[i].name, true
}
