package planner_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/cellpath/cellpath/planner"
)

// The straight line leaves coverage, so the route bends where the rims cross.
func ExampleMap_Shortest() {
	m, err := planner.NewMap([]planner.Disk{
		{Center: planner.Point{X: 0, Y: 0}, Radius: 500},
		{Center: planner.Point{X: 800, Y: 0}, Radius: 500},
	}, planner.Fences{})
	if err != nil {
		log.Fatal(err)
	}
	route, err := m.Shortest(context.Background(), planner.Point{X: 0, Y: 450}, planner.Point{X: 800, Y: 450})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f m by %.0f, served by %v\n", route.Length, route.Path, route.Serving)
	fmt.Printf("handover after %.1f m\n", route.Handovers[0].Along)

	_, err = m.Shortest(context.Background(), planner.Point{X: 0, Y: 450}, planner.Point{X: 400, Y: 450})
	if refusal, ok := errors.AsType[*planner.NoRouteError](err); ok {
		fmt.Println(refusal.Cause == planner.GoalUncovered, err)
	}
	// Output:
	// 854.4 m by [{0 450} {400 300} {800 450}], served by [0 1]
	// handover after 427.2 m
	// true no covered route: the goal is outside coverage
}

// The route keeps 15 m from a no-fly zone, and the verifier agrees.
func ExampleFences() {
	disks := []planner.Disk{{Radius: 2000}}
	zone := planner.Polygon{Outer: []planner.Point{{X: -100, Y: -100}, {X: 100, Y: -100}, {X: 0, Y: 300}}}
	fences := planner.Fences{KeepOut: planner.Area{Polygons: []planner.Polygon{zone}}, Margin: 15}
	m, err := planner.NewMap(disks, fences)
	if err != nil {
		log.Fatal(err)
	}
	route, err := m.Shortest(context.Background(), planner.Point{X: -500}, planner.Point{X: 500})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", route.Path)
	fmt.Println(planner.Verify(disks, fences, planner.Outage{}, route.Path))
	// Output:
	// [{-500 0} {-102 -115} {102 -115} {500 0}]
	// <nil>
}

// Serve finds the handovers for a path that was planned elsewhere.
func ExampleMap_Serve() {
	m, err := planner.NewMap([]planner.Disk{
		{Center: planner.Point{X: 0}, Radius: 500},
		{Center: planner.Point{X: 400}, Radius: 200},
		{Center: planner.Point{X: 800}, Radius: 500},
	}, planner.Fences{})
	if err != nil {
		log.Fatal(err)
	}
	route := m.Serve([]planner.Point{{X: 0}, {X: 1000}})
	fmt.Printf("towers %v, handover at %.0f\n", route.Serving, route.Handovers[0].Point)
	// Output: towers [0 2], handover at {500 0}
}
