// Package cellmap learns a radio map from flights, by kriging, with a lower bound
// that is calibrated on flights and blocks that were left out.
package cellmap

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/signal"
)

// Samples are averaged, and the map is worked out, in boxes of these sizes, in metres.
const boxSide, boxHeight = 20, 10

// rowDegrees is the latitude that a row of boxes spans.
const rowDegrees = boxSide / 111_195.0

// The quantities that are learned.
const (
	rsrp = iota
	sinr
	quantities
)

// boxKey numbers a box of a grid that covers the globe.
type boxKey struct{ row, col, layer int32 }

func rowOf(lat float64) int32 { return int32(math.Floor(lat / rowDegrees)) }

// columnDegrees returns the longitude that a box of some row spans. Rows share it in
// bands of about a degree, so that their columns line up.
func columnDegrees(row int32) float64 {
	const rowsPerBand = 4096
	return rowDegrees / max(0.01, math.Cos((float64(row&^(rowsPerBand-1))+rowsPerBand/2)*rowDegrees*math.Pi/180))
}

func colOf(row int32, lon float64) int32 { return int32(math.Floor(lon / columnDegrees(row))) }

// layerOf puts round heights in the middle of a layer.
func layerOf(height float64) int32 { return int32(math.Floor(height/boxHeight + 0.5)) }

func keyOf(p geo.Position, height float64) boxKey {
	row := rowOf(p.Lat)
	return boxKey{row, colOf(row, p.Lon), layerOf(height)}
}

func (k boxKey) center() (geo.Position, float64) {
	return geo.Position{Lat: (float64(k.row) + 0.5) * rowDegrees, Lon: (float64(k.col) + 0.5) * columnDegrees(k.row)}, float64(k.layer) * boxHeight
}

// keptSamples is how many of a box's own readings are kept, to calibrate the bound.
const keptSamples = 3

// box sums up what one flight measured in one box. It is stored as it is.
type box struct {
	// Lat and Lon are in steps of 1e-7 degrees, and Altitude in metres above the takeoff.
	Lat, Lon int32
	Altitude float32
	// Mean and Samples are in hundredths of a decibel, or unmeasured.
	Mean      [quantities]int16
	Samples   [quantities][keptSamples]int16
	NoService bool
}

const unmeasured = math.MinInt16

func encodeLevel(decibels float64) int16 {
	if !(math.Abs(decibels) < 300) {
		return unmeasured
	}
	return int16(math.Round(100 * decibels))
}

func decodeLevel(level int16) float64 {
	if level == unmeasured {
		return math.NaN()
	}
	return float64(level) / 100
}

func (b *box) position() geo.Position {
	return geo.Position{Lat: float64(b.Lat) / 1e7, Lon: float64(b.Lon) / 1e7}
}

// flight is a log as a map keeps it.
type flight struct {
	Name    string       `json:"name"`
	Started time.Time    `json:"started,omitzero"`
	Takeoff geo.Position `json:"takeoff"`
	Samples int          `json:"samples"`
	Boxes   int          `json:"boxes"`

	boxes []box
}

// summarize averages a flight's samples in boxes. Readings repeat, and a hover piles
// them up, so each box counts once from here on.
func summarize(f *signal.Flight) flight {
	order := make([]int32, len(f.Samples))
	keys := make([]boxKey, len(f.Samples))
	for i, s := range f.Samples {
		order[i], keys[i] = int32(i), keyOf(s.Position, float64(s.Altitude))
	}
	slices.SortFunc(order, func(i, j int32) int {
		a, b := keys[i], keys[j]
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.col, b.col), cmp.Compare(a.layer, b.layer), cmp.Compare(i, j))
	})
	out := flight{Name: f.Name, Started: f.Started.UTC(), Takeoff: f.Takeoff, Samples: len(f.Samples)}
	var inside []signal.Sample
	for n, i := range order {
		if inside = append(inside, f.Samples[i]); n+1 == len(order) || keys[order[n+1]] != keys[i] {
			out.boxes, inside = append(out.boxes, newBox(inside)), inside[:0]
		}
	}
	out.boxes, out.Boxes = slices.Clip(out.boxes), len(out.boxes)
	return out
}

func newBox(samples []signal.Sample) (b box) {
	var lat, lon, altitude float64
	var values [quantities][]float64
	for _, s := range samples {
		lat, lon, altitude = lat+s.Position.Lat, lon+s.Position.Lon, altitude+float64(s.Altitude)
		b.NoService = b.NoService || s.NoService
		for q, v := range [quantities]float32{s.RSRP, s.SINR} {
			if !s.NoService && encodeLevel(float64(v)) != unmeasured {
				values[q] = append(values[q], float64(v))
			}
		}
	}
	n := float64(len(samples))
	b.Lat, b.Lon, b.Altitude = int32(math.Round(1e7*lat/n)), int32(math.Round(1e7*lon/n)), float32(altitude/n)
	for q, list := range values {
		var sum float64
		for _, v := range list {
			sum += v
		}
		b.Mean[q] = encodeLevel(sum / float64(len(list)))
		for i := range keptSamples {
			if b.Samples[q][i] = unmeasured; i < len(list) {
				b.Samples[q][i] = encodeLevel(list[(2*i+1)*len(list)/(2*min(len(list), keptSamples))])
			}
		}
	}
	return b
}
