package towers

import (
	"slices"
	"strings"
	"testing"
)

const namedRows = `lat;lon;Opérateur;Type
1;1;BOUYGUES TELECOM;2G+3G+4G+
2;1;Orange;5G NR 3500
3;1;Orange Caraïbe;LTE 1800
4;1;"Télé-Süd, Inc.";UMTS 900
5;1;"AT&T; Orange";4.5G
6;1;Orange;
7;1;Rail;GSM-R
`

func TestFilters(t *testing.T) {
	for _, c := range []struct {
		text, operator, radios string
		rows                   []int
		warning                string
	}{
		{openCellIDRows, "510-10", "", []int{0}, ""},
		{openCellIDRows, "510-010", "2g", []int{1}, ""},
		{openCellIDRows, "51001, 510/100", "", []int{2, 3}, ""},
		{openCellIDRows, "TELKOMSEL", "", []int{0}, ""},
		{openCellIDRows, "510", "4G,5G", []int{0, 2, 3}, "several networks"},
		{openCellIDRows, "510-1,510-2", "", []int{2}, `no row has the operator "510-2"`},
		{namedRows, "bouygues", "", []int{0}, ""},
		{namedRows, "orange", "", []int{1, 4, 5}, ""},
		{namedRows, "tele sud,att", "", []int{3, 4}, ""},
		{namedRows, "Télé-Süd, Inc.", "3G", []int{3}, ""},
		{namedRows, "", "LTE", []int{0, 2, 4}, "left out 1 row with no radio"},
		{namedRows, "", "5G", []int{1}, "no radio"},
		{namedRows, "", "GSM", []int{0}, "no radio"},
		{namedRows, "", "lte1800", []int{2}, "no radio"},
		{"lat,lon,site_4g,site_5g\n1,1,1,0\n2,1,0,1\n", "", "NR", []int{1}, ""},
		{"lat,lon,radio,plmn\n1,1,WiMAX,26201\n2,1,LTE,26201\n", "262-1", "wimax", []int{0}, ""},
	} {
		db := mustLoad(t, c.text, Options{Operator: c.operator, Radios: strings.Split(c.radios, ",")})
		var rows []int
		for site := range db.Len() {
			rows = append(rows, db.Row(site))
		}
		if !slices.Equal(distinct(rows), c.rows) || c.warning == "" && len(db.Summary().Warnings) > 0 {
			t.Errorf("%q %q: got rows %v and %q, want %v", c.operator, c.radios, rows, db.Summary().Warnings, c.rows)
		}
		wantWarning(t, db, c.warning)
	}
}

func TestAFilterThatMatchesNothingListsWhatThereIs(t *testing.T) {
	for _, c := range []struct{ text, operator, radio, want string }{
		{openCellIDRows, "262-1", "", "510-10 Telkomsel (2), 510-01 Indosat (1), 510-100 (1)"},
		{openCellIDRows, "", "UMTS", "LTE (2), GSM (1), NR (1)"},
		{openCellIDRows, "510-1", "NR", "the operator has LTE (1)"},
		{namedRows, "Telecom", "", "Orange (3)"},
		{namedRows, ",", "", "names no operator"},
		{"lat,lon\n1,2\n", "Orange", "", `names no operator; its columns are "lat", "lon"`},
		{"lat,lon,type\n1,2,monopole\n", "", "LTE", "names no radio"},
	} {
		wantRefusal(t, c.text, Options{Operator: c.operator, Radios: []string{c.radio}}, c.want)
	}
}
