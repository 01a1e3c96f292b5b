package zones

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geofence"
)

// forbids returns the verifier's test of a position, with no margin.
func forbids(a geofence.Airspace) func(lon, lat float64) bool {
	fence := geofence.New(geo.Globe, a, geofence.Options{})
	return func(lon, lat float64) bool {
		p := geo.Position{Lat: lat, Lon: lon}
		return fence.Check(geo.Segment{Start: p, End: p}, 0) != nil
	}
}

// randomRing winds about 8°E 47°N, between two radii in degrees. A tangled one
// has some of its vertices swapped.
func randomRing(rng *rand.Rand, least, most float64, tangled bool) (ring orb.Ring) {
	n := 5 + rng.IntN(8)
	for i := range n {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + rng.Float64()/2) / float64(n))
		r := least + (most-least)*rng.Float64()
		ring = append(ring, orb.Point{math.Round(1e7*(8+r*cos)) / 1e7, math.Round(1e7*(47+r*sin)) / 1e7})
	}
	for i := 0; tangled && i < 2; i++ {
		a, b := rng.IntN(n), rng.IntN(n)
		ring[a], ring[b] = ring[b], ring[a]
	}
	return ring
}

// rewrite returns a ring that means the same.
func rewrite(rng *rand.Rand, ring orb.Ring) orb.Ring {
	for range 1 + rng.IntN(4) {
		i := rng.IntN(len(ring))
		switch ring = slices.Clone(ring); rng.IntN(6) {
		case 0:
			slices.Reverse(ring)
		case 1:
			ring = slices.Concat(ring[i:], ring[:i])
		case 2:
			ring = slices.Repeat(ring, 2+rng.IntN(2))
		case 3:
			ring = slices.Insert(ring, i, ring[i])
		case 4:
			ring = append(ring, ring[0])
		case 5:
			next := ring[(i+1)%len(ring)]
			ring = slices.Insert(ring, i+1, orb.Point{(ring[i][0] + next[0]) / 2, (ring[i][1] + next[1]) / 2})
		}
	}
	return ring
}

func asGeoJSON(g orb.Polygon) string {
	coordinates, _ := json.Marshal(g)
	return `{"type":"Polygon","coordinates":` + string(coordinates) + `}`
}

func tuples(ring orb.Ring, heights ...float64) string {
	var text string
	for i, p := range ring {
		text += fmt.Sprintf("%v,%v,%v ", p[0], p[1], heights[i%len(heights)])
	}
	return "<coordinates>" + text + "</coordinates>"
}

func kmlPolygon(mode string, g orb.Polygon, heights ...float64) string {
	text := "<Polygon><altitudeMode>" + mode + "</altitudeMode>"
	for i, ring := range g {
		side := []string{"outerBoundaryIs", "innerBoundaryIs"}[min(i, 1)]
		text += "<" + side + "><LinearRing>" + tuples(ring, heights...) + "</LinearRing></" + side + ">"
	}
	return text + "</Polygon>"
}

func kmlWalls(mode string, ring orb.Ring, floor, ceiling float64) (walls []string) {
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		walls = append(walls, kmlPolygon(mode, orb.Polygon{{a, b, b, a, a}}, floor, floor, ceiling, ceiling, floor))
	}
	return walls
}

func multi(shapes ...string) string {
	return "<MultiGeometry>" + strings.Join(shapes, "") + "</MultiGeometry>"
}

// rewritings returns files that all draw one polygon.
func rewritings(rng *rand.Rand, g orb.Polygon) map[string]string {
	other := make(orb.Polygon, len(g))
	for i, ring := range g {
		other[i] = rewrite(rng, ring)
	}
	shell, lid := other[0], kmlPolygon("", other, 300)
	back := slices.Clone(shell)
	slices.Reverse(back)
	var walls, sides, lines []string
	for _, ring := range g {
		walls, lines = append(walls, kmlWalls("", ring, 0, 300)...), append(lines, "<LineString>"+tuples(ring, 0)+"</LineString>")
		for i, a := range ring {
			sides = append(sides, "<LineString>"+tuples(orb.Ring{a, ring[(i+1)%len(ring)]}, 0)+"</LineString>")
		}
	}
	rng.Shuffle(len(sides), func(i, j int) { sides[i], sides[j] = sides[j], sides[i] })
	return map[string]string{
		"other rings":        asGeoJSON(other),
		"twice":              collection(feature("", asGeoJSON(other)), feature("", asGeoJSON(g))),
		"there and back":     asGeoJSON(slices.Concat(orb.Polygon{slices.Concat(shell, shell[:1], back)}, other[1:])),
		"every ring twice":   asGeoJSON(slices.Concat(other, g)),
		"lid and walls":      kml(multi(append(walls, lid, kmlPolygon("", g, 0))...)),
		"walls alone":        kml(multi(walls...)),
		"a wall a placemark": kml(walls...),
		"a side a placemark": kml(sides...),
		"unclosed lines":     kml(lines...),
	}
}

