package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/words"
)

// axesOf returns the latitude and longitude of a table, or nil.
func axesOf(names []string) (lat, lon *Axis) {
	columns := make(Columns, len(names))
	for i, name := range names {
		columns[i] = Column{Index: i, Name: name}
		columns[i].ClassifyAngle(words.OfName(name), " ")
	}
	return columns.Axis(Lat), columns.Axis(Lon)
}

// positions is the format of any table that has a latitude and a longitude.
var positions = Format{Match: func(names []string) Match {
	lat, lon := axesOf(names)
	if lat == nil || lon == nil {
		return Match{}
	}
	return Match{IsData: func(r *Record) bool { _, f := lat.Read(r); return f == nil }}
}}

// readAll lists the rows as "LINE: LAT LON", or with their faults.
func readAll(t *testing.T, r *Reader) string {
	t.Helper()
	lat, lon := axesOf(r.Names)
	var rows []string
	for {
		ok, err := r.Next()
		if err != nil {
			t.Fatal(err)
		}
		if !ok {
			return strings.Join(rows, "; ")
		}
		y, badLat := lat.Read(r.Record)
		x, badLon := lon.Read(r.Record)
		if f := cmp.Or(r.CheckWidth(), badLat, badLon); f == nil {
			rows = append(rows, fmt.Sprintf("%d: %g %g", r.Line(), y, x))
		} else if !r.IsProse() {
			rows = append(rows, fmt.Sprintf("%d: %s", r.Line(), f.Cause))
		}
	}
}

func mustRead(t *testing.T, text string) *Reader {
	t.Helper()
	r, err := NewReader(strings.NewReader(text), positions)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestRowsAndTheirLines(t *testing.T) {
	for text, want := range map[string]string{
		"By lat, lon\n\nlon;lat\n2,5;1\n#3;4\nlon;lat\n4;3\nTotal;4\n(2 rows)": "4: 1 2.5; 7: 3 4",
		"lat lon\ndeg deg\n1 2\n":                       "3: 1 2",
		"LatDeg,LatMin,NS,Lon (W)\n1,30,S,2\n1,0,E,2\n": "2: -1.5 -2; 3: unknown hemisphere",
		"lat,lon\n1,2,3\n2E,1N\n,\n,5\n":                "2: more fields than the file has columns; 3: " + CauseSwapped + "; 5: " + CauseNoPosition,
	} {
		if got := readAll(t, mustRead(t, text)); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestATableWithoutTheNeededColumns(t *testing.T) {
	_, err := NewReader(strings.NewReader("Title\na,b,c\n1,2,3\n"), positions)
	if missing, ok := errors.AsType[*NoHeaderError](err); !ok || !slices.Equal(missing.Widest, []string{"a", "b", "c"}) {
		t.Errorf("got %#v", err)
	}
}

func TestAColumnLearnsItsMarkFromItselfOrTheOthers(t *testing.T) {
	lat, own, silent := &Column{Index: 0}, &Column{Index: 2}, &Column{Index: 3}
	r := mustRead(t, "lat;lon;a;b\n1,5;2;2.5;1.500\n")
	if r.LearnMarks([]*Column{lat, silent}); silent.Marks != quantity.DecimalComma {
		t.Errorf("beside a decimal comma: %d", silent.Marks)
	}
	if r.LearnMarks([]*Column{lat, own, silent}); own.Marks != quantity.DecimalPoint || silent.Marks != quantity.DecimalPoint|quantity.DecimalComma {
		t.Errorf("beside both marks: %d and %d", own.Marks, silent.Marks)
	}
}
