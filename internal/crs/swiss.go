package crs

import "github.com/cellpath/cellpath/internal/geo"

// swiss is the Swiss grid, by swisstopo's approximate formulas. Its fields are
// the coordinates of Bern.
type swiss struct{ east, north float64 }

// The formulas measure angles in 10,000 seconds.

func (s swiss) forward(p geo.Position) (east, north float64) {
	x, y := p.Lat*0.36-16.902866, p.Lon*0.36-2.67825
	return s.east + 72.37 + 211455.93*y - 10938.51*y*x - 0.36*y*x*x - 44.54*y*y*y,
		s.north + 147.07 + 308807.95*x + 3745.25*y*y + 76.63*x*x - 194.56*y*y*x + 119.79*x*x*x
}

func (s swiss) inverse(east, north float64) geo.Position {
	y, x := (east-s.east)/1e6, (north-s.north)/1e6
	lon := 2.6779094 + 4.728982*y + 0.791484*y*x + 0.1306*y*x*x - 0.0436*y*y*y
	lat := 16.9023892 + 3.238272*x - 0.270978*y*y - 0.002528*x*x - 0.0447*y*y*x - 0.0140*x*x*x
	return geo.Position{Lat: lat * 100 / 36, Lon: lon * 100 / 36}
}
