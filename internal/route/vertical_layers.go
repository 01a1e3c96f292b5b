package route

import (
	"context"
	"iter"
	"math"
	"math/bits"

	"github.com/cellpath/cellpath/planner"
)

// layerSource says at which heights above the ground a line is covered, for coverage
// that depends on them. It asks for cells as they are needed.
type layerSource struct {
	cells cells
	// margin is the flight's own, and allowance the request's. outage is what it tolerates.
	margin, allowance, outage float64
	// learn asks for the cells near a path, and reports whether that has always worked.
	learn func(path []planner.Point) bool
	err   error
	// hopeful takes unknown cells to be covered, and asks for none.
	hopeful bool
}

func newLayerSource(ctx context.Context, c cells, margin float64, req Request) *layerSource {
	s := &layerSource{cells: c, margin: margin, allowance: req.Allowance, outage: req.cautiousOutage().Distance}
	s.learn = func(path []planner.Point) bool {
		if s.err == nil {
			s.err = c.learn(ctx, path, margin+req.Allowance)
		}
		return s.err == nil
	}
	return s
}

// along returns the layers in which a line keeps the margin and the allowance.
func (s *layerSource) along(a, b planner.Point) layerSet { return s.within(a, b, s.margin+s.allowance) }

// within returns the layers in which all cells nearer to a line than reach are covered.
func (s *layerSource) within(a, b planner.Point, reach float64) layerSet {
	all, size := s.cells.allLayers(), s.cells.lattice.Spacing()
	for cell := range s.cells.near(a, b, reach) {
		set, known := s.cells.layersAt(cell)
		if !known && !s.hopeful {
			if !s.learn([]planner.Point{a, b}) {
				return 0
			}
			set, _ = s.cells.layersAt(cell)
		}
		if all&^set != 0 && distanceToCell(a, b, cell, size) < max(reach-2*planner.Tolerance, planner.Tolerance) {
			all &= set
		}
	}
	return all
}

func distanceToCell(a, b planner.Point, cell cellIndex, size float64) float64 {
	middle := planner.Point{X: (float64(cell[0]) + 0.5) * size, Y: (float64(cell[1]) + 0.5) * size}
	at := func(t float64) float64 {
		p := a.Lerp(b, max(0, min(1, t)))
		return planner.Point{X: max(0, math.Abs(p.X-middle.X)-size/2), Y: max(0, math.Abs(p.Y-middle.Y)-size/2)}.Dist(planner.Point{})
	}
	dx, dy := b.X-a.X, b.Y-a.Y
	least := min(at(0), at(1))
	// Otherwise the nearest point is abreast of a corner, or where the line crosses a diagonal.
	for _, sign := range [...][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		x, y := middle.X-a.X, middle.Y-a.Y
		if across := dx*sign[1] - dy*sign[0]; across != 0 {
			least = min(least, at((x*sign[1]-y*sign[0])/across))
		}
		if a != b {
			least = min(least, at(((x+sign[0]*size/2)*dx+(y+sign[1]*size/2)*dy)/(dx*dx+dy*dy)))
		}
	}
	return least
}

// runs yields each unbroken run of a set's layers.
func (set layerSet) runs() iter.Seq[layerSet] {
	return func(yield func(layerSet) bool) {
		for set != 0 {
			run := set &^ (set + set&-set)
			if set &^= run; !yield(run) {
				return
			}
		}
	}
}

// allowedIn returns the altitudes that may be flown over some ground, within a run of layers.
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
	for i := 1; i < len(points); i++ {
		// An end may keep the margin, but not the allowance.
		set := source.within(points[i-1], points[i], source.margin+source.allowance/2)
		if set == 0 {
			set = source.within(points[i-1], points[i], source.margin)
		}
		if set == 0 {
			outside[i-1], outside[i] = true, true
			continue
		}
		// The verifier judges pieces that may straddle a station.
		for k := max(0, i-2); k <= min(i+1, len(sets)-1); k++ {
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
