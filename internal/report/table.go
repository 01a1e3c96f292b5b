package report

import (
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/verify"
)

// Table lists the legs of a result, as text.
type Table struct {
	Head []string `json:"head"`
	Rows []Row    `json:"rows"`
}

// Row is one leg.
type Row struct {
	Cells []string `json:"cells"`
	Good  bool     `json:"good"`
}

// shown returns the flight that a report is about: the original when planning failed.
func shown(r *planning.Result) verify.Flight {
	if len(r.Flight.Legs) == 0 {
		return r.Original
	}
	return r.Flight
}

// Legs returns each leg's length, weakest signal and longest gap and, with terrain, its heights.
func Legs(r *planning.Result) Table {
	t := Table{Head: []string{"leg", "length", "weakest signal", "longest gap", "verdict"}, Rows: []Row{}}
	if r.Coverage.Unit == coverage.Metres {
		t.Head[2] = "inside coverage by"
	}
	if r.Ground != nil {
		t.Head = slices.Insert(t.Head, 4, "above ground")
	}
	for _, leg := range shown(r).Legs {
		gap := "-"
		if len(leg.Gaps) > 0 {
			gap = fmt.Sprintf("%s, %.1f s", Length(leg.LongestGap().Length()), leg.Outage)
		} else if len(leg.Exposed) > 0 {
			gap = fmt.Sprintf("in a turn, %.1f s", leg.Outage)
		}
		cells := []string{leg.Name(), Length(leg.Length), signalText(leg.Weakest, r.Coverage.Unit), gap, leg.Status()}
		if r.Ground != nil {
			heights := "unknown"
			if c := leg.Clearance; c != nil {
				heights = heightsText(c.Least.Metres, c.Greatest.Metres)
			}
			cells = slices.Insert(cells, 4, heights)
		}
		t.Rows = append(t.Rows, Row{cells, leg.Good()})
	}
	return t
}
