package mission_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/cellpath/cellpath/mission"
)

const (
	wplHome = "0\t1\t0\t16\t0\t0\t0\t0\t-35.5\t149.25\t584.5\t1\n"
	wplRows = "1\t0\t3\t16\t0\t0\t0\tnan\t-35.5000001\t149.26\t20.5\t1\n" +
		"2\t0\t3\t203\t0\t0\t0\t0\t1\t0\t0\t0\n" +
		"3\t0\t2\t177\t1\t2\t0\t0\t0\t0\t0\t1\n"
	wplFile = "QGC WPL 110\n" + wplHome + wplRows
)

var wplItems = []mission.Item{
	{Frame: 3, Command: 16, Params: [4]float32{3: nan}, X: -355000001, Y: 1492600000, Z: 20.5, AutoContinue: true},
	{Frame: 3, Command: 203, X: 1},
	jump(1, 2),
}

func TestWPLAsPeopleSaveIt(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(wplFile) }
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(wplFile)
	for name, text := range map[string]string{
		"plain": wplFile, "UTF-16": utf16, "byte-order mark": "\ufeff" + wplFile,
		"CRLF": replace("\n", "\r\n"), "CR": replace("\n", "\r"), "no last newline": strings.TrimSpace(wplFile),
		"spaces": replace("\t", "   "), "commas": replace("\t", ","), "commas and spaces": replace("\t", ", "),
		"semicolons and decimal commas": replace("\t", ";", ".", ","), "spreadsheet": replace("110\n", "110,,,\n,,,\n", "\t", `","`),
		"comments": "# survey\n" + replace("\n", " # note\n\n#\n"),
	} {
		m := parse(t, text)
		if !slices.EqualFunc(m.Items, wplItems, mission.Item.Equal) || *m.Home != (mission.Home{Position: mission.Position{Lat: -35.5, Lon: 149.25}, Altitude: 584.5}) {
			t.Errorf("%s: got %+v", name, m)
		}
	}
	if back := roundTrip(t, parse(t, wplFile), mission.FormatWPL); back.Home.Altitude != 584.5 {
		t.Errorf("home reads back as %+v", back.Home)
	}
}

func TestWPLWithoutHome(t *testing.T) {
	fromZero := strings.NewReplacer("1\t0\t3\t16", "0\t0\t3\t16", "177\t1", "177\t0").Replace(wplRows)
	for name, text := range map[string]string{
		"rows from 1":                    "QGC WPL 110\n" + wplRows,
		"version 120":                    "QGC WPL 120\n" + fromZero,
		"home at 0,0":                    "QGC WPL 110\n0 1 0 16 0 0 0 0 0 0 0 1\n" + wplRows,
		"Mission Planner's missing home": "QGC WPL 110\n0 1 0 0 0 0 0 0 0 0 0 1\n" + wplRows,
	} {
		if m := parse(t, text); m.Home != nil || !slices.EqualFunc(roundTrip(t, m, mission.FormatWPL).Items, wplItems, mission.Item.Equal) {
			t.Errorf("%s: got %+v", name, m)
		}
	}
	for _, first := range []string{"22", "5001"} {
		if m := parse(t, "QGC WPL 110\n0 1 3 "+first+" 0 0 0 0 47 8 20 1\n"); m.Home != nil || len(m.Items) != 1 {
			t.Errorf("row 0 with command %s: got %+v", first, m)
		}
	}
	if m := parse(t, "QGC WPL 110\n0 1 3 16 0 0 0 0 47 8 20 1\n"); !math.IsNaN(m.Home.Altitude) {
		t.Errorf("a home in a relative frame has the altitude %v", m.Home.Altitude)
	}
}

func TestBadWPLIsRefusedWithLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                                    "the file is empty",
		"# nothing\n":                            `no "QGC WPL 110" line`,
		"lat,lon\x1b[0m\n":                       "line 1: not a mission",
		"QGC WPL 100\n":                          `version "100" is not known`,
		wplFile + "4 0 3 16 0 0 0 0 47 8":        "line 6: 10 columns, where an item has 12",
		wplFile + "4 0 3 16 0 0 0 0 47N 8 9 1":   `line 6: latitude, "47N", is not a number`,
		wplFile + "4 0 3 16 0 0 0 0 149 -35 9 1": "line 6: position 149,-35 is out of range",
		wplFile + "4 0 3 16 0 0 0 0 47 8 1e99 1": "line 6: parameter 7, 1e+99, is out of range",
		wplFile + "4 0 300 16 0 0 0 0 47 8 9 1":  "line 6: frame 300",
	} {
		_, err := mission.Parse("x.txt", []byte(text))
		if wantError(t, err, "x.txt: ", want); err != nil && strings.Contains(err.Error(), "\x1b") {
			t.Errorf("%q passes a control character on", err)
		}
	}
	_, err := mission.Parse("x.txt", []byte(wplFile+strings.Repeat("4 0 2 9 0 0 0 0 0 0 0 1\n", mission.MaxItems)))
	wantError(t, err, "more than the limit of 65534 items")
	_, err = mission.Parse("x.txt", make([]byte, mission.MaxFileSize+1))
	wantError(t, err, "larger than the limit of 16 MiB")
}
