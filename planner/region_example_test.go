package planner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellpath/cellpath/planner"
)

func ExampleRegion_Shortest() {
	region, err := planner.NewRegion(planner.Raster{CellSize: 100, Columns: 3, Covered: []bool{
		true, false, true,
		true, true, true,
	}}, planner.Fences{})
	if err != nil {
		log.Fatal(err)
	}
	route, err := region.Shortest(context.Background(), planner.Point{X: 50, Y: 50}, planner.Point{X: 250, Y: 50})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v, %.1f m\n", route.Path, route.Length)
	// Output: [{50 50} {100 100} {200 100} {250 50}], 241.4 m
}
