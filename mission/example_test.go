package mission_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellpath/cellpath/mission"
)

const outAndBack = `QGC WPL 110
0 1 0 16 0 0 0 0 47.000 8.000 500 1
1 0 3 22 0 0 0 0 0      0     20  1
2 0 3 16 0 0 0 0 47.010 8.000 60  1
3 0 2 20 0 0 0 0 0      0     0   1
`

func ExampleMission_Legs() {
	m, err := mission.Parse("out-and-back.waypoints", []byte(outAndBack))
	if err != nil {
		log.Fatal(err)
	}
	legs, _, err := m.Legs(mission.LegOptions{ReturnAltitude: 80})
	if err != nil {
		log.Fatal(err)
	}
	for _, l := range legs {
		fmt.Printf("%v to %s, %v to %v m, %v\n", l.Kind, m.Label(l.To), l.Low, l.High, l.Shape)
	}
	// Output:
	// climb to item 1 (takeoff), 0 to 20 m, fixed
	// straight to item 2 (waypoint), 20 to 60 m, free
	// return to item 3 (return to launch), 60 to 80 m, free
	// climb to item 3 (return to launch), 0 to 80 m, fixed
}

func ExampleMission_Reroute() {
	m, err := mission.Parse("out-and-back.waypoints", []byte(outAndBack))
	if err != nil {
		log.Fatal(err)
	}
	returnEast := func(_ context.Context, l mission.Leg) ([]mission.Position, error) {
		if l.Kind != mission.LegReturn {
			return nil, nil
		}
		return []mission.Position{{Lat: 47.005, Lon: 8.004}}, nil
	}
	out, inserted, err := m.Reroute(context.Background(), mission.LegOptions{ReturnAltitude: 80}, returnEast)
	if err != nil {
		log.Fatal(err)
	}
	for _, i := range inserted {
		fmt.Println(out.Label(i), "at", out.Items[i].Position(), out.Items[i].Z, "m", out.Items[i].Frame)
	}
	// Output:
	// item 3 (waypoint) at 47.010000,8.000000 80 m above home
	// item 4 (waypoint) at 47.005000,8.004000 80 m above home
}

func ExampleNew() {
	m := mission.New([]mission.Position{{Lat: 47, Lon: 8}, {Lat: 47.01, Lon: 8.02}}, 90, 10)
	file, err := m.Encode(mission.FormatWPL)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", file)
	// Output:
	// QGC WPL 110
	// 0	1	0	16	0	0	0	0	47	8	0	1
	// 1	0	3	22	0	0	0	NaN	47	8	90	1
	// 2	0	2	178	1	10	-1	0	0	0	0	1
	// 3	0	3	16	0	0	0	NaN	47.01	8.02	90	1
	// 4	0	3	21	0	0	0	NaN	47.01	8.02	0	1
}
