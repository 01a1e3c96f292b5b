package terrain

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/internal/testkit/terraintest"
	"github.com/cellpath/cellpath/planner"
)

func corridor(t testing.TB, m *Model, s geo.Segment, margin, step float64) []Section {
	t.Helper()
	sections, err := m.Corridor(t.Context(), s, margin, step)
	if err != nil {
		t.Fatal(err)
	}
	return sections
}

func TestCorridorAgreesWithTheReferenceLegs(t *testing.T) {
	table, err := os.ReadFile(sharedtest.Path(t, "terrain/dem/clearance.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, worst := strings.Split(strings.TrimSpace(string(table)), "\n")[1:], 0.0
	for _, row := range rows {
		var file string
		var s geo.Segment
		var home, least, greatest float64
		if _, err := fmt.Sscanf(row, "%s %f,%f %f,%f %f %f %f", &file, &s.Start.Lat, &s.Start.Lon, &s.End.Lat, &s.End.Lon, &home, &least, &greatest); err != nil {
			t.Fatal(err)
		}
		m := open(t, sharedtest.Path(t, "terrain/dem/"+file))
		altitude, e := height(t, m, s.Start)+90, noExtremes()
		for _, section := range corridor(t, m, s, 0, 5) {
			e = extremes{min(e.lowest, section.Lowest), max(e.highest, section.Highest)}
		}
		off := max(math.Abs(altitude-90-home), math.Abs(altitude-e.highest-least), math.Abs(altitude-e.lowest-greatest))
		if worst = max(worst, off); !(off <= 3) {
			t.Errorf("%s: home %.1f, clearance %.1f to %.1f", row, altitude-90, altitude-e.highest, altitude-e.lowest)
		}
	}
	t.Logf("%d legs, at worst %.2f m off", len(rows), worst)
}

// patchwork returns overlapping and abutting files of rough ground about a
// place: fine and coarse, in degrees and projected, and with voids.
func patchwork(t *testing.T, centre geo.Position, code int) *Model {
	rng := rand.New(rand.NewPCG(1, 2))
	rough := func(voids float64) terraintest.Ground {
		return func(geo.Position) float64 {
			if rng.Float64() < voids {
				return math.NaN()
			}
			return 500 + 40*rng.Float64()
		}
	}
	const lat = 1.0 / 3600
	lon := lat / math.Cos(centre.Lat*math.Pi/180)
	at := func(north, east float64) geo.Position {
		return geo.Position{Lat: centre.Lat + north*lat, Lon: centre.Lon + east*lon}
	}
	return openTIFFs(t,
		terraintest.Degrees(at(70, -70), 3*lat, 3*lon, 47, 47, rough(0.02)),
		terraintest.Degrees(at(30, -40), lat, lon, 40, 30, rough(0.01)),
		terraintest.Degrees(at(30, 0), lat, lon, 70, 30, rough(0)),
		terraintest.Degrees(at(0, -40), lat, 1.5*lon, 50, 30, rough(0)),
		projected(t, code, at(10, -10), 11, 70, rough(0.02)),
	)
}

// The oracle asks Height at many points about each section.
func TestCorridorBoundsAllGroundWithinTheMarginAndLittleMore(t *testing.T) {
	for code, centre := range map[int]geo.Position{2056: {Lat: 47, Lon: 8}, 3857: {Lat: -16.8, Lon: 180}, 32633: {Lat: 78.2, Lon: 15.6}} {
		m, plane, rng := patchwork(t, centre, code), geo.NewPlane(centre), rand.New(rand.NewPCG(3, 4))
		place := func() geo.Position {
			return plane.Position(planner.Point{X: 3600 * (rng.Float64() - 0.5), Y: 3600 * (rng.Float64() - 0.5)})
		}
		known, unknown := 0, 0
		for i := range 45 {
			s, margin, step := geo.Segment{Start: place(), End: place()}, []float64{0, 4, 15, 60, 200}[i%5], []float64{3, 10, 150}[i%3]
			switch i % 7 {
			case 0:
				s.Radius = 1 + 300*rng.Float64()
			case 1:
				s.End = s.Start
			}
			sections, anyUnknown := corridor(t, m, s, margin, step), false
			for k, section := range sections {
				anyUnknown = anyUnknown || math.IsNaN(section.Lowest)
				if section.To-section.From > step || k > 0 && section.From != sections[k-1].To {
					t.Fatalf("section %d is %+v", k, section)
				}
			}
			if sections[0].From != 0 || sections[len(sections)-1].To != geo.Globe.Length(s) {
				t.Fatalf("the sections do not span %+v", s)
			}
			if anyUnknown {
				if why := m.Unknown(s, margin); why == nil {
					t.Errorf("%+v within %g m: no reason for unknown ground", s, margin)
				} else if h, err := m.Height(why.Position); err == nil {
					t.Errorf("%v, but it is %g m", why, h)
				}
			}
			for range 3 {
				section := sections[rng.IntN(len(sections))]
				inner, _ := sampled(m, s, section, margin)
				outer, gap := sampled(m, s, section, 1.1*margin+0.002)
				if math.IsNaN(section.Highest) {
					unknown++
					if !math.IsNaN(outer.highest) {
						t.Errorf("EPSG:%d, %+v within %g m: %+v, but all is known", code, s, margin, section)
					}
					continue
				}
				known++
				if !(section.Lowest <= inner.lowest && inner.highest <= section.Highest) {
					t.Errorf("EPSG:%d, %+v within %g m: %+v misses %+v", code, s, margin, section, inner)
				}
				if slack := 4 * gap; section.Lowest < outer.lowest-slack || section.Highest > outer.highest+slack {
					t.Errorf("EPSG:%d, %+v within %g m: %+v is wider than %+v", code, s, margin, section, outer)
				}
			}
		}
		if known < 60 || unknown < 5 {
			t.Errorf("EPSG:%d: only %d known and %d unknown sections were tried", code, known, unknown)
		}
	}
}

// sampled returns the extremes of Height about a section, and the metres between the points tried.
func sampled(m *Model, s geo.Segment, section Section, margin float64) (extremes, float64) {
	plane, e := geo.NewPlane(s.End), noExtremes()
	along := func(share float64) planner.Point {
		d := section.From + share*(section.To-section.From)
		if s.Radius > 0 {
			return planner.Point{X: s.Radius * math.Sin(d/s.Radius), Y: s.Radius * math.Cos(d/s.Radius)}
		}
		return plane.Point(s.Start).Lerp(planner.Point{}, d/max(1e-9, geo.Globe.Length(s)))
	}
	const points = 1000
	for i := range points {
		share, radius := float64(i)/(points-1), margin*min(1, math.Sqrt(1.3*math.Mod(float64(i)*0.7548777, 1)))
		if margin > 1 {
			share = max(0, min(1, 1.4*share-0.2))
		}
		p, angle := along(share), 2*math.Pi*float64(i)*0.5698403
		h, _, _ := m.lookUp(plane.Position(planner.Point{X: p.X + radius*math.Cos(angle), Y: p.Y + radius*math.Sin(angle)}))
		e = extremes{min(e.lowest, h), max(e.highest, h)}
	}
	length := section.To - section.From
	return e, max(length/points, math.Sqrt(2*margin*(length+2*margin)/points)) + 0.002
}

func TestCorridorFindsWhatSamplingWouldMiss(t *testing.T) {
	const step = 1.0 / 3600
	corner := geo.Position{Lat: 0, Lon: 10}
	at := func(u, v float64) geo.Position { return geo.Position{Lat: v * step, Lon: 10 + u*step} }
	heights := make([]float32, 200*200)
	heights[100*200+100] = 400
	m := FromGrid("spike", corner, step, step, 200, heights)
	for _, c := range []struct {
		name         string
		s            geo.Segment
		margin, want float64
	}{
		{"the parabola across a cell", geo.Segment{Start: at(90, 111), End: at(111, 90)}, 0, 100},
		{"a peak inside the margin", geo.Segment{Start: at(50, 109), End: at(150, 109)}, 300, 400},
		{"a peak beyond it", geo.Segment{Start: at(50, 112), End: at(150, 112)}, 300, 0},
		{"a peak inside a circle", geo.Segment{End: at(100, 100), Radius: 200}, 15, 0},
	} {
		if got := corridor(t, m, c.s, c.margin, 1e4); len(got) != 1 || math.Abs(got[0].Lowest) > 1e-9 || math.Abs(got[0].Highest-c.want) > 0.02 {
			t.Errorf("%s: got %+v, want up to %g", c.name, got, c.want)
		}
	}
}

func TestCorridorRefusesNonsenseAndStopsWhenCancelled(t *testing.T) {
	m, s := rollingHills(30, 1000)
	for _, c := range [][2]float64{{-1, 5}, {math.NaN(), 5}, {math.Inf(1), 5}, {15, 0}, {15, math.NaN()}, {15, 1e-9}} {
		if _, err := m.Corridor(t.Context(), s, c[0], c[1]); err == nil {
			t.Errorf("margin %g and step %g were taken", c[0], c[1])
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.Corridor(ctx, s, 15, 5); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// rollingHills returns a model, and a leg that crosses it diagonally.
func rollingHills(spacing, length float64) (*Model, geo.Segment) {
	side, step := int((length/math.Sqrt2+2000)/spacing), spacing/111_000
	heights := make([]float32, side*side)
	for i := range heights {
		heights[i] = float32(500 + 100*math.Sin(float64(i%side)*spacing/300)*math.Cos(float64(i/side)*spacing/450))
	}
	from, to := 1000/111e3, (1000+length/math.Sqrt2)/111e3
	return FromGrid("hills", geo.Position{}, step, step, side, heights), geo.Segment{Start: geo.Position{Lat: from, Lon: from}, End: geo.Position{Lat: to, Lon: to}}
}

func BenchmarkCorridorOf20km(b *testing.B) {
	for _, spacing := range []float64{30, 5} {
		m, s := rollingHills(spacing, 20_000)
		for _, c := range [][2]float64{{0, 5}, {15, 5}, {15, 2}, {60, 5}, {300, 5}, {300, 2}, {900, 5}} {
			b.Run(fmt.Sprintf("spacing=%g/margin=%g/step=%g", spacing, c[0], c[1]), func(b *testing.B) {
				for b.Loop() {
					corridor(b, m, s, c[0], c[1])
				}
			})
		}
	}
}
