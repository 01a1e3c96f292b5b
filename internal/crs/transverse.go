package crs

import (
	"math"
	"math/cmplx"

	"github.com/cellpath/cellpath/internal/geo"
)

// transverseMercator is the projection of UTM, with UTM's scale, by Krüger's
// series to the third order. That is good to a millimetre within 1,000 km of the
// central meridian. The coordinates east and north are those of the point where
// that meridian meets the equator.
type transverseMercator struct{ meridian, east, north float64 }

func utm(zone int, south bool) transverseMercator {
	t := transverseMercator{meridian: float64(6*zone - 183), east: 500_000}
	if south {
		t.north = 10_000_000
	}
	return t
}

const (
	n1, n2, n3 = thirdFlattening, n1 * n1, n1 * n1 * n1
	// gridRadius is the metres of northing in a radian along the central meridian.
	gridRadius = 0.9996 * equatorialRadius / (1 + n1) * (1 + n2/4 + n2*n2/64)
)

// krueger returns z + a sin 2z + b sin 4z + c sin 6z.
func krueger(z, a, b, c complex128) complex128 {
	sin, cos := cmplx.Sin(2*z), cmplx.Cos(2*z)
	return z + sin*(a+2*b*cos+c*(4*cos*cos-1))
}

func (t transverseMercator) forward(p geo.Position) (east, north float64) {
	tan := math.Sinh(isometric(p.Lat))
	sin, cos := math.Sincos((p.Lon - t.meridian) / degreesPerRadian)
	z := complex(math.Atan2(tan, cos), math.Asinh(sin/math.Hypot(tan, cos)))
	z = krueger(z, n1/2-2*n2/3+5*n3/16, 13*n2/48-3*n3/5, 61*n3/240)
	return t.east + gridRadius*imag(z), t.north + gridRadius*real(z)
}

func (t transverseMercator) inverse(east, north float64) geo.Position {
	z := complex((north-t.north)/gridRadius, (east-t.east)/gridRadius)
	z = krueger(z, -(n1/2 - 2*n2/3 + 37*n3/96), -(n2/48 + n3/15), -17*n3/480)
	sin, cos := math.Sincos(real(z))
	sinh := math.Sinh(imag(z))
	return geo.Position{
		Lat: fromIsometric(math.Asinh(sin / math.Hypot(sinh, cos))),
		Lon: math.Remainder(t.meridian+math.Atan2(sinh, cos)*degreesPerRadian, 360),
	}
}

// area reaches well past a zone, as the grids of Norway and Spain do, and past
// the equator, as Ecuador's does.
func (t transverseMercator) area() area {
	a := area{t.east - 750_000, -1_000_000, t.east + 750_000, 9_400_000}
	if t.north > 0 {
		a.south, a.north = 1_000_000, 11_000_000
	}
	return a
}
