package planner_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

func TestNewMapNamesBadInput(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	holed := planner.Polygon{Outer: rectangle(0, 0, 9, 9).Outer, Holes: [][]planner.Point{polyline(1, 1, inf, 2, 2, 1)}}
	for want, c := range map[string]routeCase{
		"disk 0":                    {disks: circlesOf(nan, 0, 1)},
		"disk 1":                    {disks: circlesOf(0, 0, 1, 0, 0, nan)},
		"disk 2":                    {disks: circlesOf(0, 0, 1, 0, 0, 1, 0, 0, inf)},
		"disk 3":                    {disks: circlesOf(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 1e200, 1)},
		"margin -1":                 {fences: planner.Fences{Margin: -1}},
		"margin NaN":                {fences: planner.Fences{Margin: nan}},
		"keep-out area: circle 0":   {fences: keepOut(0, circleArea(0, 0, -1))},
		"keep-in area 1: polygon 0": {fences: keepIn(0, circleArea(0, 0, 1), polygonArea(holed))},
	} {
		if _, err := planner.NewMap(c.disks, c.fences); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a mention of %q", err, want)
		}
	}
	if _, err := (routeCase{}).newMap(t).Shortest(t.Context(), xy(0, 0), xy(nan, 0)); err == nil || errors.Is(err, planner.ErrNoRoute) {
		t.Errorf("a goal that is not a number gave %v", err)
	}
}

// countdown is a context that ends after it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAtAnyPointLeavesTheMapSound(t *testing.T) {
	c := withKeepOuts(2, uniformField(2, 1200, 2.5, 0.3), 15)
	want, m, polls := exactLength(t, c, c.newMap(t)), c.newMap(t), 0
	for ; ; polls += 1 + polls/2 {
		ctx := &countdown{t.Context(), polls}
		route, err := m.Shortest(ctx, c.from, c.to)
		if ctx.left >= 0 {
			if err != nil || math.Abs(route.Length-want) > 1e-6 {
				t.Errorf("after cancelled searches: length %v, error %v, want %v", route.Length, err, want)
			}
			break
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at poll %d: %v", polls, err)
		}
	}
	if polls < 10 {
		t.Errorf("the search looked at its context only about %d times", polls)
	}
}

func TestAMapServesConcurrentQueries(t *testing.T) {
	c := withKeepOuts(1, uniformField(1, 1200, 2.5, 0), 15)
	shared := c.newMap(t)
	var group sync.WaitGroup
	for _, d := range c.disks[:6] {
		group.Go(func() {
			want, wantErr := c.newMap(t).Shortest(t.Context(), c.disks[9].Center, d.Center)
			got, err := shared.Shortest(t.Context(), c.disks[9].Center, d.Center)
			if (err == nil) != (wantErr == nil) || math.Abs(got.Length-want.Length) > 1e-6 {
				t.Errorf("shared: %v, %v; alone: %v, %v", got.Length, err, want.Length, wantErr)
			}
		})
	}
	group.Wait()
}
