package coverage

import (
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// Servers implements Map. From one segment to the next it stays with the same
// site for as long as that saves a handover.
func (d *Disks) Servers(segments []Segment, margin float64) (servers []Tower, handovers []geo.Position, err error) {
	current := -1
	for _, s := range segments {
		v := d.Covering(d.surface.Bound(s.Segment), s.Heights)
		m, err := planner.NewMap(v.Disks(margin), planner.Fences{})
		if err != nil {
			return nil, nil, err
		}
		stillServes := func(p geo.Position) bool {
			return d.surface.Distance(p, d.towers.Position(current)) <= d.radius(current, s.Heights, d.target)-margin+geo.SamePlace
		}
		path, _ := s.Polyline(v)
		route := m.Serve(path)
		for i, disk := range route.Serving {
			from, until := v.Position(path[0]), s.End
			if i > 0 {
				from = v.Position(route.Handovers[i-1].Point)
			}
			if i < len(route.Handovers) {
				until = v.Position(route.Handovers[i].Point)
			}
			if v.sites[disk] == current || i == 0 && current >= 0 && s.Radius == 0 && stillServes(from) && stillServes(until) {
				continue
			}
			if current >= 0 {
				handovers = append(handovers, from)
			}
			current, servers = v.sites[disk], append(servers, v.Tower(disk))
		}
	}
	return servers, handovers, nil
}