func TestNoRewritingMakesTheForbiddenAreaSmaller(t *testing.T) {
	var forbidden, samples int
	for seed := range uint64(80) {
		rng, keepIn := rand.New(rand.NewPCG(seed, 13)), seed%4 == 3
		g := orb.Polygon{randomRing(rng, 0.006, 0.01, seed%3 == 0)}
		if rng.IntN(2) == 0 {
			g = append(g, randomRing(rng, 0.001, 0.003, seed%5 == 0))
		}
		clean, err := (&reader{keepIn: keepIn}).parse([]byte(asGeoJSON(g)))
		if err != nil {
			t.Fatal(seed, err)
		}
		var inside []orb.Point
		for in := forbids(clean); samples < 40*int(seed+1); samples++ {
			spread := []float64{0.02, 0.006}[samples%2]
			if p := (orb.Point{8 + spread*(rng.Float64()-0.5), 47 + spread*(rng.Float64()-0.5)}); in(p[0], p[1]) {
				inside, forbidden = append(inside, p), forbidden+1
			}
		}
		for name, content := range rewritings(rng, g) {
			a, err := (&reader{keepIn: keepIn}).parse([]byte(content))
			if err != nil {
				// A keep-in file that is refused allows nothing.
				if !keepIn || name == "other rings" || name == "lid and walls" {
					t.Errorf("seed %d, %s: %v", seed, name, err)
				}
				continue
			}
			in := forbids(a)
			if i := slices.IndexFunc(inside, func(p orb.Point) bool { return !in(p[0], p[1]) }); i >= 0 {
				t.Errorf("seed %d, %s: %v is no longer forbidden", seed, name, inside[i])
			}
		}
	}
	if forbidden < samples/3 {
		t.Errorf("only %d of %d samples were forbidden", forbidden, samples)
	}
}

func TestWallsAreNotAreas(t *testing.T) {
	ring := orb.Ring{{8, 47}, {8.1, 47}, {8.1, 47.1}, {8, 47.1}}
	a, notes := read(t, kml(multi(append(kmlWalls("", ring, 0, 300), kmlPolygon("", orb.Polygon{ring}, 300), kmlPolygon("", orb.Polygon{ring}, 0))...)), false)
	if outline(a) != "4" || len(notes) > 0 {
		t.Errorf("zones %q, notes %v", outline(a), notes)
	}
}

func TestOneOddShapeIsWidenedAndReported(t *testing.T) {
	for _, c := range []struct {
		odd, note string
		severity  finding.Severity
		// forbidden is a longitude at 50.2°N, or 0 for none.
		forbidden float64
	}{
		{feature(`"name":"odd"`, rings(`[[10,50],[10.1,50],[10.1,50.1]]`, `[[9,49],[11,49],[11,51],[9,51]]`)), "outside its area", finding.Assumed, 10.5},
		{feature(`"name":"odd"`, rings(`[[10,50.1],[10.1,50.1],[10.1,null],[10,50.2]]`)), "widened to a circle", finding.Assumed, 10.1},
		{feature(`"name":"odd"`, `{"type":"CircularString","coordinates":[[10,50],[10.1,50.1],[10,50.2]]}`), "not supported", finding.Assumed, 10.05},
		{feature(`"name":"odd"`, `{"type":"Polygon","coordinates":[[10,50],[10.1,50.1],[10,50.2]]}`), "not nested", finding.Assumed, 10.05},
		{feature(`"name":"odd"`, rings(`[[10,50],[10.1,50.2],[10.2,50.4]]`)), "no area", finding.Assumed, 10.1},
		{feature(`"name":"odd","radius":"a lot"`, `{"type":"Point","coordinates":[10,50.2]}`), "10 km round it", finding.Unchecked, 10.1},
		{feature(`"name":"odd"`, rings(`[[2600000,1200000],[2600100,1200000],[2600000,1200100]]`)), "NOT enforced", finding.Unchecked, 0},
		{feature(`"name":"odd"`, rings(`[[-180,50],[180,50],[180,70],[-180,70]]`)), "half the globe", finding.Unchecked, 0},
	} {
		a, notes := read(t, collection(feature("", square), c.odd, feature("", square)), false)
		if in := forbids(a); !in(8.5, 47.5) || c.forbidden != 0 && !in(c.forbidden, 50.2) || in(20, 50.2) {
			t.Errorf("%s: zones are %q", c.odd, outline(a))
		}
		if len(notes) != 1 || notes[0].Severity != c.severity || !strings.Contains(notes[0].Text, c.note) || !strings.Contains(notes[0].Text, `("odd")`) {
			t.Errorf("%s: notes are %+v", c.odd, notes)
		}
	}
}

func TestAMaskForbidsAllButItsHoles(t *testing.T) {
	for _, world := range []string{
		`[[-180,-90],[180,-90],[180,90],[-180,90],[-180,-90]]`, `[[-179.9,-85],[179.9,-85],[179.9,85],[-179.9,85]]`,
		`[[-170,-55],[170,-55],[170,55],[-170,55]]`, `[[-360,-90],[0,-90],[360,-90],[360,90],[-360,90]]`,
	} {
		a, _ := read(t, rings(world, squareRing), false)
		if in := forbids(a); in(8.5, 47.5) || !in(7.9, 47.5) || !in(-100, -40) {
			t.Errorf("%s gives %+v", world, a)
		}
	}
}

func TestProjectedFilesAreConverted(t *testing.T) {
	a, _ := read(t, `{"crs":{"properties":{"name":"EPSG:25832"}},"features":[`+
		feature("", rings(`[[400000,5200000],[600000,5200000],[600000,5400000],[400000,5400000]]`))+`]}`, false)
	utm, _ := crs.ByCode(25832)
	// The edges are straight on the map, and 800 m from where degrees would put them.
	for north, want := range map[float64]bool{5199999: false, 5200001: true} {
		if p, _ := utm.Inverse(500500, north); forbids(a)(p.Lon, p.Lat) != want {
			t.Errorf("at a northing of %v, forbidden is %v", north, !want)
		}
	}
}
