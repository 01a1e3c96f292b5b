package planner

import (
	"math"
)

// outageTube is the ground near the guide, to which one search is confined.
type outageTube struct {
	guide outageGuide
	width float64
	// disks are the guide's chain and others that reach into the tube. legs[i]
	// lists the legs of the guide that disks[i] comes within the width of.
	disks []Disk
	legs  [][]int
}

// newTube returns the tube of width 0.
func (p *outageProblem) newTube(guide outageGuide) *outageTube {
	t := &outageTube{guide: guide}
	p.gather(t)
	return t
}

// widen makes the tube wider, and reports false if it is as wide as needed. The
// first step takes in the hops that replace the guide's bends.
func (p *outageProblem) widen(t *outageTube, needed float64) bool {
	switch {
	case t.width >= needed:
		return false
	case t.width == 0:
		t.width = p.Outage.Distance + p.Outage.Recovery + 4*Tolerance
	default:
		t.width = min(needed, max(4*t.width, Length(t.guide.path)/float64(len(t.guide.chain)+1)))
	}
	p.gather(t)
	return true
}

// mapReach returns a width at which a tube holds every point that a route can use.
func (p *outageProblem) mapReach() float64 {
	var reach float64
	for _, d := range p.m.index.disks {
		reach = max(reach, d.Center.Dist(p.From)+d.Radius)
	}
	return reach + p.Outage.Distance
}

func (p *outageProblem) gather(t *outageTube) {
	t.disks, t.legs = nil, nil
	places := map[Disk]int{} // also merges equal disks
	place := func(d Disk) int {
		i, known := places[d]
		if !known {
			i, places[d] = len(t.disks), len(t.disks)
			t.disks, t.legs = append(t.disks, d), append(t.legs, nil)
		}
		return i
	}
	for _, d := range t.guide.chain {
		place(d)
	}
	chain := len(t.disks)
	for leg := range len(t.guide.path) - 1 {
		a, b := t.leg(leg)
		for slot := range p.m.index.tree.nearSegment(a, b, t.width) {
			if d := p.m.index.disks[slot]; d.Center.distToSegment(a, b) <= d.Radius+t.width {
				i := place(d)
				t.legs[i] = append(t.legs[i], leg)
			}
		}
	}
	if len(t.disks) > outageFewDisks {
		t.thin(chain, p.Outage.Distance)
	}
}

// thin keeps the first disks, and those larger than a hop. Where a hop can pass
// over many disks, one is nearly as good as the next, so of the others it keeps
// the one nearest to the guide in each cell of a grid.
func (t *outageTube) thin(first int, hop float64) {
	cells, disks, legs := map[Point]int{}, t.disks[:first], t.legs[:first]
	for i := first; i < len(t.disks); i++ {
		d := t.disks[i]
		cell := Point{math.Floor(3 * d.Center.X / hop), math.Floor(3 * d.Center.Y / hop)}
		rival, taken := cells[cell]
		switch {
		case d.Radius >= hop:
		case !taken:
			cells[cell] = len(disks)
		default:
			if t.distance(i, d.Center)-d.Radius < t.distance(rival, disks[rival].Center)-disks[rival].Radius {
				disks[rival], legs[rival] = d, t.legs[i]
			}
			continue
		}
		disks, legs = append(disks, d), append(legs, t.legs[i])
	}
	t.disks, t.legs = disks, legs
}

func (t *outageTube) leg(i int) (a, b Point) { return t.guide.path[i], t.guide.path[i+1] }

// distance returns how far a point of disk i is from the guide. Beyond the
// tube's width it may return more.
func (t *outageTube) distance(i int, at Point) float64 {
	least := math.Inf(1)
	for _, leg := range t.legs[i] {
		least = min(least, at.distToSegment(t.leg(leg)))
	}
	return least
}
