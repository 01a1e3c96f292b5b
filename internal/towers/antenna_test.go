package towers

import (
	"fmt"
	"strings"
	"testing"
)

// pointing lists the first site's cells as "AZIMUTH/TILT".
func pointing(db *DB) string {
	var cells []string
	for _, c := range db.Cells(0) {
		cells = append(cells, fmt.Sprintf("%g/%g", c.Azimuth, c.Tilt))
	}
	return strings.Join(cells, " ")
}

func TestAntennas(t *testing.T) {
	for _, c := range []struct{ header, values, columns, want, warning string }{
		{"azimuth;downtilt", "120;6", "", "120/6", ""},
		{"AZIMUT ANTENNE;Tilt (deg)", "360;2,5°", "", "0/2.5", ""},
		{"bearing;mechanical_tilt;electrical_tilt", "-90;2;4", "", "270/6", ""},
		{"Azimuth (degrees);MTilt;ETilt", "SW;;4", "", "225/4", ""},
		{"azimuth;m_tilt;e_tilt;total_tilt", "omni;2;4;6", "", "NaN/6", ""},
		{"direction", "0/120/240", "", "0/NaN 120/NaN 240/NaN", "taken for the azimuth"},
		{"tx_ant_azimuth;tx_ant_elevation_angle", "10,5;-4", "", "10.5/4", "taken for the tilt"},
		{"electrical tilt", "4", "", "NaN/4", "only a part"},
		{"tilt;electrical tilt", "2;4", "", "NaN/2", "was not added"},
		{"tilt;electrical tilt", "2;4", "mechanical-tilt=tilt", "NaN/6", ""},
		{"tilt", "-3", "", "NaN/-3", "read as upwards"},
		{"azimuth;tilt", "999;steep", "", "NaN/NaN", "not a usable azimuth"},
		{"a;b;azimuth", "30;5;60", "azimuth=a,tilt=b", "30/5", ""},
	} {
		text, o := fmt.Sprintf("lat;lon;%s\n1.5;2;%s\n", c.header, c.values), naming(c.columns)
		if db := mustLoad(t, text, o); pointing(db) != "NaN/NaN" || len(db.Summary().Warnings) > 0 {
			t.Errorf("%s, unasked: got %s and %q", c.header, pointing(db), db.Summary().Warnings)
		}
		o.Antennas = true
		db := mustLoad(t, text, o)
		if pointing(db) != c.want || c.warning == "" && len(db.Summary().Warnings) > 0 {
			t.Errorf("%s = %s: got %s and %q, want %s", c.header, c.values, pointing(db), db.Summary().Warnings, c.want)
		}
		wantWarning(t, db, c.warning)
	}
}

func TestTheSectorsOfASiteAreItsCells(t *testing.T) {
	const text = "lat,lon,azimuth\n1,2,0\n1,2,120\n1,2,120\n"
	if got := pointing(mustLoad(t, text, Options{Antennas: true})); got != "0/NaN 120/NaN" {
		t.Errorf("got %s", got)
	}
	if kinds := mustLoad(t, text, Options{}).Kinds(); len(kinds) != 1 {
		t.Errorf("unasked, the kinds are %v", kinds)
	}
}
