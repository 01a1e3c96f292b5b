package planner

import (
	"math"
	"slices"
)

// outageTube is the ground near the guide, to which one search is confined.
type outageTube struct {
	guide []Point
	width float64
	// disks are those that reach into the tube, and legs[i] lists the legs of
	// the guide that disks[i] comes within the width of.
	disks []Disk
	legs  [][]int
}

// narrowestTube holds every disk whose growth the guide relies on, and every
// disk within reach of an end.
func (p *outageProblem) narrowestTube(guide []Point) *outageTube {
	t := &outageTube{guide: guide, width: 1.25*p.Outage.Distance + p.Outage.Recovery + 4*Tolerance}
	t.gather(p.m.index)
	return t
}

func (t *outageTube) gather(index *diskIndex) {
	t.disks, t.legs = nil, nil
	places := map[Disk]int{} // also merges equal disks
	for leg := range len(t.guide) - 1 {
		a, b := t.guide[leg], t.guide[leg+1]
		for slot := range index.tree.nearSegment(a, b, t.width) {
			d := index.disks[slot]
			if d.Center.distToSegment(a, b) > d.Radius+t.width {
				continue
			}
			i, known := places[d]
			if !known {
				i, places[d] = len(t.disks), len(t.disks)
				t.disks, t.legs = append(t.disks, d), append(t.legs, nil)
			}
			if !slices.Contains(t.legs[i], leg) {
				t.legs[i] = append(t.legs[i], leg)
			}
		}
	}
}

// holds reports whether a point of disk i is in the tube.
func (t *outageTube) holds(i int, at Point) bool {
	return slices.ContainsFunc(t.legs[i], func(leg int) bool {
		return at.distToSegment(t.guide[leg], t.guide[leg+1]) <= t.width
	})
}

// widen makes the tube wider. It reports false if the tube already holds all of
// the map, or all paths shorter than best.
func (p *outageProblem) widen(t *outageTube, best []Point) bool {
	needed, direct := 0.0, p.From.Dist(p.To)
	if best != nil {
		needed = Length(best) / 2
	} else {
		for _, d := range p.m.index.disks {
			needed = max(needed, d.Center.Dist(p.From)+d.Radius)
		}
		needed += p.Outage.Distance
	}
	if t.width >= needed {
		return false
	}
	smallest := math.Inf(1)
	for _, d := range t.disks {
		smallest = min(smallest, d.Radius)
	}
	t.width = min(needed, max(4*t.width, min(2*smallest, direct)))
	t.gather(p.m.index)
	return true
}
