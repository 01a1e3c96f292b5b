package planner

import "context"

// Straight returns the straight flight, the paper's benchmark, or a
// *NoRouteError if any of it lies outside coverage. It ignores fences.
func (m *Map) Straight(ctx context.Context, from, to Point) (Route, error) {
	if _, err := m.coveredEnds(ctx, from, to); err != nil {
		return Route{}, err
	}
	if !m.index.covers(from, to) {
		return Route{}, &NoRouteError{NotFound}
	}
	return m.Serve([]Point{from, to}), nil
}
