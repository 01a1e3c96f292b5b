package route

import (
	"math"
	"math/bits"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// heightsBlur is how far along a route, in metres, a station can bear on the heights at
// which the verifier asks for coverage.
const heightsBlur = 10

// allowedIn returns the altitudes that may be flown over some ground, from the lowest of
// some layers to the highest.
func (v *Vertical) allowedIn(run layerSet, ground band) band {
	b, cuts := v.allowed(ground), v.layers.cells.cuts
	if first := bits.TrailingZeros16(uint16(run)); first > 0 {
		b.low = max(b.low, ground.high+cuts[first]+altitudeSlack)
	}
	if end := bits.Len16(uint16(run)); end < len(cuts)-1 {
		b.high = min(b.high, ground.low+cuts[end]-altitudeSlack)
	}
	return b
}

// flyable returns those runs of a set that have room over some ground, and share a
// layer with another set.
func (v *Vertical) flyable(set, joined layerSet, ground band) (flyable layerSet) {
	for run := range set.runs() {
		if run&joined != 0 && !v.allowedIn(run, ground).empty() {
			flyable |= run
		}
	}
	return flyable
}

// nearestRun returns the flyable run that is nearest to some altitudes, or that holds
// most of them, and what it allows. With none it returns 0 and an empty band.
func (v *Vertical) nearestRun(set, joined layerSet, ground, altitudes band) (best layerSet, allowed band) {
	allowed, most := band{1, 0}, math.Inf(-1)
	for run := range v.flyable(set, joined, ground).runs() {
		b := v.allowedIn(run, ground)
		if overlap := min(b.high, altitudes.high) - max(b.low, altitudes.low); overlap > most {
			best, allowed, most = run, b, overlap
		}
	}
	return best, allowed
}

// anyLayer joins every run.
const anyLayer = ^layerSet(0)

// keepToCoverage narrows each station to one run of covered layers, such that the runs
// of neighbours overlap. So a route climbs over a shadow, but never through a null.
// Where none is covered the station is blocked, unless the outage is tolerated.
func (m *mask) keepToCoverage() error {
	v, last := m.vertical, len(m.stations)-1
	sets, outside := m.coveredLayers()
	joined := anyLayer
	for i := last; i >= 0; i-- {
		s := &m.stations[i]
		if v.flyable(sets[i], anyLayer, s.ground) == 0 {
			sets[i], joined = 0, anyLayer
			s.shadowed = !s.allowed.empty()
		} else if sets[i] = v.flyable(sets[i], joined, s.ground); sets[i] == 0 {
			s.shadowed, s.allowed, joined = true, band{1, 0}, anyLayer
		} else {
			joined = sets[i]
		}
	}
	above := v.Start - m.stations[0].ground.middle()
	joined = anyLayer
	for i := range m.stations {
		s := &m.stations[i]
		if sets[i] == 0 {
			joined = anyLayer
			continue
		}
		preferred := s.ground.middle() + above
		joined, s.allowed = v.nearestRun(sets[i], joined, s.ground, band{preferred, preferred})
	}
	m.blockLongOutages(outside)
	return v.layers.err
}

// coveredLayers returns the layers that are covered near each station, and says where
// the planar search has found none.
func (m *mask) coveredLayers() (sets []layerSet, outside []bool) {
	source, points := m.vertical.layers, make([]planner.Point, len(m.stations))
	for i, vertex := range m.vertices {
		points[vertex] = source.cells.lattice.Point(m.path[i])
	}
	// A geodesic is straight in the plane, to a millimetre, for this many stations.
	const straight = 128
	for i, from, segment := 1, 0, 1; i < len(points); i++ {
		if i-from == straight || m.isVertex(i) {
			at, next := m.position(i, segment)
			points[i], segment = source.cells.lattice.Point(at), next
			for k := from + 1; k < i; k++ {
				points[k] = points[from].Lerp(points[i], float64(k-from)/float64(i-from))
			}
			from = i
		}
	}
	source.learn(points)
	sets, outside = make([]layerSet, len(points)), make([]bool, len(points))
	for i := range sets {
		sets[i] = anyLayer
	}
	sections := m.sectionLayers(points)
	for i := 1; i < len(points); i++ {
		set := sections[i]
		if set == 0 {
			outside[i-1], outside[i] = true, true
			continue
		}
		for k := i; k < len(sets) && m.stations[k].along <= m.stations[i].along+heightsBlur; k++ {
			sets[k] &= set
		}
		for k := i - 1; k >= 0 && m.stations[k].along >= m.stations[i-1].along-heightsBlur; k-- {
			sets[k] &= set
		}
	}
	for i := range sets {
		if sets[i] == anyLayer || outside[i] && source.outage == 0 {
			sets[i] = 0
		}
	}
	return sets, outside
}

// sectionLayers returns the layers that are covered from each station's predecessor to it.
func (m *mask) sectionLayers(points []planner.Point) []layerSet {
	source, sets := m.vertical.layers, make([]layerSet, len(points))
	for i := 1; i < len(points); i++ {
		// An end may keep the margin, but not the allowance.
		if sets[i] = source.within(points[i-1], points[i], source.margin+source.allowance/2); sets[i] == 0 {
			sets[i] = source.within(points[i-1], points[i], source.margin)
		}
	}
	// The cells do not hold an approach to an end.
	for i := 1; i < len(m.path); i++ {
		first, last := m.vertices[i-1], m.vertices[i]
		nearEnd := min(m.stations[last].along, m.length()-m.stations[first].along) <= source.longestApproach()
		if part := sets[first+1 : last+1]; nearEnd && slices.Contains(part, 0) {
			set := source.ask(geo.Segment{Start: m.path[i-1], End: m.path[i]})
			for k := range part {
				part[k] |= set
			}
		}
	}
	return sets
}

// blockLongOutages blocks the runs of shadowed stations that are not tolerated. One
// that is outside coverage at every height has been measured by the search.
func (m *mask) blockLongOutages(outside []bool) {
	tolerated := m.vertical.layers.outage
	for first := 0; first < len(m.stations); first++ {
		end, room := first, tolerated
		for ; end < len(m.stations) && m.stations[end].shadowed; end++ {
			if !outside[end] {
				room = tolerated - 2*maskStep
			}
		}
		if end > first && (tolerated == 0 || m.stations[end-1].along-m.stations[first].along > room) {
			for i := first; i < end; i++ {
				m.stations[i].allowed = band{1, 0}
			}
		}
		first = end
	}
}
