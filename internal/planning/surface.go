package planning

import (
	"fmt"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// MaxRoute is the longest route or leg on the globe, in metres.
const MaxRoute = 300_000

// surface is the ground that the towers stand on: the globe or a plane.
type surface interface {
	distance(a, b geo.Position) float64
	between(a, b geo.Position, t float64) geo.Position
	// round returns p as a vehicle would be given it.
	round(p geo.Position) geo.Position
	project(origin geo.Position) projection
	// limit is the longest route.
	limit() float64
	// guards lists what to add to the margin, in turn, until a route survives
	// rounding and the way back from the plane.
	guards() []float64
	format(p geo.Position) string
}

// projection is the part of geo.Plane that planning needs.
type projection interface {
	Point(geo.Position) planner.Point
	Position(planner.Point) geo.Position
	Scale(planner.Point) float64
	Disk(center planner.Point, metres float64) planner.Disk
}

type globe struct{}

func (globe) distance(a, b geo.Position) float64                { return geo.Distance(a, b) }
func (globe) between(a, b geo.Position, t float64) geo.Position { return geo.Between(a, b, t) }
func (globe) round(p geo.Position) geo.Position                 { return p.Round() }
func (globe) project(origin geo.Position) projection            { return geo.NewPlane(origin) }
func (globe) limit() float64                                    { return MaxRoute }
func (globe) format(p geo.Position) string                      { return p.String() }

// Rounding moves a point by 8 mm at most. The larger guards are for legs of
// tens of kilometres far from the origin, whose image is slightly curved.
func (globe) guards() []float64 { return []float64{0.02, 0.1, 0.5, 2.5, 12.5} }

// flat is the plane of an x,y tower file. It is its own projection.
type flat struct{}

func (f flat) distance(a, b geo.Position) float64 { return f.Point(a).Dist(f.Point(b)) }
func (f flat) between(a, b geo.Position, t float64) geo.Position {
	return f.Position(f.Point(a).Lerp(f.Point(b), t))
}
func (flat) round(p geo.Position) geo.Position { return p }
func (f flat) project(geo.Position) projection { return f }
func (flat) limit() float64                    { return math.Inf(1) }
func (flat) guards() []float64                 { return []float64{0, 1e-5} }
func (flat) format(p geo.Position) string      { return fmt.Sprintf("%.1f,%.1f", p.Lon, p.Lat) }

func (flat) Point(p geo.Position) planner.Point    { return planner.Point{X: p.Lon, Y: p.Lat} }
func (flat) Position(p planner.Point) geo.Position { return geo.Position{Lon: p.X, Lat: p.Y} }
func (flat) Scale(planner.Point) float64           { return 1 }
func (flat) Disk(center planner.Point, metres float64) planner.Disk {
	return planner.Disk{Center: center, Radius: metres}
}
