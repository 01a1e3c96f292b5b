package planning_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
)

// zonedField is a square of towers about a unit apart, with a 16-sided no-fly zone
// for every 3.2 towers, and a route from one corner to the other. Lengths are in
// thousandths of the unit, which is 1 km, or less where the side would pass 60 km.
type zonedField struct {
	*world
	side, scale float64
	zones       orb.MultiPolygon
	from, to    geo.Position
}

func newZonedField(tb testing.TB, zones int, seed uint64) *zonedField {
	rng, n := rand.New(rand.NewPCG(seed, 13)), math.Round(math.Sqrt(3.2*float64(zones)))
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	scale := min(1, 60/n)
	var xy []float64
	for i := -2.0; i < n+3; i++ {
		for j := -2.0; j < n+3; j++ {
			xy = append(xy, scale*(1000*i+between(-150, 150)), scale*(1000*j+between(-150, 150)))
		}
	}
	f := &zonedField{world: newWorld(tb, zurich, xy...), side: 1000 * n, scale: scale}
	f.settings.Margin *= scale
	f.from, f.to = f.at(0, 0), f.at(f.side, f.side)
	for range zones {
		f.zones = append(f.zones, orb.Polygon{f.ring(between(800, f.side-800), between(800, f.side-800), between(150, 375))})
	}
	return f
}

func (f *zonedField) at(x, y float64) geo.Position { return f.world.at(f.scale*x, f.scale*y) }

func (f *zonedField) ring(x, y, radius float64) (ring orb.Ring) {
	for k := range 17 {
		sin, cos := math.Sincos(float64(k%16) * math.Pi / 8)
		p := f.at(x+radius*cos, y+radius*sin)
		ring = append(ring, orb.Point{p.Lon, p.Lat})
	}
	return ring
}

// strip is 100 m wide, and runs north at some x.
func (f *zonedField) strip(x, south, north float64) (ring orb.Ring) {
	for _, p := range []geo.Position{f.at(x, south), f.at(x+100, south), f.at(x+100, north), f.at(x, north)} {
		ring = append(ring, orb.Point{p.Lon, p.Lat})
	}
	return append(ring, ring[0])
}

// withZones returns settings with the field's zones and some more, and coverage of a radius: as such,
// or by the radio model.
func (f *zonedField) withZones(tb testing.TB, radius float64, bySNR bool, more ...orb.Polygon) settings.Planning {
	data, err := json.Marshal(geojson.NewGeometry(append(orb.MultiPolygon(more), f.zones...)))
	if err != nil {
		tb.Fatal(err)
	}
	p := f.settings
	radius *= f.scale
	if p.NoFly, p.Radius = []string{writeFile(tb, "zones.geojson", string(data))}, &radius; bySNR {
		p.Radius, p.SNR = nil, &settings.Target{Value: 80 - 20*math.Log10(math.Hypot(radius, 77.5))}
	}
	return p
}
