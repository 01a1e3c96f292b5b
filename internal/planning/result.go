package planning

import (
	"math"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// Conditions is what a vehicle on a link adds to the settings. Zero values
// mean that nothing is known. Lengths are in metres.
type Conditions struct {
	// Home, Firmware and Vehicle replace the mission's own.
	Home     *mission.Home
	Firmware mission.Firmware
	Vehicle  mission.VehicleType
	// Fence holds as well as the mission's and those of the settings.
	Fence mission.Fence
	// Rally replaces the mission's rally points, to which a return may go.
	Rally []mission.Item
	// Stored says that the mission was read from the vehicle, which will fly it
	// without the mending that an upload does.
	Stored bool

	ReturnAltitude, LoiterRadius, AcceptanceRadius float64
	// SpeedCap is the fastest that the vehicle flies, in metres a second.
	SpeedCap float64
	// LinkLossTimeout is how long the autopilot waits before its failsafe acts.
	LinkLossTimeout time.Duration
}

// Request says which method of the Service gave a Result.
type Request int

// The kinds of request.
const (
	RequestRoute Request = iota
	RequestReroute
	RequestCheck
)

// Result is the answer to a request. Lengths are in metres and times in
// seconds. With planar towers, Lon holds x and Lat holds y.
type Result struct {
	Request Request
	// Feasible says that the verifier passed the route: it is covered, up to
	// the tolerated outage, and keeps to the fences.
	Feasible bool
	// Faults say why not, and Advice what would work. Reason says both in a
	// sentence or two, and Brief in one short line for a ground station.
	Faults        []string
	Advice        Advice
	Reason, Brief string
	// Warnings and Notes are for the user: risks, and assumptions made.
	Warnings, Notes []string

	// Mission is what to fly. It is nil unless Feasible, and for Check and
	// planar towers. Inserted lists the items that a reroute added to it.
	Mission  *mission.Mission
	Inserted []int

	// Flight is the planned route or, for Check, the mission as it is. It is
	// empty when planning failed. Original is what would be flown without
	// cellpath: the pilot's mission, or the straight line.
	Flight, Original Flight
	// Path is the route unrounded: start, bends and goal, or a mission's
	// positions in the order of its legs.
	Path      []geo.Position
	Serving   []Tower
	Handovers []geo.Position

	Method string
	// PlanTime is the time spent on indexes, outlines and searches.
	PlanTime time.Duration
	// LowerBound is a length that no route with the tolerated outage beats, and
	// Optimal says that the route is proven shortest. Route sets both.
	LowerBound float64
	Optimal    bool

	Coverage Coverage
	// Fence is every fence that applied.
	Fence mission.Fence

	service *Service
	level   float64
}

// BoundGap returns by how many percent the route exceeds LowerBound.
func (r *Result) BoundGap() float64 { return max(0, 100*(r.Flight.Length/r.LowerBound-1)) }

// Flight is a route as the verifier found it.
type Flight struct {
	Legs []Leg
	// Length, Time and Uncovered count each leg once, and no alternate leg.
	Length, Time float64
	// Uncovered is the length outside coverage or its margin.
	Uncovered     float64
	LongestOutage float64
}

// Weakest returns the least Weakest of the legs, or +Inf if none is known.
func (f Flight) Weakest() float64 {
	weakest := math.Inf(1)
	for _, leg := range f.Legs {
		if leg.Weakest < weakest {
			weakest = leg.Weakest
		}
	}
	return weakest
}

// Leg is one leg of a Flight.
type Leg struct {
	mission.Leg
	// Name is such as "item 2 (waypoint) to item 3 (land)".
	Name   string
	Length float64
	Gaps   []Gap
	// Outage is the longest loss of coverage that this leg is part of.
	Outage float64
	// Weakest is the lowest signal on the leg in Coverage.Unit. With no radio
	// model it is the least distance inside coverage, negative outside. It is
	// -Inf where no tower is in range, and NaN where it was not measured.
	Weakest float64
	// Fault says why the leg is not good. It is empty when it is.
	Fault string
	// Fenced says that the leg breaks a fence or its margin.
	Fenced bool
}

// Verdict says in a word or two how the leg fared.
func (l Leg) Verdict() string {
	switch {
	case l.Shape == mission.ShapeUnknown:
		return "path unknown"
	case l.Fenced:
		return "breaks a fence"
	case l.Fault != "":
		return "not covered"
	case len(l.Gaps) > 0:
		return "tolerated"
	}
	return "covered"
}

// Uncovered returns the length of all of the leg's gaps.
func (l Leg) Uncovered() (sum float64) {
	for _, gap := range l.Gaps {
		sum += gap.Length()
	}
	return sum
}

// LongestGap returns the longest of the leg's gaps, or the zero Gap.
func (l Leg) LongestGap() (longest Gap) {
	for _, gap := range l.Gaps {
		if gap.Length() >= longest.Length() {
			longest = gap
		}
	}
	return longest
}

// Gap is an uncovered stretch of a leg. From and To count from its start.
type Gap struct {
	planner.Stretch
	Start, End geo.Position
}

// Tower is a site and its coverage before the margin is taken off.
type Tower struct {
	// Row is the data row of the tower file that first names the site, from 0.
	Row      int
	Position geo.Position
	Radius   float64
	Label    string
}

// Coverage says what counted as covered.
type Coverage struct {
	// Unit is "dB" for SNR, "dBm" for RSRP, and "m" with no radio model.
	Unit string
	// Target is the threshold in Unit: 0 with no radio model.
	Target float64
	// LeastRadius and MostRadius span the towers' radii over Band, the
	// altitudes flown.
	LeastRadius, MostRadius float64
	Band                    radio.Band
	Margin                  float64
	// Highest is the highest target that any path can hold, and
	// HighestStraight that of the straight line, both with no margin, outage
	// or fence. Route sets them when there is a radio model.
	Highest, HighestStraight *float64
}

// Advice says what stands in the way of a request, and what would mend it.
// A nil field is unknown, or would not help.
type Advice struct {
	// Gap holds the two sides of the gap that blocks the way.
	Gap *[2]geo.Position
	// Radius is a common radius that would work, Growth an addition to every
	// tower's own radius, Target a signal target, and Outage a tolerated outage.
	Radius, Growth, Target, Outage *float64
}
