package planning_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/towers"
)

func TestARouteThatRestsOnWeakCellsSaysSo(t *testing.T) {
	// The tower with one sample bridges the 1,030 m between its neighbours' disks.
	w := newWorld(t, zurich, 0, 0, 1500, 0, 3000, 0, 500, 1500, 2500, 1500, 1500, 1800)
	text := "lat,lon,samples\n"
	for i, p := range w.towers {
		text += fmt.Sprintf("%.7f,%.7f,%d\n", p.Lat, p.Lon, []int{9, 1, 9, 9, 9, 9}[i])
	}
	w.settings.Towers = writeFile(t, "cells.csv", text)
	weak := func(r *planning.Result) finding.List {
		return slices.DeleteFunc(r.Findings, func(f finding.Finding) bool { return f.Code != "tower-weak" })
	}

	r := w.route(t, w.at(0, 0), w.at(3000, 0), planning.Conditions{})
	if found := weak(r); !r.Feasible || r.Flight.Length > 3001 || len(found) != 1 || found[0].Severity != finding.Unchecked || !strings.HasPrefix(found[0].Text, "1030 m") {
		t.Errorf("the straight route of %.0f m has %+v", r.Flight.Length, found)
	}
	if found := weak(w.route(t, w.at(0, 0), w.at(900, 0), planning.Conditions{})); len(found) > 0 {
		t.Errorf("a route that a firm cell covers too has %+v", found)
	}
	w.settings.TowerRules.MinSamples = towers.FirmSamples
	if r := w.route(t, w.at(0, 0), w.at(3000, 0), planning.Conditions{}); !r.Feasible || r.Flight.Length < 3500 || len(weak(r)) > 0 {
		t.Errorf("without the weak cell: %.0f m, %+v", r.Flight.Length, r.Findings)
	}
}
