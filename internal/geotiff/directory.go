package geotiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// Tags of TIFF 6.0, GeoTIFF and GDAL.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripByteCounts = 279
	tagPlanarConfig    = 284
	tagPredictor       = 317
	tagTileWidth       = 322
	tagTileLength      = 323
	tagTileOffsets     = 324
	tagTileByteCounts  = 325
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagPixelScale      = 33550
	tagTiepoint        = 33922
	tagTransformation  = 34264
	tagGeoKeys         = 34735
	tagGeoText         = 34737
	tagGDALMetadata    = 42112
	tagGDALNoData      = 42113
)

// Types of a tag's values.
const (
	typeByte   = 1
	typeASCII  = 2
	typeShort  = 3
	typeLong   = 4
	typeFloat  = 11
	typeDouble = 12
	typeLong8  = 16
)

var typeSizes = map[uint16]int64{typeByte: 1, typeASCII: 1, typeShort: 2, typeLong: 4, typeFloat: 4, typeDouble: 8, typeLong8: 8}

const (
	maxDirectories = 64
	maxTags        = 1024
	// maxTagSize bounds the bytes of a tag that is read whole.
	maxTagSize = 1 << 20
)

// ErrNotTIFF is the cause when a file does not begin as a TIFF does.
var ErrNotTIFF = errors.New("it is not a TIFF file")

var errCutShort = errors.New("the file is cut short, as after a broken download")

// file is an open TIFF.
type file struct {
	io.ReaderAt
	size  int64
	order binary.ByteOrder
}

// bytes reads n bytes, and allocates nothing if the file does not have them.
func (f file) bytes(offset, n int64) ([]byte, error) {
	if offset < 0 || n < 0 || offset > f.size || n > f.size-offset {
		return nil, errCutShort
	}
	b := make([]byte, n)
	if got, err := f.ReadAt(b, offset); got < len(b) {
		return nil, err
	}
	return b, nil
}

// unsigned decodes an integer of 1, 2, 4 or 8 bytes.
func unsigned(order binary.ByteOrder, b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(order.Uint16(b))
	case 4:
		return uint64(order.Uint32(b))
	}
	return order.Uint64(b)
}

// array is where a tag's values lie in the file.
type array struct {
	kind          uint16
	offset, count int64
}

// integer reads one value of an array.
func (f file) integer(a array, i int64) (int64, error) {
	size := typeSizes[a.kind]
	b, err := f.bytes(a.offset+i*size, size)
	if err != nil {
		return 0, err
	}
	return int64(min(unsigned(f.order, b), math.MaxInt64)), nil
}

// directory is the tags of one image. Its methods keep their first error in err.
type directory struct {
	file
	tags map[uint16]array
	err  error
}

// readDirectories returns the images of a file: the main one, its overviews and their masks.
func readDirectories(r io.ReaderAt, size int64) ([]*directory, error) {
	f := file{r, size, binary.LittleEndian}
	head, err := f.bytes(0, 16)
	if err != nil {
		return nil, ErrNotTIFF
	}
	if head[0] == 'M' {
		f.order = binary.BigEndian
	}
	var word, countSize int64
	switch string(head[:4]) {
	case "II*\x00", "MM\x00*":
		word, countSize = 4, 2
	case "II+\x00", "MM\x00+":
		word, countSize = 8, 8
	default:
		return nil, ErrNotTIFF
	}
	var all []*directory
	entrySize := 4 + 2*word
	for at := int64(unsigned(f.order, head[word:2*word])); at != 0 && len(all) < maxDirectories; {
		b, err := f.bytes(at, countSize)
		if err != nil {
			return nil, err
		}
		n := unsigned(f.order, b)
		if n > maxTags {
			return nil, fmt.Errorf("the file is damaged: an image has %d tags", n)
		}
		at += countSize
		if b, err = f.bytes(at, int64(n)*entrySize+word); err != nil {
			return nil, err
		}
		d := &directory{file: f, tags: map[uint16]array{}}
		for ; int64(len(b)) > word; b, at = b[entrySize:], at+entrySize {
			a := array{f.order.Uint16(b[2:]), at + 4 + word, int64(min(unsigned(f.order, b[4:4+word]), 1<<40))}
			if a.count*typeSizes[a.kind] > word {
				a.offset = int64(min(unsigned(f.order, b[4+word:entrySize]), 1<<62))
			}
			if a.count > 0 && typeSizes[a.kind] > 0 {
				d.tags[f.order.Uint16(b)] = a
			}
		}
		all, at = append(all, d), int64(unsigned(f.order, b))
	}
	if len(all) == 0 {
		return nil, errors.New("the file holds no image")
	}
	return all, nil
}

func (d *directory) raw(tag uint16) []byte {
	a, ok := d.tags[tag]
	if !ok || d.err != nil {
		return nil
	}
	size := a.count * typeSizes[a.kind]
	if size > maxTagSize {
		d.err = fmt.Errorf("the file is damaged: tag %d has %d bytes", tag, size)
		return nil
	}
	var b []byte
	b, d.err = d.bytes(a.offset, size)
	return b
}

func (d *directory) text(tag uint16) string { return strings.Trim(string(d.raw(tag)), "\x00 \r\n") }

func (d *directory) numbers(tag uint16) []float64 {
	var values []float64
	kind := d.tags[tag].kind
	for b := d.raw(tag); len(b) > 0; b = b[typeSizes[kind]:] {
		switch bits := unsigned(d.order, b[:typeSizes[kind]]); kind {
		case typeFloat:
			values = append(values, float64(math.Float32frombits(uint32(bits))))
		case typeDouble:
			values = append(values, math.Float64frombits(bits))
		default:
			values = append(values, float64(bits))
		}
	}
	return values
}

// number returns a tag's first value, capped so that it fits any int.
func (d *directory) number(tag uint16, otherwise int) int {
	if values := d.numbers(tag); len(values) > 0 && values[0] >= 0 {
		return int(min(values[0], math.MaxInt32))
	}
	return otherwise
}
