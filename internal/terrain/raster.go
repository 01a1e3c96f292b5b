package terrain

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/geotiff"
)

// No land lies outside these heights, in metres. A sample that does is the sea
// floor, or a mark for no data that its file does not declare.
const lowestGround, highestGround = -500, 9000

var void = float32(math.NaN())

// raster is the samples of one file, or of one member of an archive.
type raster struct {
	name                 string
	cols, rows           int
	chunkCols, chunkRows int
	system               *crs.System
	transform            geotiff.Transform
	// read returns a chunk's heights in metres, row by row.
	read func(m *Model, col, row int) ([]float32, error)
}

// chunk is a decoded part of a raster, or all of a compressed tile.
type chunk struct {
	heights []float32
	packed  [][]byte
}

// chunkKey names a chunk. Column -1 is the packed tile.
type chunkKey struct {
	raster   *raster
	col, row int
}

func (c chunk) size() int {
	n := 4 * cap(c.heights)
	for _, b := range c.packed {
		n += cap(b)
	}
	return n
}

// window is a rectangle of samples.
type window struct{ col, row, cols, rows int }

// copyWindow copies samples that lie within a raster to dst, whose rows are stride apart.
func (m *Model) copyWindow(dst []float32, stride int, r *raster, w window) error {
	for row := w.row / r.chunkRows; row*r.chunkRows < w.row+w.rows; row++ {
		for col := w.col / r.chunkCols; col*r.chunkCols < w.col+w.cols; col++ {
			c, err := m.chunks.Get(chunkKey{r, col, row}, func() (chunk, error) {
				heights, err := r.read(m, col, row)
				return chunk{heights: heights}, err
			})
			if err != nil {
				return fileError(r.name, err)
			}
			left, top := col*r.chunkCols, row*r.chunkRows
			from, to := max(left, w.col), min(left+r.chunkCols, w.col+w.cols)
			for y := max(top, w.row); y < min(top+r.chunkRows, w.row+w.rows); y++ {
				out := dst[(y-w.row)*stride+from-w.col:]
				for x, h := range c.heights[(y-top)*r.chunkCols+from-left:][:to-from] {
					if h < lowestGround || h > highestGround {
						h = void
					}
					out[x] = h
				}
			}
		}
	}
	return nil
}

// storedFile is a file as it was when its header was read.
type storedFile struct {
	path           string
	size, modified int64
}

func stored(path string, info fs.FileInfo) storedFile {
	return storedFile{path, info.Size(), info.ModTime().UnixNano()}
}

// use opens the file for the length of a call.
func (s storedFile) use(read func(*os.File) error) error {
	f, err := os.Open(s.path)
	if err != nil {
		return err
	}
	defer f.Close()
	err = read(f)
	if info, statErr := f.Stat(); statErr == nil && stored(s.path, info) != s {
		return errors.New("it has changed since it was loaded")
	}
	return err
}

func fileError(name string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("terrain file %s: %w", name, err)
}
