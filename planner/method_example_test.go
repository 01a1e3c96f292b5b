package planner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellpath/cellpath/planner"
)

func ExamplePlaceHandovers() {
	sequence := []planner.Disk{{Center: planner.Point{X: 0}, Radius: 50}, {Center: planner.Point{X: 80}, Radius: 50}}
	path, gap, err := planner.PlaceHandovers(context.Background(), sequence, planner.Point{X: 0, Y: 40}, planner.Point{X: 80, Y: 40})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("hand over at %.2f; within 1 mm of the best: %v\n", path[1], gap <= 0.001)
	// Output: hand over at {40.00 30.00}; within 1 mm of the best: true
}

func ExampleLeastLevel() {
	towers := []planner.Point{{X: 0}, {X: 1000}, {X: 2600}, {X: 3500}}
	b, err := planner.LeastLevel(context.Background(), planner.CommonRadius(towers), planner.Point{X: -100}, planner.Point{X: 3600})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a radius of %.0f m closes the gap between towers %d and %d\n", b.Level, b.A, b.B)
	// Output: a radius of 800 m closes the gap between towers 1 and 2
}
