package towers

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/finding"
)

// sighted returns OpenCelliD's rows, from triples of latitude, samples and years of age.
func sighted(values ...float64) string {
	var text strings.Builder
	for row := range slices.Chunk(values, 3) {
		fmt.Fprintf(&text, "LTE,510,10,1,1,-1,1,%g,1000,%g,1,1,%d,0\n", row[0], row[1], time.Now().Add(-time.Duration(row[2]*float64(Year))).Unix())
	}
	return text.String()
}

func TestSamplesAndAges(t *testing.T) {
	text := sighted(1, 1, 0.5, 2, 40, 6, 3, 3, 1.5, 4, 2, 3, 4, 12, 3)
	db := mustLoad(t, text, Options{})
	s := db.Summary()
	if got, want := listCounts(s.Samples)+"; "+listCounts(s.Ages),
		"1 (1), 2 (1), 3 to 9 (1), 10 or more (2); under 1 year (1), 1 to 2 years (1), 2 to 5 years (2), over 5 years (1)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for site := range db.Len() {
		if lat := db.Position(site).Lat; db.Weak(site) != (lat <= 2) || s.WeakSites != 2 || db.Label(site) == "" {
			t.Errorf("site %g is weak: %v, of %d", lat, db.Weak(site), s.WeakSites)
		}
	}
	for want, o := range map[string]Options{
		"1 1; 2 1; 3 1; 4 1": {},
		"2 1; 3 1; 4 1":      {MinSamples: 3},
		"1 1; 3 1":           {MaxAge: 2 * Year},
		"3 1; 4 1":           {MinSamples: FirmSamples, MaxAge: FirmYears * Year},
	} {
		if db := mustLoad(t, text, o); describe(db) != want || db.Summary().Skipped > 0 {
			t.Errorf("%s: got %s, want %s", o.Filters(), describe(db), want)
		}
	}
	wantRefusal(t, text, Options{MinSamples: 50}, "leave no row; the samples are 1 (1)")
	wantRefusal(t, "lat,lon\n1,2\n", Options{MinSamples: 2}, "no sample counts")
	wantRefusal(t, "lat,lon,updated\n1,2,2001-01-01\n", Options{MaxAge: Year}, "--columns updated=NAME")
}

func TestAnAgeFilterDoubtsAClockThatIsBehindTheFile(t *testing.T) {
	if found := mustLoad(t, sighted(1, 9, -2), Options{MaxAge: Year}).Summary().Doubts; !found.Has(finding.Unchecked) {
		t.Errorf("got %v", found)
	}
}

func TestSamplesWithSeparators(t *testing.T) {
	for text, weakSites := range map[string]int{"1,5;2;1.500": 0, "1.5;2;1.000": 1, "1.5;2;1,500": 0, "1.5;2;": 0} {
		if s := mustLoad(t, "lat;lon;samples\n"+text, Options{}).Summary(); s.WeakSites != weakSites {
			t.Errorf("%s: samples are %v", text, s.Samples)
		}
	}
}

func TestDates(t *testing.T) {
	for text, want := range map[string]string{
		"1700000000": "2023-11-14", "1700000000000": "2023-11-14", "1,7E+09": "2023-11-14", "45244.5": "2023-11-14", "20231114": "2023-11-14",
		"2023-11-14T22:13:20Z": "2023-11-14", "2023/11/14": "2023-11-14", "03/04/2023": "2023-01-01", "0": "", "": "", "never": "",
	} {
		got := ""
		if v := readDate([]byte(text)); v != unknown {
			got = time.Unix(v, 0).UTC().Format(time.DateOnly)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
