package mission_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

// The test field has a round hole in its coverage, north of home.
const holeX, holeY, holeRadius = 0, 600, 250

func crossesHole(from, to mission.Position) bool {
	a, b := field.Point(from), field.Point(to)
	dx, dy, t := b.X-a.X, b.Y-a.Y, 0.0
	if from != to {
		t = min(1, max(0, ((holeX-a.X)*dx+(holeY-a.Y)*dy)/(dx*dx+dy*dy)))
	}
	return math.Hypot(a.X+t*dx-holeX, a.Y+t*dy-holeY) < holeRadius
}

// roundTheHole walks along an octagon about the hole until the end is in sight.
func roundTheHole(_ context.Context, l mission.Leg) (points []mission.Position, _ error) {
	start := field.Point(l.Start)
	corner := math.Round(math.Atan2(start.Y-holeY, start.X-holeX) / (math.Pi / 4))
	for last := l.Start; crossesHole(last, l.End); corner++ {
		sin, cos := math.Sincos(corner * math.Pi / 4)
		last = at(holeX+1.15*holeRadius*cos, holeY+1.15*holeRadius*sin)
		points = append(points, last)
	}
	return points, nil
}

var propertyOptions = mission.LegOptions{ReturnAltitude: returnAltitude}

const randomMissions = 1200

func (v move) within(l mission.Leg) bool {
	return l.Start == v.from && l.End == v.to && min(v.height, v.ending) >= l.Low-0.01 && max(v.height, v.ending) <= l.High+0.01
}

func rerouted(t *testing.T, m *mission.Mission) (*mission.Mission, []int) {
	out, inserted, err := m.Reroute(t.Context(), propertyOptions, roundTheHole)
	if err != nil {
		t.Fatal(err)
	}
	return out, inserted
}

func TestReroutingIsUndoneByWithoutAndIsIdempotent(t *testing.T) {
	forRandomMissions(t, func(m *mission.Mission) error {
		original := slices.Clone(m.Items)
		out, inserted := rerouted(t, m)
		if !slices.EqualFunc(m.Items, original, mission.Item.Equal) {
			return fmt.Errorf("the original changed")
		}
		if back := out.Without(inserted); !slices.EqualFunc(back.Items, m.Items, mission.Item.Equal) {
			return fmt.Errorf("Without gives %s", listing(back.Items))
		}
		if twice, more := rerouted(t, out); len(more) > 0 {
			return fmt.Errorf("once: %s\ntwice: %s", listing(out.Items), listing(twice.Items))
		}
		return nil
	})
}

func TestReroutedFlightsDoThePilotsWork(t *testing.T) {
	forRandomMissions(t, func(m *mission.Mission) error {
		out, inserted := rerouted(t, m)
		for _, f := range flownBy(m) {
			before, after := fly(m, f), fly(out, f)
			var visited []int
			for _, i := range after.visited {
				if earlier, isNew := slices.BinarySearch(inserted, i); !isNew {
					visited = append(visited, i-earlier)
				}
			}
			endless := len(after.visited) == flightSteps
			if endless {
				before.visited, before.actions = before.visited[:len(visited)], before.actions[:len(after.actions)]
			}
			if !slices.Equal(visited, before.visited) || !slices.Equal(after.actions, before.actions) {
				return fmt.Errorf("%v runs %v and %v, not %v and %v\n%s", f, visited, after.actions, before.visited, before.actions, listing(out.Items))
			}
		}
		return nil
	})
}

// plainJumps reports whether every jump leads to a position before it meets
// another jump or an action. Otherwise two legs may have to share one detour.
func plainJumps(m *mission.Mission) bool {
	for i, it := range m.Items {
		if it.Command != mission.CmdJump && it.Command != mission.CmdJumpToTag || it.Params[1] == 0 {
			continue
		}
		for _, next := range m.Items[(&copter{items: m.Items, repeats: map[int]int{}}).jump(i):] {
			if next.Command == mission.CmdWaypoint && next.X != 0 {
				break
			}
			if next.Command == mission.CmdJump || next.Command == mission.CmdJumpToTag || next.Command == cmdServo {
				return false
			}
		}
	}
	return true
}

func TestReroutedFlightsAvoidTheHole(t *testing.T) {
	needed, left := 0, 0
	forRandomMissions(t, func(m *mission.Mission) error {
		legs, _ := legsOf(t, m, propertyOptions)
		crosses := func(l mission.Leg) bool { return crossesHole(l.Start, l.End) }
		if slices.ContainsFunc(legs, func(l mission.Leg) bool { return l.Shape != mission.ShapeFree && crosses(l) }) {
			return nil
		}
		out, inserted := rerouted(t, m)
		if !slices.ContainsFunc(legs, crosses) {
			if len(inserted) > 0 {
				return fmt.Errorf("a covered mission became %s", listing(out.Items))
			}
			return nil
		}
		needed++
		if legs, _ = legsOf(t, out, propertyOptions); slices.ContainsFunc(legs, crosses) {
			left++
			if plainJumps(m) {
				return fmt.Errorf("%s is left in %s", describe(legs[slices.IndexFunc(legs, crosses)]), listing(out.Items))
			}
			return nil
		}
		for _, f := range flownBy(m) {
			for _, v := range fly(out, f).moves {
				if crossesHole(v.from, v.to) || v.from != v.to && min(v.height, v.ending) < 20 {
					return fmt.Errorf("%v flies %s>%s at %v..%v in %s", f, xy(v.from), xy(v.to), v.height, v.ending, listing(out.Items))
				}
			}
		}
		return nil
	})
	if needed < randomMissions/2 || left > needed/25 {
		t.Errorf("%d of the %d missions that need detours were left with a bad leg", left, needed)
	}
}

func TestDetourIsAskedOnceForEachLeg(t *testing.T) {
	forRandomMissions(t, func(m *mission.Mission) error {
		asked := map[string]bool{}
		_, _, err := m.Reroute(t.Context(), propertyOptions, func(ctx context.Context, l mission.Leg) ([]mission.Position, error) {
			key := fmt.Sprint(l.Start, l.End, l.Low, l.High, l.Speed, l.OwnSpeed)
			if asked[key] || l.Shape != mission.ShapeFree || l.From >= len(m.Items) || l.To >= len(m.Items) {
				return nil, fmt.Errorf("asked for %s (again: %v)", describe(l), asked[key])
			}
			asked[key] = true
			return roundTheHole(ctx, l)
		})
		return err
	})
}
