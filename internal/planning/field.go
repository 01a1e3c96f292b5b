package planning

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/planner"
)

// field is the planner's map of a region: every disk and fence that bears on it.
type field struct {
	*planner.Map
	*vicinity
	region circle
	disks  []planner.Disk
	fences planner.Fences
}

type fieldKey struct {
	band  radio.Band
	guard float64
}

// field returns a map that holds a region. A mission's first detour gets a map
// of its own; from the second on they share one of the whole mission.
func (j *job) field(r reach, guard float64, region circle) (*field, error) {
	key := fieldKey{r.band, guard}
	if f := j.fields[key]; f != nil {
		if j.holds(f.region, region) {
			return f, nil
		}
		if j.whole != nil {
			wide := circle{j.whole.center, j.ground.distance(j.whole.center, region.center) + region.radius}
			if wide.radius = 1.5 * max(wide.radius, j.whole.radius); wide.radius <= j.ground.limit()/2 {
				region = wide
			}
		}
	}
	v := r.covering(region, j.level)
	if v.whole && j.Planar() {
		region.radius = math.Inf(1)
	}
	margin := j.settings.Margin + guard
	f := &field{vicinity: v, region: region, disks: v.disks(r, j.level, margin)}
	f.fences = j.fences.project(v, region, margin)
	var err error
	if f.Map, err = planner.NewMap(f.disks, f.fences); err != nil {
		return nil, InputError{err}
	}
	j.fields[key] = f
	return f, nil
}

func (j *job) holds(outer, inner circle) bool {
	return j.ground.distance(outer.center, inner.center)+inner.radius <= outer.radius+planner.Tolerance
}

// end projects one end of a leg. An end may keep the margin and yet lie within
// the guard, as a waypoint of an earlier detour does. It is then planned from
// a point no further away than the guard, which makes up for the difference.
func (f *field) end(p geo.Position, guard float64) planner.Point {
	point := f.Point(p)
	if guard == 0 {
		return point
	}
	var near []planner.Disk
	for _, d := range f.disks {
		if d.Radius >= 0 && d.Center.Dist(point) <= d.Radius+2*guard {
			near = append(near, d)
		}
	}
	const directions = 16
	for i := range directions + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / directions)
		step := guard * float64(min(i, 1))
		q := planner.Point{X: point.X + step*cos, Y: point.Y + step*sin}
		if len(near) > 0 && planner.Verify(near, f.fences, planner.Outage{}, []planner.Point{q}) == nil {
			return q
		}
	}
	return point
}
