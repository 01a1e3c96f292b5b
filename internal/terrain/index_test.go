package terrain

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
)

func TestTheIndexFindsWhatALinearSearchFinds(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	somewhere := func(sizes ...float64) box {
		p := geo.Position{Lat: 4*rng.Float64() - 2, Lon: 180 - 3*rng.Float64()}
		p.Lon *= float64(1 - 2*rng.IntN(2))
		return boxAbout(p, sizes[rng.IntN(len(sizes))])
	}
	grids := make([]*grid, 3000)
	for i := range grids {
		grids[i] = &grid{bounds: somewhere(500, 3000, 60_000)}
	}
	x := newIndex(grids)
	for range 300 {
		b := somewhere(0, 1000, 50_000)
		if want := slices.DeleteFunc(slices.Clone(grids), func(g *grid) bool { return !g.bounds.meets(b) }); !slices.Equal(x.near(b), want) {
			t.Fatalf("%v: got %d grids, want %d", b, len(x.near(b)), len(want))
		}
	}
}
