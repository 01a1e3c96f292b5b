package planner

import (
	"context"
	"errors"
	"fmt"
)

// MaxQ is the most points on an arc that MethodII takes. Its time grows with
// the square of that number.
const MaxQ = 10_000

// maxArcPoints holds the memory of MethodII to about 200 MB, garbage included.
const maxArcPoints = 2_000_000

// The work of MethodII is counted in steps of about the cost of one edge.
const (
	maxArcSteps = 4_000_000_000
	// straightArcSteps go by before the outline is thought worth working out.
	straightArcSteps = 10_000_000

	cornerCost    = 3
	pointCost     = 15
	neighbourCost = 30
	sightCost     = 100
)

// MethodII is the paper's Method II. For each ordered pair of touching disks it
// puts q points evenly, ends included, on the arc of the first disk's rim that
// lies in the second, and returns the shortest path that hands over at such
// points. The Route keeps that sequence and those handovers. If one disk holds
// both ends, the route is straight.
//
// It finds a route whenever Feasible does. For M disks of radius r, that is
// longer than the optimum by at most 4(M − 1)·r·sin(π / (4(q − 1))). With
// unequal radii up to r, arcs can be twice as wide, and so can that angle.
//
// q runs from 2 to MaxQ. A search that would have to hold more than two
// million points, or take more than four billion steps of about the cost of one
// edge, ends with ErrTooLarge. It ignores fences.
func (m *Map) MethodII(ctx context.Context, from, to Point, q int) (Route, error) {
	if q < 2 || q > MaxQ {
		return Route{}, fmt.Errorf("q is %d, but must be from 2 to %d", q, MaxQ)
	}
	if oneDisk, err := m.coveredEnds(ctx, from, to); err != nil {
		return Route{}, err
	} else if oneDisk {
		return m.Serve([]Point{from, to}), nil
	}
	if _, err := m.component(ctx, from, to); err != nil {
		return Route{}, err
	}
	unfenced := newExactSearch(m.index, Fences{})
	taut, err := unfenced.shortest(ctx, from, to)
	if err != nil {
		return Route{}, err
	}
	r := arcRequest{m: m, from: from, to: to, q: q, optimum: Length(taut)}
	route, err := r.solve(&arcWork{ctx.Err, 0, straightArcSteps}, false)
	if errors.Is(err, ErrTooLarge) {
		return r.solve(&arcWork{ctx.Err, 0, maxArcSteps}, true)
	}
	return route, err
}

// arcWork counts steps, so that a request is refused alike on every machine.
type arcWork struct {
	cancelled  func() error
	done, most int64
}

func (w *arcWork) spend(steps int) error {
	if w.done += int64(steps); w.done > w.most {
		return fmt.Errorf("%w: Method II gave up after %d steps; lower Q", ErrTooLarge, w.most)
	}
	return w.cancelled()
}

type arcRequest struct {
	m        *Map
	from, to Point
	q        int
	optimum  float64 // the length of the shortest covered path
}

// solve makes only the points on paths up to some excess over the optimum, and
// raises that until there is a path. Most points of a dense field are never needed.
func (r arcRequest) solve(work *arcWork, byOutline bool) (Route, error) {
	guide := straightGuide(r.from, r.to, work)
	if byOutline {
		guide.limit = 0
	}
	for excess := 1e-6*r.optimum + guideSlack; excess < 1e3*maxExtent; excess *= 3 {
		if r.optimum+excess > guide.limit {
			var err error
			if guide, err = outlineGuide(r.m.index, r.from, r.to, 1.002*r.optimum+10*excess, work); err != nil {
				return Route{}, err
			}
		}
		if guide.isStraight() {
			// It cannot tell limits apart that are close beside the detour.
			excess = max(excess, (r.optimum-r.from.Dist(r.to))/10)
		}
		s := arcSearch{arcRequest: r, guide: guide, work: work, limit: r.optimum + excess, rims: map[int32][]arcPoint{}}
		guide.narrow(s.limit)
		if last, err := s.run(); err != nil {
			return Route{}, err
		} else if last != noArcPoint {
			return s.routeTo(last), nil
		}
	}
	return Route{}, &NoRouteError{Disconnected}
}
