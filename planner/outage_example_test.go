package planner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellpath/cellpath/planner"
)

func ExampleMap_ShortestWithOutage() {
	from, to := planner.Point{}, planner.Point{X: 2100}
	m, err := planner.NewMap([]planner.Disk{{Center: from, Radius: 1000}, {Center: to, Radius: 1000}}, planner.Fences{})
	if err != nil {
		log.Fatal(err)
	}
	least, err := m.LeastOutage(context.Background(), from, to, 0)
	if err != nil {
		log.Fatal(err)
	}
	route, err := m.ShortestWithOutage(context.Background(), planner.OutageRequest{From: from, To: to, Outage: planner.Outage{Distance: least}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f m with an outage of %.0f m, optimal: %v\n", route.Length, least, route.Optimal)
	// Output: 2100 m with an outage of 100 m, optimal: true
}
