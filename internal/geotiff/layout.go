package geotiff

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

const (
	// MaxSide is the most columns or rows of an image.
	MaxSide = 1 << 22
	// MaxChunk is the most bytes of a tile or a compressed strip, once decoded.
	MaxChunk = 64 << 20
	// plainChunk is the bytes that are read at once from an uncompressed strip.
	plainChunk = 256 << 10
)

// Sample formats.
const (
	formatUnsigned = 1
	formatSigned   = 2
	formatFloat    = 3
)

// Predictors.
const (
	predictorNone       = 1
	predictorHorizontal = 2
	predictorFloat      = 3
)

// howToRewrite is the advice for a layout that is not read.
const howToRewrite = "rewrite it with `gdal_translate -of COG -co COMPRESS=DEFLATE FILE new.tif`"

// layout says how the samples of one image are stored. A chunk is a tile, a
// strip, or some rows of an uncompressed strip.
type layout struct {
	order                   binary.ByteOrder
	width, height           int
	chunkWidth, chunkHeight int
	// stripHeight is 0 for tiles.
	stripHeight int
	// interleaved is the number of bands within a chunk: 1, or all of them.
	bands, interleaved     int
	bits, format           int
	compression, predictor int
	offsets, sizes         array
}

func readLayout(d *directory) (layout, error) {
	l := layout{
		order: d.order, width: d.number(tagWidth, 0), height: d.number(tagHeight, 0),
		chunkWidth: d.number(tagTileWidth, 0), chunkHeight: d.number(tagTileLength, 0),
		bands: d.number(tagSamplesPerPixel, 1), interleaved: 1,
		bits: d.number(tagBitsPerSample, 1), format: d.number(tagSampleFormat, formatUnsigned),
		compression: d.number(tagCompression, compressionNone), predictor: d.number(tagPredictor, predictorNone),
		offsets: cmp.Or(d.tags[tagTileOffsets], d.tags[tagStripOffsets]), sizes: cmp.Or(d.tags[tagTileByteCounts], d.tags[tagStripByteCounts]),
	}
	if d.number(tagPlanarConfig, 1) == 1 {
		l.interleaved = l.bands
	}
	if l.compression == compressionNone || l.compression == compressionPackBits {
		l.predictor = predictorNone // TIFF applies none with these
	}
	if l.chunkWidth == 0 {
		l.stripHeight = min(d.number(tagRowsPerStrip, l.height), l.height)
		l.chunkWidth, l.chunkHeight = l.width, l.stripHeight
	}
	if d.number(tagOrientation, 1) != 1 || d.number(tagFillOrder, 1) != 1 {
		return l, errors.New("its rows or bits are stored in reverse: " + howToRewrite)
	}
	if err := cmp.Or(d.err, l.checkSize(), l.checkEncoding()); err != nil {
		return l, err
	}
	if l.stripHeight > 0 && l.compression == compressionNone {
		l.chunkHeight = int(max(1, min(int64(l.stripHeight), plainChunk/l.rowSize())))
		for l.stripHeight < l.height && l.stripHeight%l.chunkHeight != 0 {
			l.chunkHeight--
		}
	}
	if max(l.rowSize(), 4*int64(l.chunkWidth))*int64(l.chunkHeight) > MaxChunk {
		return l, fmt.Errorf("it is stored in pieces of %d by %d samples, which is over the limit of %d MiB a piece: %s", l.chunkWidth, l.chunkHeight, MaxChunk>>20, howToRewrite)
	}
	// Writers store the last chunk last, so it shows whether the file is whole.
	last := l.stored() * int64(l.bands/l.interleaved)
	if l.offsets.count < last || l.sizes.count < last {
		return l, errors.New("the file is damaged: it lists too few strips or tiles")
	}
	_, _, err := l.locate(d.file, last-1)
	return l, err
}

func (l layout) checkSize() error {
	switch {
	case min(l.width, l.height, l.chunkWidth, l.chunkHeight, l.bands) < 1:
		return errors.New("the file is damaged: its image has no size")
	case max(l.width, l.height, l.chunkWidth, l.chunkHeight) > MaxSide:
		return fmt.Errorf("it has %d by %d samples, and the limit is %d a side", max(l.width, l.chunkWidth), max(l.height, l.chunkHeight), MaxSide)
	case l.bands > 256 || l.chunkWidth*l.interleaved > MaxSide:
		return fmt.Errorf("it has %d bands, which is too many for its width", l.bands)
	}
	return nil
}

func (l layout) checkEncoding() error {
	whole := slices.Contains([]int{8, 16, 32, 64}, l.bits)
	packed := l.format == formatUnsigned && 0 < l.bits && l.bits < 8 && l.predictor == predictorNone
	switch {
	case decompressors[l.compression] == nil:
		return fmt.Errorf("its compression (%s) is not supported: %s", compressionName(l.compression), howToRewrite)
	case l.format < formatUnsigned || l.format > formatFloat || !whole && !packed || l.format == formatFloat && l.bits < 32:
		return fmt.Errorf("its samples (%d bits, format %d) are not supported: rewrite it with `gdal_translate -ot Float32 -co NBITS=32 FILE new.tif`", l.bits, l.format)
	case l.predictor < predictorNone || l.predictor > predictorFloat:
		return fmt.Errorf("its predictor %d is not supported: %s", l.predictor, howToRewrite)
	}
	return nil
}

// rowSize returns the bytes of one row of a chunk.
func (l layout) rowSize() int64 {
	return (int64(l.chunkWidth)*int64(l.interleaved)*int64(l.bits) + 7) / 8
}

func (l layout) across() int64 { return int64((l.width + l.chunkWidth - 1) / l.chunkWidth) }

// stored returns the number of tiles or strips of one band.
func (l layout) stored() int64 {
	rows := cmp.Or(l.stripHeight, l.chunkHeight)
	return l.across() * int64((l.height+rows-1)/rows)
}

// locate returns where a tile or strip lies. Its size is 0 if a sparse file leaves it out.
func (l layout) locate(f file, index int64) (offset, size int64, err error) {
	if offset, err = f.integer(l.offsets, index); err != nil {
		return 0, 0, err
	}
	if size, err = f.integer(l.sizes, index); err == nil && size > f.size-offset {
		err = errCutShort
	}
	return offset, size, err
}
