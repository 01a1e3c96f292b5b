// Package geotiff reads the first band of a GeoTIFF, a chunk at a time. It keeps
// no file open between calls, and nothing whose size depends on the image's.
// It also writes a simple one.
package geotiff

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/textfile"
)

// Bits of tagSubfileType.
const (
	subfileOverview = 1
	subfileMask     = 4
)

const photometricPalette = 3

// Image describes the full-resolution image of a file. It is safe for concurrent use.
type Image struct {
	Width, Height int
	// ChunkWidth and ChunkHeight are the size of what Chunk returns.
	ChunkWidth, ChunkHeight int

	System    *crs.System
	Transform Transform

	// Bands is the number of bands, without one of transparency.
	Bands int
	// Picture is set when values are bare bytes or indexes of colours.
	Picture bool
	// Unit is the unit of the values as the file spells it, or "".
	Unit string
	// Ellipsoidal is set when the file says that its heights are above the ellipsoid.
	Ellipsoidal bool

	size                  int64
	data                  layout
	noData, scale, offset float64
	// mask, if there is one, is 0 in its band maskBand where there is no data.
	mask     *layout
	maskBand int
}

// ReadHeader reads the description of a file that has size bytes.
func ReadHeader(r io.ReaderAt, size int64) (*Image, error) {
	all, err := readDirectories(r, size)
	if err != nil {
		return nil, err
	}
	d := all[max(0, slices.IndexFunc(all, func(d *directory) bool { return d.number(tagSubfileType, 0)&(subfileOverview|subfileMask) == 0 }))]
	l, err := readLayout(d)
	if err != nil {
		return nil, err
	}
	keys := readGeoKeys(d)
	m := &Image{
		Width: l.width, Height: l.height, ChunkWidth: l.chunkWidth, ChunkHeight: l.chunkHeight, Bands: l.bands,
		Unit: keys.verticalUnit(), Ellipsoidal: keys.ellipsoidal(), size: size, data: l, noData: math.NaN(), scale: 1,
	}
	if m.Transform, err = readTransform(d, keys); err != nil {
		return nil, err
	}
	if m.System, err = keys.system(m.Transform); err != nil {
		return nil, err
	}
	if err := cmp.Or(m.readNoData(d), m.readScaling(d, keys), m.findMask(d, all)); err != nil {
		return nil, err
	}
	m.Picture = d.number(tagPhotometric, 1) == photometricPalette || l.bits <= 8 && m.scale == 1 && m.offset == 0
	return m, d.err
}

func (m *Image) readNoData(d *directory) (err error) {
	text := d.text(tagGDALNoData)
	if text == "" || strings.Contains(strings.ToLower(text), "nan") {
		return nil
	}
	if m.noData, err = strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err != nil && !errors.Is(err, strconv.ErrRange) {
		return fmt.Errorf("its value for no data, %s, is not a number", textfile.Quote(text))
	}
	if m.data.format == formatFloat && m.data.bits == 32 {
		m.noData = float64(float32(m.noData))
	}
	return nil
}

// readScaling reads the scale, the offset and the unit of the values.
func (m *Image) readScaling(d *directory, keys geoKeys) error {
	if scale, tie := d.numbers(tagPixelScale), d.numbers(tagTiepoint); keys[keyVertical] != 0 && len(scale) >= 3 && len(tie) >= 6 && scale[2] != 0 {
		m.scale, m.offset = scale[2], tie[5]-tie[2]*scale[2]
	}
	var metadata struct {
		Item []struct {
			Role   string `xml:"role,attr"`
			Sample int    `xml:"sample,attr"`
			Value  string `xml:",chardata"`
		}
	}
	var err error
	if text := d.text(tagGDALMetadata); strings.Contains(text, "role") {
		err = xml.Unmarshal([]byte(strings.ToValidUTF8(text, "?")), &metadata)
	}
	for _, item := range metadata.Item {
		switch value := strings.TrimSpace(item.Value); {
		case item.Sample != 0 || err != nil:
		case item.Role == "scale":
			m.scale, err = strconv.ParseFloat(value, 64)
		case item.Role == "offset":
			m.offset, err = strconv.ParseFloat(value, 64)
		case item.Role == "unittype":
			m.Unit = cmp.Or(value, m.Unit)
		}
	}
	if err != nil || m.scale == 0 || !(math.Abs(m.scale)+math.Abs(m.offset) < math.MaxFloat32) {
		return errors.New("the file is damaged: the scale and offset of its values cannot be read")
	}
	return nil
}

// findMask finds a band of transparency, or else an image that is a mask.
func (m *Image) findMask(main *directory, all []*directory) error {
	if extra := main.numbers(tagExtraSamples); m.Bands > 1 && len(extra) > 0 && extra[len(extra)-1] != 0 {
		m.Bands--
		m.mask, m.maskBand = &m.data, m.Bands
		return nil
	}
	i := slices.IndexFunc(all, func(d *directory) bool { return d.number(tagSubfileType, 0) == subfileMask })
	if i < 0 {
		return nil
	}
	mask, err := readLayout(all[i])
	if err == nil && [4]int{mask.width, mask.height, mask.chunkWidth, mask.chunkHeight} != [4]int{m.Width, m.Height, m.ChunkWidth, m.ChunkHeight} {
		err = errors.New("its mask is laid out unlike its image: " + howToRewrite)
	}
	m.mask = &mask
	return err
}

// Chunk reads, from the file that the header came from, the samples that begin at
// column col*ChunkWidth and row row*ChunkHeight. They come row by row, with
// scale and offset applied, and are NaN where there is no data.
func (m *Image) Chunk(r io.ReaderAt, col, row int) ([]float32, error) {
	f, nan := file{r, m.size, m.data.order}, float32(math.NaN())
	samples := slices.Repeat([]float32{nan}, m.ChunkWidth*m.ChunkHeight)
	cols := min(m.ChunkWidth, m.Width-col*m.ChunkWidth)
	err := m.data.read(f, col, row, 0, func(row int, values []float64) {
		for i, v := range values[:cols] {
			if v != m.noData {
				samples[row*m.ChunkWidth+i] = float32(v*m.scale + m.offset)
			}
		}
	})
	if err != nil || m.mask == nil {
		return samples, err
	}
	masked := slices.Repeat([]float32{nan}, len(samples))
	return masked, m.mask.read(f, col, row, m.maskBand, func(row int, values []float64) {
		for i, v := range values {
			if v != 0 {
				masked[row*m.ChunkWidth+i] = samples[row*m.ChunkWidth+i]
			}
		}
	})
}
