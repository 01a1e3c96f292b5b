package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/cellpath/cellpath/internal/atomicfile"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/report"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/planner"
)

func (a *app) demoCommand() *cobra.Command {
	return withStandIn(a.command(&cobra.Command{
		Use:   "demo",
		Short: "Do the whole job with no files or hardware",
		Long: "Generate towers with a hole in their coverage, plan around it, upload the route over loopback UDP\n" +
			"to the built-in stand-in autopilot, and read it back. The files are left in a temporary folder.",
	}, []string{"autopilot", "out", "json"}, func(cmd *cobra.Command, s settings.Settings) error {
		return a.demo(cmd.Context(), s)
	}))
}

func (a *app) demo(ctx context.Context, given settings.Settings) error {
	dir, err := os.MkdirTemp("", "cellpath-demo-")
	if err != nil {
		return err
	}
	plane := geo.NewPlane(defaultHome)
	goal := plane.Position(planner.Point{X: 9000, Y: 2500}).Round()
	s := settings.Defaults()
	s.From, s.To = &geo.Pair{defaultHome.Lat, defaultHome.Lon}, &geo.Pair{goal.Lat, goal.Lon}
	s.Planning.Towers, s.Planning.SNR = filepath.Join(dir, "towers.csv"), &settings.Target{Value: 20}
	s.Out = append([]string{filepath.Join(dir, "route.plan"), filepath.Join(dir, "report.html")}, given.Out...)
	if err := atomicfile.Write(s.Planning.Towers, demoTowers(plane)); err != nil {
		return err
	}

	link, err := openLink("udpin:127.0.0.1:0", s, nil)
	if err != nil {
		return err
	}
	var serving sync.WaitGroup
	defer serving.Wait()
	defer link.Close()
	serving.Go(func() { _ = newStandIn(given.Planning.Autopilot, defaultHome).Serve(ctx, link) }) // it only ever returns nil
	s.Upload = fmt.Sprint("udpout:", link.Addr())

	if !a.json {
		var intro report.Facts
		intro.Add("Demo", "made-up towers around a hole; the autopilot is the built-in stand-in, not real firmware")
		intro.Add("Towers", s.Planning.Towers)
		if err := a.print(intro); err != nil {
			return err
		}
	}
	return a.plan(ctx, s)
}

// demoTowers returns a CSV file of towers on a shaken grid, less those that
// would cover the middle of the straight line.
func demoTowers(plane geo.Plane) []byte {
	const spacing, shake = 1300, 350
	hole := planner.Disk{Center: planner.Point{X: 4500, Y: 1000}, Radius: 2300}
	rng := rand.New(rand.NewPCG(1, 1))
	var csv strings.Builder
	csv.WriteString("name,lat,lon\n")
	for row := -2; row <= 4; row++ {
		for column := -1; column <= 8; column++ {
			p := planner.Point{
				X: float64(column)*spacing + shake*(2*rng.Float64()-1),
				Y: float64(row)*spacing + shake*(2*rng.Float64()-1),
			}
			if !hole.Contains(p) {
				fmt.Fprintf(&csv, "%c%d,%v\n", 'C'+row, column+2, plane.Position(p))
			}
		}
	}
	return []byte(csv.String())
}
