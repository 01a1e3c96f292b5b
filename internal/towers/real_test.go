package towers

import (
	"encoding/csv"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
)

// TestRealFiles compares each public tower file with the facts that were
// computed from it independently.
func TestRealFiles(t *testing.T) {
	f, err := os.Open(sharedtest.Path(t, "real/SOURCES.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	r := csv.NewReader(f)
	r.Comma, r.LazyQuotes = '\t', true
	sources, err := r.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, source := range sources {
		name, sum, facts := source[0], source[2], source[8]
		if !strings.HasPrefix(name, "towers/") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			s := mustLoadFile(t, sharedtest.Path(t, "real/"+name), Options{}).Summary()
			got := fmt.Sprintf("rows %d; valid %d; distinct positions %d; lat %.4f..%.4f lon %.4f..%.4f;",
				s.Rows, s.Rows-s.Skipped, s.Sites, s.Bounds[0], s.Bounds[2], s.Bounds[1], s.Bounds[3])
			if s.CRS != "" {
				got = fmt.Sprintf("rows %d;", s.Rows-s.Skipped) // the other facts are about the grid
			}
			if !strings.HasPrefix(facts, got) || s.SHA256 != sum {
				t.Errorf("got %s and hash %s, want %s", got, s.SHA256, facts)
			}
			checkCounts(t, s, facts)
		})
	}
}

var countFact = regexp.MustCompile(`\b(\d{3}-\d+|[2-5]G|GSM|UMTS|LTE|ORANGE|Orange|SFR|BOUYGUES|BOUYGUES TELECOM|FREE MOBILE|AT&T|Verizon):(\d+)`)

func checkCounts(t *testing.T, s Summary, facts string) {
	facts, _, _ = strings.Cut(facts, "Type ") // whose counts are of spellings, not of radios
	shown := ", " + listCounts(s.Operators) + ", " + listCounts(s.Radios)
	for _, m := range countFact.FindAllStringSubmatch(facts, -1) {
		name := m[1]
		if code, ok := parsePLMN(name); ok {
			name = (&network{code: code}).operators()[0]
		} else if radios, _ := parseRadios(name); len(radios) > 0 {
			name = radios[0]
		}
		if want := fmt.Sprintf(", %s (%s)", name, m[2]); !strings.Contains(shown, want) {
			t.Errorf("%q is not in %q", want, shown)
		}
	}
}
