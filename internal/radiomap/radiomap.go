// Package radiomap reads a coverage raster from an operator or a planning tool.
package radiomap

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geotiff"
	"github.com/cellpath/cellpath/internal/lru"
)

// cacheBytes bounds the decoded part of a map that is kept.
const cacheBytes = 32 << 20

// plausible holds the values that a signal can have, by unit. Higher ones stand for no data.
var plausible = map[coverage.Unit][2]float32{coverage.RSRP: {-200, -20}, coverage.SNR: {-50, 200}, coverage.SINR: {-50, 200}}

// Raster is a coverage.RadioMap of a GeoTIFF. Each cell's value holds for its whole
// square, between two heights above the ground. It is read on demand.
type Raster struct {
	path    string
	file    os.FileInfo
	image   *geotiff.Image
	heights coverage.Heights
	unit    coverage.Unit
	spacing float64
	chunks  *lru.Cache[[2]int, []float32]
}

// Open reads the header of a map whose values are in a given unit, and checks that
// some of them could be.
func Open(path string, heights coverage.Heights, unit coverage.Unit) (*Raster, error) {
	r := &Raster{path: path, heights: heights, unit: unit}
	if err := r.open(); err != nil {
		return nil, r.named(err)
	}
	return r, nil
}

func (r *Raster) named(err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", r.path, err)
}

func (r *Raster) open() error {
	f, err := os.Open(r.path)
	if err != nil {
		return err
	}
	defer f.Close()
	if r.file, err = f.Stat(); err != nil {
		return err
	}
	if r.image, err = geotiff.ReadHeader(f, r.file.Size()); err != nil {
		return err
	}
	m := r.image
	if m.Bands > 1 {
		return fmt.Errorf("it has %d bands, like a picture: export the signal itself, as one band in %s", m.Bands, r.unit)
	}
	r.chunks = lru.New[[2]int](max(cacheBytes, 20*m.ChunkWidth*m.ChunkHeight), func(chunk []float32) int { return 4 * len(chunk) })
	col, row := float64(m.Width/2), float64(m.Height/2)
	middle, ok := r.position(col, row)
	east, _ := r.position(col+1, row)
	south, _ := r.position(col, row+1)
	if r.spacing = min(geo.Distance(middle, east), geo.Distance(middle, south)); !ok || !(r.spacing >= 0.1) {
		return errors.New("its cells are not on the globe, or are under 10 cm wide")
	}
	return r.checkValues(f)
}

// checkValues refuses a map in another unit, going by a few chunks across it.
func (r *Raster) checkValues(f *os.File) error {
	const tries = 16
	m, limits := r.image, plausible[r.unit]
	cols, rows := (m.Width-1)/m.ChunkWidth+1, (m.Height-1)/m.ChunkHeight+1
	odd := float32(math.NaN())
	for i := range min(tries, cols*rows) {
		chunk := (2*i + 1) * cols * rows / (2 * min(tries, cols*rows))
		values, err := m.Chunk(f, chunk%cols, chunk/cols)
		if err != nil {
			return err
		}
		for _, v := range values {
			if v >= limits[0] && v <= limits[1] {
				return nil
			} else if v > limits[1] {
				odd = v
			}
		}
	}
	if odd > limits[1] {
		return fmt.Errorf("its values, such as %g, cannot be the target's %s: a map must be in the unit of --rsrp, --snr or --sinr", odd, r.unit)
	}
	return nil
}

func (r *Raster) position(col, row float64) (geo.Position, bool) {
	return r.image.System.Inverse(r.image.Transform.Apply(col, row))
}

// locate returns where p is in the raster. Cell (i, j) spans i to i+1 and j to j+1.
func (r *Raster) locate(p geo.Position) (col, row float64, ok bool) {
	m := r.image
	x, y, ok := m.System.Forward(p)
	if !m.System.Projected() {
		middle, _ := m.Transform.Apply(float64(m.Width)/2, float64(m.Height)/2)
		x = middle + math.Remainder(x-middle, 360)
	}
	col, row = m.Transform.Invert(x, y)
	return col + 0.5, row + 0.5, ok
}

// value returns a cell's signal, or NaN.
func (r *Raster) value(col, row int) (coverage.Signal, error) {
	m := r.image
	if col < 0 || row < 0 || col >= m.Width || row >= m.Height {
		return coverage.Signal(math.NaN()), nil
	}
	key := [2]int{col / m.ChunkWidth, row / m.ChunkHeight}
	chunk, err := r.chunks.Get(key, func() ([]float32, error) {
		f, err := os.Open(r.path)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		if now, err := f.Stat(); err != nil || now.Size() != r.file.Size() || !now.ModTime().Equal(r.file.ModTime()) {
			return nil, errors.New("it has changed since it was opened")
		}
		return m.Chunk(f, key[0], key[1])
	})
	if err != nil {
		return coverage.Signal(math.NaN()), r.named(err)
	}
	v := chunk[row%m.ChunkHeight*m.ChunkWidth+col%m.ChunkWidth]
	if v > plausible[r.unit][1] {
		return coverage.Signal(math.NaN()), nil
	}
	return coverage.Signal(v), nil
}

// Read implements coverage.RadioMap.
func (r *Raster) Read(p geo.Position, height float64) (coverage.Reading, error) {
	out := coverage.UnknownReading()
	col, row, ok := r.locate(p)
	if !ok || height < r.heights.Low || height > r.heights.High {
		return out, nil
	}
	v, err := r.value(int(math.Floor(col)), int(math.Floor(row)))
	if !math.IsNaN(float64(v)) {
		out.Signal, out.Bound, out.Source = v, v, coverage.Imported
	}
	return out, err
}

// Least implements coverage.RadioMap.
func (r *Raster) Least(outline [4]geo.Position, heights coverage.Heights) (least coverage.Signal, complete bool, err error) {
	least = coverage.Signal(math.Inf(1))
	if heights.High < r.heights.Low || heights.Low > r.heights.High {
		return least, false, nil
	}
	var corners [4][2]float64
	for i, p := range outline {
		col, row, ok := r.locate(p)
		if corners[i] = [2]float64{col, row}; !ok {
			return least, false, nil
		}
	}
	complete = heights.Low >= r.heights.Low && heights.High <= r.heights.High
	for col, row := range cellsOf(corners, edgeTolerance/r.spacing) {
		v, err := r.value(col, row)
		if err != nil {
			return least, false, err
		}
		if math.IsNaN(float64(v)) {
			complete = false
		} else {
			least = min(least, v)
		}
	}
	return least, complete, nil
}

// Source implements coverage.RadioMap.
func (r *Raster) Source() coverage.Source { return coverage.Imported }

// Levels implements coverage.RadioMap.
func (r *Raster) Levels() []float64 { return []float64{r.heights.Low, r.heights.High} }

// Spacing implements coverage.RadioMap.
func (r *Raster) Spacing() float64 { return r.spacing }

// Describe implements coverage.RadioMap.
func (r *Raster) Describe() string {
	return fmt.Sprintf("the map %s, from %g to %g m above the ground", filepath.Base(r.path), r.heights.Low, r.heights.High)
}

// Caveats implements coverage.RadioMap.
func (r *Raster) Caveats(flown coverage.Heights) finding.List {
	if flown.Low >= r.heights.Low && flown.High <= r.heights.High {
		return nil
	}
	return finding.List{finding.NewAssumed("map-heights", fmt.Sprintf(
		"%s says nothing of the flight's other heights, which run from %.0f to %.0f m", r.Describe(), flown.Low, flown.High)).AsWarning()}
}
