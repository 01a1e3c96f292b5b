package towers

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
)

// loadPositions also checks that each distinct position became one site.
func loadPositions(t *testing.T, header string, positions []geo.Position) *DB {
	t.Helper()
	var text strings.Builder
	fmt.Fprintln(&text, header)
	first := map[geo.Position]int{}
	for i, p := range positions {
		fmt.Fprintf(&text, "%v,%v\n", p.Lat, p.Lon)
		if _, ok := first[p]; !ok {
			first[p] = i
		}
	}
	db := mustLoad(t, text.String(), Options{})
	if db.Len() != len(first) {
		t.Fatalf("%d sites for %d positions", db.Len(), len(first))
	}
	for site := range db.Len() {
		if row, ok := first[db.Position(site)]; !ok || row != db.Row(site) {
			t.Fatalf("site %d has row %d, want %d", site, db.Row(site), row)
		}
	}
	return db
}

func checkNear(t *testing.T, db *DB, center geo.Position, metres float64, distance func(a, b geo.Position) float64) {
	t.Helper()
	got := db.Near(center, metres, []int{-1})
	if !slices.Equal(got, distinct(slices.Clone(got))) {
		t.Fatalf("near %v: not rising", center)
	}
	for site := range db.Len() {
		d := distance(center, db.Position(site))
		if _, found := slices.BinarySearch(got, site); !found && d <= metres || found && d > 4*metres+1 {
			t.Fatalf("within %.0f m of %v: %v, at %.0f m, found %v", metres, center, db.Position(site), d, found)
		}
	}
}

func TestNearOnTheGlobe(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var positions []geo.Position
	for _, around := range []geo.Position{{Lat: 0, Lon: 180}, {Lat: 89.9, Lon: 0}, {Lat: -89, Lon: 100}, {Lat: 70, Lon: -179.9}, {Lat: 1, Lon: 1}} {
		for range 300 {
			p := geo.Position{Lat: max(-90, min(90, around.Lat+random.NormFloat64()/2))}
			p.Lon = math.Remainder(around.Lon+random.NormFloat64()/math.Cos(around.Lat/degreesPerRadian), 360)
			positions = append(positions, p)
		}
	}
	db := loadPositions(t, "lat,lon", positions)
	for range 200 {
		// A site lies exactly on the rim.
		i := random.IntN(len(positions))
		checkNear(t, db, positions[i], geo.Distance(positions[i], positions[i/300*300+random.IntN(300)]), geo.Distance)
	}
}

func TestNearInAPlane(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var positions []geo.Position
	for range 5000 {
		// Clusters within clusters, with repeats, take every path of the sort.
		x := math.Round(math.Pow(10, 8*random.Float64()))
		positions = append(positions, geo.Position{Lat: 400 * float64(random.IntN(12)), Lon: x})
	}
	db := loadPositions(t, "y,x", positions)
	distance := func(a, b geo.Position) float64 { return math.Hypot(a.Lat-b.Lat, a.Lon-b.Lon) }
	for range 100 {
		center := geo.Position{Lat: 8000*random.Float64() - 2000, Lon: 5000 * random.Float64()}
		checkNear(t, db, center, distance(center, positions[random.IntN(len(positions))]), distance)
	}
	if got := db.Near(geo.Position{Lat: -1e6}, 10, nil); len(got) > 0 {
		t.Errorf("far from all sites: %v", got)
	}
}
