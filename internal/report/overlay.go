package report

import (
	"bytes"
	"context"
	"encoding/base64"
	"image"
	"image/png"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// maxPixels bounds an overlay's image.
const maxPixels = 900_000

// overlay is a field that maps show as an image, over the covered
// area and under everything else. Each format asks for the lattice that it needs.
type overlay interface {
	// detail returns the metres between pixels below which nothing more is seen, and
	// how many pixels are worth their cost.
	detail() (metres float64, pixels int)
	paint(ctx context.Context, l lattice) (painting, error)
}

// painting is an overlay on one lattice.
type painting struct {
	// image has a pixel for each point, with north at the top.
	image image.Image
	// key explains the colours that occur, and notes say what the image leaves out.
	key   []layer
	notes []string
}

// lattice is the centres of an image's pixels, in a plane that keeps angles and is near to scale.
type lattice struct {
	plane geo.Projection
	// origin is the south-west point, and spacing is in metres.
	origin     planner.Point
	spacing    float64
	cols, rows int
}

// newLattice fills a rectangle that reaches half each way from middle, or a pixel more.
func newLattice(plane geo.Projection, middle, half planner.Point, detail float64, pixels int) lattice {
	l := lattice{plane: plane, spacing: max(detail, math.Sqrt(4*half.X*half.Y/float64(pixels)))}
	l.cols, l.rows = int(2*half.X/l.spacing)+1, int(2*half.Y/l.spacing)+1
	l.origin = planner.Point{X: middle.X - l.spacing*float64(l.cols-1)/2, Y: middle.Y - l.spacing*float64(l.rows-1)/2}
	return l
}

func (l lattice) at(col, row float64) planner.Point {
	return planner.Point{X: l.origin.X + col*l.spacing, Y: l.origin.Y + row*l.spacing}
}

// corners returns the south-west and north-east corners of the image.
func (l lattice) corners() (low, high planner.Point) {
	return l.at(-0.5, -0.5), l.at(float64(l.cols)-0.5, float64(l.rows)-0.5)
}

// dataURL returns the image as a page embeds it.
func (p painting) dataURL() (string, error) {
	var data bytes.Buffer
	err := png.Encode(&data, p.image)
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(data.Bytes()), err
}

// mercator is the projection of web maps, moved and scaled to be true at a centre.
type mercator struct {
	center geo.Position
	// radius is that of the centre's parallel, and north the centre's distance from the equator, in radii.
	radius, north float64
}

const radian = math.Pi / 180

func newMercator(center geo.Position) mercator {
	const earthRadius = 6378137
	return mercator{center, earthRadius * math.Cos(center.Lat*radian), math.Asinh(math.Tan(center.Lat * radian))}
}

func (m mercator) Point(p geo.Position) planner.Point {
	return planner.Point{X: m.radius * math.Remainder(p.Lon-m.center.Lon, 360) * radian, Y: m.radius * (math.Asinh(math.Tan(p.Lat*radian)) - m.north)}
}

func (m mercator) Position(p planner.Point) geo.Position {
	return geo.Position{Lat: math.Atan(math.Sinh(m.north+p.Y/m.radius)) / radian, Lon: math.Remainder(m.center.Lon+p.X/m.radius/radian, 360)}
}

func (m mercator) Scale(p planner.Point) float64 {
	return math.Cosh(m.north+p.Y/m.radius) / math.Cosh(m.north)
}

func (m mercator) Disk(center planner.Point, metres float64) planner.Disk {
	return planner.Disk{Center: center, Radius: metres * m.Scale(center)}
}
