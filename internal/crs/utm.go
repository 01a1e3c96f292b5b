package crs

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/words"
)

// zoneSeries is the UTM zones of one datum and hemisphere. The EPSG code of a
// zone is base plus its number.
type zoneSeries struct {
	datum       string
	south       bool
	base        int
	first, last int
}

// utmSeries holds only datums that can be taken for WGS84.
var utmSeries = []zoneSeries{
	{"WGS 84", false, 32600, 1, 60},
	{"WGS 84", true, 32700, 1, 60},
	{"ETRS89", false, 25800, 28, 38},
	{"ETRS89", false, 3012, 28, 37},
	{"NAD83", false, 26900, 1, 23},
	{"NAD83(2011)", false, 6329, 1, 19},
	{"GDA94", true, 28300, 48, 58},
	{"GDA2020", true, 7800, 46, 59},
	{"SIRGAS 2000", false, 31954, 11, 22},
	{"SIRGAS 2000", true, 31960, 17, 25},
}

func (u *zoneSeries) has(zone int) bool { return u.first <= zone && zone <= u.last }

func (u *zoneSeries) system(zone int) *System {
	hemisphere := "N"
	if u.south {
		hemisphere = "S"
	}
	s := &System{Code: u.base + zone, Name: fmt.Sprintf("EPSG:%d", u.base+zone), series: u}
	s.setTransverse(fmt.Sprintf("%s / UTM zone %d%s", u.datum, zone, hemisphere), utm(zone, u.south))
	if u.datum == "WGS 84" {
		s.Accuracy = "a millimetre"
	}
	return s
}

// IsUTM reports whether s is one of a series of UTM zones.
func (s *System) IsUTM() bool { return s != nil && s.series != nil }

// InZone returns another UTM zone of the same datum and hemisphere, or nil if
// there is none.
func (s *System) InZone(zone int) *System {
	if !s.IsUTM() || !s.series.has(zone) {
		return nil
	}
	return s.series.system(zone)
}

var utmName = regexp.MustCompile(`^(.*)utm(?:zone)?(\d\d?)(n|north|s|south)$`)

// utmNamed returns the zone with a squashed name such as "etrs89utmzone32n", or
// nil. With no datum it is of WGS84.
func utmNamed(name string) *System {
	m := utmName.FindStringSubmatch(name)
	if m == nil {
		return nil
	}
	datum := strings.Replace(cmp.Or(m[1], "wgs84"), "19", "", 1) // ArcGIS writes ETRS_1989
	zone, _ := strconv.Atoi(m[2])                                // few digits
	for i := range utmSeries {
		if u := &utmSeries[i]; words.Squash(u.datum) == datum && u.south == (m[3][0] == 's') && u.has(zone) {
			return u.system(zone)
		}
	}
	return nil
}
