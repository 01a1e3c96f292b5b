package terrain

import "math"

// polygon is a convex polygon in a grid.
type polygon []point

type rectangle struct{ min, max point }

func (p polygon) bounds() rectangle {
	r := rectangle{p[0], p[0]}
	for _, q := range p[1:] {
		// Comparisons are several times quicker than min and max, which mind NaNs.
		if q.u < r.min.u {
			r.min.u = q.u
		} else if q.u > r.max.u {
			r.max.u = q.u
		}
		if q.v < r.min.v {
			r.min.v = q.v
		} else if q.v > r.max.v {
			r.max.v = q.v
		}
	}
	return r
}

func (p polygon) centre() point {
	var sum point
	for _, q := range p {
		sum = point{sum.u + q.u, sum.v + q.v}
	}
	return point{sum.u / float64(len(p)), sum.v / float64(len(p))}
}

// crossing returns the part of row v that lies in the polygon. from is above to if there is none.
func (p polygon) crossing(v float64) (from, to float64) {
	from, to = math.Inf(1), math.Inf(-1)
	a := p[len(p)-1]
	for _, b := range p {
		if (a.v < v) != (b.v < v) {
			u := a.u + (b.u-a.u)*(v-a.v)/(b.v-a.v)
			from, to = min(from, u), max(to, u)
		}
		a = b
	}
	return from, to
}

// within returns the part of the polygon that is more than a hair inside a
// rectangle, which may be infinite. It is empty if there is none.
func (p polygon) within(r rectangle) polygon {
	return p.clip(point{1, 0}, r.min.u).clip(point{-1, 0}, -r.max.u).clip(point{0, 1}, r.min.v).clip(point{0, -1}, -r.max.v)
}

// clip keeps the part whose product with normal is a hair over limit.
func (p polygon) clip(normal point, limit float64) polygon {
	if len(p) == 0 || math.IsInf(limit, -1) {
		return p
	}
	depth := func(q point) float64 { return q.u*normal.u + q.v*normal.v - limit - hair }
	var kept polygon
	a := p[len(p)-1]
	for _, b := range p {
		if da, db := depth(a), depth(b); (da > 0) != (db > 0) {
			t := da / (da - db)
			kept = append(kept, point{a.u + (b.u-a.u)*t, a.v + (b.v-a.v)*t})
		}
		if depth(b) > 0 {
			kept = append(kept, b)
		}
		a = b
	}
	return kept
}
