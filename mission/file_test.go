package mission_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/mission"
)

func TestRealFilesGiveTheirPublishedFacts(t *testing.T) {
	dir := sharedtest.Path(t, "real")
	table, err := os.ReadFile(filepath.Join(dir, "SOURCES.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for row := range strings.Lines(string(table)) {
		columns := strings.Split(row, "\t")
		name := columns[0]
		if !strings.HasPrefix(name, "missions/") && !strings.Contains(name, "wpl-fence") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			m, err := mission.ReadFile(filepath.Join(dir, name))
			if strings.Contains(name, "fragment") {
				wantError(t, err, name, "not a whole plan but a fragment")
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			checkFacts(t, m, columns[8])
			if strings.HasPrefix(name, "missions/") {
				checkRewriting(t, m, filepath.Join(dir, name))
			}
		})
	}
}

// fact returns the part of the facts that follows a label.
func fact(facts, label string) string {
	_, rest, _ := strings.Cut(facts, label+" ")
	rest, _, _ = strings.Cut(rest, ";")
	return rest
}

// tally reads "16:8 22:1", leaving out names that are not numbers.
func tally(text string) map[int]int {
	counts := map[int]int{}
	for _, pair := range regexp.MustCompile(`\b(\d+):(\d+)`).FindAllStringSubmatch(text, -1) {
		key, _ := strconv.Atoi(pair[1])
		counts[key], _ = strconv.Atoi(pair[2])
	}
	return counts
}

func checkFacts(t *testing.T, m *mission.Mission, facts string) {
	items, isPlan := m.Items, strings.Contains(facts, "nested")
	if !isPlan && m.Home != nil {
		items = append([]mission.Item{mission.Item{Command: mission.CmdWaypoint}.At(m.Home.Position)}, items...)
	}
	commands, frames := map[int]int{}, map[int]int{}
	var lats, lons []float64
	for _, it := range items {
		commands[int(it.Command)]++
		frames[int(it.Frame)]++
		if it.Frame.Global() && it.X != 0 {
			lats, lons = append(lats, it.Position().Lat), append(lons, it.Position().Lon)
		}
	}
	if diff := cmp.Diff(tally(fact(facts, "commands")), commands) + cmp.Diff(tally(fact(facts, "frames")), frames); diff != "" {
		t.Errorf("commands and frames (-want +got):\n%s", diff)
	}
	got := []string{fmt.Sprintf("lat %.4f..%.4f lon %.4f..%.4f", slices.Min(lats), slices.Max(lats), slices.Min(lons), slices.Max(lons))}
	if isPlan {
		got = append(got, fmt.Sprintf("rally %d;", len(m.Rally)), strings.Replace(fmt.Sprintf("home [%v, %v, %v]", m.Home.Lat, m.Home.Lon, m.Home.Altitude), "NaN", "None", 1))
		zones := map[string]int{}
		for _, pair := range regexp.MustCompile(`(incl|excl):(\d+)`).FindAllStringSubmatch(fact(facts, "fence"), -1) {
			n, _ := strconv.Atoi(pair[2])
			zones[pair[1]] += n
		}
		if len(m.Fence.KeepIn) != zones["incl"] || len(m.Fence.KeepOut) != zones["excl"] {
			t.Errorf("the fence is %+v, want %v", m.Fence, zones)
		}
	}
	for _, s := range got {
		if !strings.Contains(facts, s) {
			t.Errorf("%q is not among the facts: %s", s, facts)
		}
	}
	if (m.Uploadable() != nil) != (strings.Contains(facts, "StructureScan") || commands[5001] > 0) {
		t.Errorf("uploadable: %v", m.Uploadable())
	}
}

// checkRewriting bends every free leg, and writes the result in each format.
func checkRewriting(t *testing.T, m *mission.Mission, path string) {
	if original, _ := os.ReadFile(path); filepath.Ext(path) == ".plan" {
		if diff := cmp.Diff(tree(t, original), tree(t, encode(t, m, mission.FormatPlan))); diff != "" {
			t.Errorf("untouched plan (-want +got):\n%s", diff)
		}
	}
	out, inserted, err := m.Reroute(t.Context(), mission.LegOptions{}, func(_ context.Context, l mission.Leg) ([]mission.Position, error) {
		if l.Alternate {
			return nil, nil
		}
		return []mission.Position{geo.Between(l.Start, l.End, 0.4)}, nil
	})
	if err != nil || len(inserted) == 0 {
		t.Fatalf("inserted %v, with error %v", inserted, err)
	}
	if back := roundTrip(t, out, mission.FormatPlan); !cmp.Equal(back.Fence, m.Fence) || (back.Uploadable() == nil) != (m.Uploadable() == nil) {
		t.Errorf("the rerouted plan reads back as %+v", back)
	}
	if m.Uploadable() == nil {
		roundTrip(t, out, mission.FormatWPL)
	}
	drawing(t, out)
}

func FuzzParse(f *testing.F) {
	f.Add(surveyPlan(f))
	f.Add([]byte(wplFile))
	f.Add([]byte(outAndBack))
	f.Add([]byte(planOf(planWaypoint(3, 47.1), `{"complexItemType":"StructureScan"}`, planWaypoint(9, 47.2), planJump(10, 3))))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := mission.Parse("file", data)
		if err != nil {
			return
		}
		_, _ = mission.FenceFromItems(m.Items)
		_, _ = m.Encode(mission.FormatGeoJSON)
		m = exercise(t, m)
		if roundTrip(t, m, mission.FormatPlan); m.Uploadable() == nil {
			roundTrip(t, m, mission.FormatWPL)
		}
	})
}

func TestReadFileUnpacksAndNamesTheFile(t *testing.T) {
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	if _, err := z.Write([]byte(wplFile)); err != nil || z.Close() != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "m.waypoints.gz")
	_, err := mission.ReadFile(path)
	wantError(t, err, path, "no such file")
	if err := os.WriteFile(path, packed.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	if m, err := mission.ReadFile(path); err != nil || len(m.Items) != len(wplItems) {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]mission.Format{
		"a.PLAN": mission.FormatPlan, "a.waypoints": mission.FormatWPL, "a.txt": mission.FormatWPL, "a.geojson": mission.FormatGeoJSON, "plan": 0,
	} {
		if got, ok := mission.FormatOf(path); got != want || ok != (want != 0) {
			t.Errorf("%s: got %v, %v", path, got, ok)
		}
	}
}
