package planning

import (
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// circle is a region of the ground.
type circle struct {
	center geo.Position
	radius float64
}

// around returns the smallest circle that holds a leg.
func (s *Service) around(leg mission.Leg) circle {
	if leg.Radius > 0 {
		return circle{leg.End, leg.Radius}
	}
	return circle{s.ground.between(leg.Start, leg.End, 0.5), s.ground.distance(leg.Start, leg.End) / 2}
}

// vicinity is the sites within a circle, projected about its centre.
type vicinity struct {
	circle
	projection
	sites  []int
	points []planner.Point
	// whole says that no site of the file is missing.
	whole bool
}

func (s *Service) gather(center geo.Position, radius float64) *vicinity {
	v := &vicinity{circle: circle{center, radius}, projection: s.ground.project(center)}
	near := s.towers.Near(center, radius, nil)
	// When the circle holds most of the file, the rest costs less than the
	// second search that might otherwise be needed.
	if s.Planar() && 2*len(near) > s.towers.Len() {
		near = near[:0]
		for site := range s.towers.Len() {
			near = append(near, site)
		}
	}
	rim := v.Disk(v.Point(center), min(radius, 16*s.ground.limit()))
	rim.Radius *= 1.001
	v.sites, v.points = near[:0], make([]planner.Point, 0, len(near))
	for _, site := range near {
		if p := v.Point(s.towers.Position(site)); rim.Contains(p) || s.Planar() && len(near) == s.towers.Len() {
			v.sites, v.points = append(v.sites, site), append(v.points, p)
		}
	}
	v.whole = len(v.sites) == s.towers.Len()
	return v
}

// covering gathers every site that covers some part of a region.
func (r reach) covering(region circle, level float64) *vicinity {
	return r.gather(region.center, region.radius+r.most(level)+1)
}

// disks returns one disk for each site, with the radius less shrink.
func (v *vicinity) disks(r reach, level, shrink float64) []planner.Disk {
	disks := make([]planner.Disk, len(v.sites))
	for i, site := range v.sites {
		if radius := r.radius(site, level) - shrink; radius >= 0 {
			disks[i] = v.Disk(v.points[i], radius)
		} else {
			disks[i] = planner.Disk{Center: v.points[i], Radius: -1}
		}
	}
	return disks
}

// growth returns the sites' disks at every level: shrunk, and then grown again
// if anything is left of them.
func (v *vicinity) growth(r reach, shrink, grow float64) planner.Growth {
	return planner.Growth{
		Centers: v.points,
		Radius: func(i int, level float64) float64 {
			radius := r.radius(v.sites[i], level) - shrink
			if radius < 0 {
				return -1
			}
			return (radius + grow) * v.Scale(v.points[i])
		},
	}
}

func (v *vicinity) positions(points []planner.Point) []geo.Position {
	positions := make([]geo.Position, len(points))
	for i, p := range points {
		positions[i] = v.Position(p)
	}
	return positions
}

// exhausted reports whether a wider vicinity could hold nothing more of use.
func (v *vicinity) exhausted(r reach, level float64) bool {
	return v.whole || v.radius >= r.ground.limit()/2+r.most(level)
}

func (r reach) tower(site int, level float64) Tower {
	return Tower{
		Row:      r.towers.Row(site),
		Position: r.towers.Position(site),
		Radius:   r.radius(site, level),
		Label:    r.towers.Label(site),
	}
}
