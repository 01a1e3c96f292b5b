package paper

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"flag"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

var (
	seeds   = flag.Uint64("seeds", 1, "how many seeds TestMedianGains tries")
	layouts = flag.Int("layouts", 2500, "how many layouts TestMedianGains draws")
)

func TestRadiusMatchesThePaper(t *testing.T) {
	if r := radiusAt(17); math.Abs(r-1410.41) > 0.005 || math.Abs(targetAt(r)-17) > 1e-9 {
		t.Errorf("17 dB gives %v m, and that gives %v dB", r, targetAt(r))
	}
}

func TestMedianGains(t *testing.T) {
	want := map[int]float64{10: 1.33, 80: 3.09, 160: 3.67} // recomputed independently
	tolerance := 0.12 * math.Sqrt(max(1, 10_000/float64(*layouts)))
	for seed := range *seeds {
		samples, err := sampleTargets(t.Context(), seed+1, *layouts, func(int) {})
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range samples {
			gain := median(s.planned) - median(s.straight)
			if t.Logf("seed %d, %d towers: %.3f dB", seed+1, s.towers, gain); math.Abs(gain-want[s.towers]) > tolerance {
				t.Errorf("want %v dB", want[s.towers])
			}
		}
	}
}

func TestLayoutsDependOnTheSeedAlone(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	first := func(cores int, seed uint64, layouts int) []float64 {
		runtime.GOMAXPROCS(cores)
		samples, err := sampleTargets(t.Context(), seed, layouts, func(int) {})
		if err != nil {
			t.Fatal(err)
		}
		return samples[1].planned[:20]
	}
	if one := first(1, 7, 20); !slices.Equal(one, first(3, 7, 50)) || slices.Equal(one, first(1, 8, 20)) {
		t.Error("the results depend on cores or on the number of layouts, or not on the seed")
	}
}

func TestMethodsAgreeUpToTheHighestTargets(t *testing.T) {
	for seed := range uint64(2) {
		trial, err := compareMethods(t.Context(), seed+2)
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range trial.steps {
			for k, route := range s.routes {
				key, excess := methods[k].key, route.Length-s.routes[0].Length
				if found := route.Path != nil; found != (key != "straight" || s.target <= trial.straight) {
					t.Errorf("%s at %v dB: found is %v", key, s.target, found)
				} else if found && (excess < -0.01 || key == "exhaustive" && excess > 0.01) {
					t.Errorf("%s at %v dB: %v m over the optimum", key, s.target, excess)
				}
			}
		}
		if above, err := planAll(t.Context(), trial.centers, trial.planned+0.001); err != nil || above.routes[0].Path != nil {
			t.Errorf("a route above the highest target, or %v", err)
		}
	}
}

func TestRunWritesReadableFiles(t *testing.T) {
	out, done, total := filepath.Join(t.TempDir(), "new", "folder"), 0, 0
	summary, err := Run(t.Context(), Options{Out: out, Layouts: 1, Seed: 1, Progress: func(d, n int) {
		if d < done {
			t.Errorf("progress went from %d to %d", done, d)
		}
		done, total = d, n
	}})
	if err != nil || done != total || total == 0 || len(summary.Files) != 13 {
		t.Fatalf("progress %d of %d, files %v, %v", done, total, summary.Files, err)
	}
	for _, name := range summary.Files {
		data, err := os.ReadFile(filepath.Join(out, name))
		if err != nil {
			t.Fatal(err)
		}
		switch filepath.Ext(name) {
		case ".png":
			_, err = png.DecodeConfig(bytes.NewReader(data))
		case ".svg":
			err = xml.Unmarshal(data, new(struct{}))
		default:
			_, err = csv.NewReader(bytes.NewReader(data)).ReadAll()
		}
		if err != nil || filepath.Ext(name) != ".png" && bytes.Contains(data, []byte("NaN")) {
			t.Errorf("%s has NaN, or %v", name, err)
		}
	}
	var text strings.Builder
	if err := summary.WriteText(&text); err != nil || !strings.Contains(text.String(), fixed(summary.MedianGain["80"], 2)) {
		t.Errorf("text %q, %v", text.String(), err)
	}
	if data, err := json.Marshal(summary); err != nil || !bytes.Contains(data, []byte(`"median_gain_db":{"10":`)) {
		t.Errorf("JSON %s, %v", data, err)
	}
}

func TestRunRefuses(t *testing.T) {
	dir := t.TempDir()
	for _, o := range []Options{{Out: dir}, {Out: dir, Layouts: MaxLayouts + 1}, {Layouts: 1}} {
		if _, err := Run(t.Context(), o); !errors.Is(err, ErrOptions) {
			t.Errorf("%+v: %v", o, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Run(ctx, Options{Out: dir, Layouts: MaxLayouts, Progress: func(int, int) { cancel() }})
	if files, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(files) > 0 {
		t.Errorf("cancelled: %v, leaving %v", err, files)
	}
}
