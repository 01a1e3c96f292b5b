package terrain

import (
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
)

// leastDegree is a little under the metres in any degree of latitude.
const leastDegree = 110_000

// box is a range of degrees. Its longitudes may pass 180.
type box struct{ south, west, north, east float64 }

// boxAbout returns a box that holds all within so many metres of p.
func boxAbout(p geo.Position, metres float64) box {
	lat := metres / leastDegree
	lon := lat / math.Cos(min(math.Abs(p.Lat)+lat, maxLatitude)*math.Pi/180)
	return box{p.Lat - lat, p.Lon - lon, p.Lat + lat, p.Lon + lon}
}

func (a box) meets(b box) bool {
	apart := math.Abs(a.west+a.east-b.west-b.east) / 2
	return a.south <= b.north && b.south <= a.north && min(apart, math.Abs(360-apart)) <= (a.east-a.west+b.east-b.west)/2
}

// index finds the grids near a place. Level n cuts the globe into squares of
// 360/2ⁿ degrees, and a grid is listed at the level whose squares are about its size.
type index struct {
	grids   []*grid
	levels  []int
	squares map[square][]*grid
}

type square struct{ level, col, row int }

func newIndex(grids []*grid) index {
	x := index{grids: grids, squares: map[square][]*grid{}}
	for rank, g := range grids {
		g.rank = rank
		level := max(0, min(20, math.Ilogb(360/max(g.bounds.north-g.bounds.south, g.bounds.east-g.bounds.west))))
		if !slices.Contains(x.levels, level) {
			x.levels = append(x.levels, level)
		}
		g.bounds.eachSquare(level, func(s square) { x.squares[s] = append(x.squares[s], g) })
	}
	return x
}

func (a box) eachSquare(level int, visit func(square)) {
	perDegree := float64(int(1)<<level) / 360
	for row := math.Floor(a.south * perDegree); row <= a.north*perDegree; row++ {
		for col := math.Floor(a.west * perDegree); col <= a.east*perDegree; col++ {
			visit(square{level, int(col) & (1<<level - 1), int(row)})
		}
	}
}

// near returns the grids that may reach into a box, finest first.
func (x index) near(b box) []*grid {
	if !(-maxLatitude <= b.south && b.north <= maxLatitude && -360 < b.west && b.east < 360) {
		return nil
	}
	var found []*grid
	add := func(grids []*grid) {
		for _, g := range grids {
			if g.bounds.meets(b) {
				found = append(found, g)
			}
		}
	}
	if side := 2 + math.Ldexp((b.east-b.west)/360, slices.Max(x.levels)); side*side > float64(len(x.grids)) {
		add(x.grids)
		return found
	}
	for _, level := range x.levels {
		b.eachSquare(level, func(s square) { add(x.squares[s]) })
	}
	slices.SortFunc(found, func(a, b *grid) int { return a.rank - b.rank })
	return slices.Compact(found)
}
