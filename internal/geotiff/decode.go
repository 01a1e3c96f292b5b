package geotiff

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"
)

const (
	compressionNone       = 1
	compressionLZW        = 5
	compressionDeflate    = 8
	compressionPackBits   = 32773
	compressionOldDeflate = 32946
	compressionZstd       = 50000
)

// decompressors fill dst from a stream, and unpack no more than its capacity.
var decompressors = map[int]func(dst []byte, r io.Reader) error{
	compressionNone:       fill,
	compressionLZW:        func(dst []byte, r io.Reader) error { return fill(dst, lzw.NewReader(r, lzw.MSB, 8)) },
	compressionDeflate:    inflate,
	compressionOldDeflate: inflate,
	compressionPackBits:   unpackBits,
	compressionZstd:       unzstd,
}

func compressionName(code int) string {
	return cmp.Or(map[int]string{6: "JPEG", 7: "JPEG", 34887: "LERC", 34925: "LZMA", 50001: "WebP", 50002: "JPEG XL"}[code], strconv.Itoa(code))
}

func fill(dst []byte, r io.Reader) error {
	_, err := io.ReadFull(r, dst)
	return err
}

func inflate(dst []byte, r io.Reader) error {
	z, err := zlib.NewReader(r)
	if err != nil {
		return err
	}
	if err := fill(dst, z); err != nil {
		return err
	}
	// The checksum is at the end, after any padding.
	if _, err = io.CopyN(io.Discard, z, int64(cap(dst)-len(dst))+1); errors.Is(err, io.EOF) {
		return nil
	}
	return cmp.Or(err, errors.New("it unpacks to more than its size"))
}

func unzstd(dst []byte, r io.Reader) error {
	z, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxWindow(2*MaxChunk))
	if err != nil {
		return err
	}
	defer z.Close()
	return fill(dst, z)
}

func unpackBits(dst []byte, r io.Reader) error {
	in := bufio.NewReader(r)
	for len(dst) > 0 {
		code, err := in.ReadByte()
		n := 0
		switch {
		case err != nil:
		case code < 128:
			n = min(int(code)+1, len(dst))
			err = fill(dst[:n], in)
		case code > 128:
			n = min(257-int(code), len(dst))
			dst[0], err = in.ReadByte()
			for i := range n {
				dst[i] = dst[0]
			}
		}
		if err != nil {
			return err
		}
		dst = dst[n:]
	}
	return nil
}

// read decodes one band of a chunk, and passes each row that lies in the image
// to take. It passes none for a chunk that a sparse file leaves out.
func (l layout) read(f file, col, row, band int, take func(row int, values []float64)) error {
	top := row * l.chunkHeight
	rows, rowSize := min(l.chunkHeight, l.height-top), l.rowSize()
	index, skip := int64(row)*l.across()+int64(col), int64(0)
	if l.stripHeight > 0 {
		index, skip = int64(top/l.stripHeight), int64(top%l.stripHeight)*rowSize
	}
	if l.interleaved == 1 {
		index, band = index+int64(band)*l.stored(), 0
	}
	offset, size, err := l.locate(f, index)
	if err != nil || size == 0 {
		return err
	}
	// The last strip may be padded to the full height. No honest encoding doubles the size.
	data := make([]byte, int64(rows)*rowSize, int64(l.chunkHeight)*rowSize)
	stream := io.NewSectionReader(f, offset+skip, max(0, min(size-skip, 2*int64(cap(data))+4096)))
	if err := decompressors[l.compression](data, stream); err != nil {
		return fmt.Errorf("the file is damaged at row %d, column %d: %w", top, col*l.chunkWidth, err)
	}
	words, values := make([]uint64, l.chunkWidth*l.interleaved), make([]float64, l.chunkWidth)
	for r := range rows {
		l.unpack(words, data[int64(r)*rowSize:][:rowSize])
		l.convert(values, words[band:])
		// Some versions of libtiff write this layout with each value's bytes reversed, and nothing marks it.
		if l.predictor == predictorFloat && l.order == binary.BigEndian && slices.ContainsFunc(values, func(v float64) bool { return v != 0 && math.Abs(v) < 1e-30 }) {
			return errors.New("its values are garbled, as when GDAL writes a big-endian file with predictor 3: make it again without one of the two")
		}
		take(r, values)
	}
	return nil
}

// unpack undoes the predictor on a row, and splits it into the bits of each sample.
func (l layout) unpack(words []uint64, row []byte) {
	size := l.bits / 8
	switch {
	case l.predictor == predictorFloat:
		// The row is a running difference of byte planes, the most significant first.
		for i := l.interleaved; i < len(row); i++ {
			row[i] += row[i-l.interleaved]
		}
		clear(words)
		for plane := range size {
			for i, b := range row[plane*len(words):][:len(words)] {
				words[i] = words[i]<<8 | uint64(b)
			}
		}
	case size == 0:
		for i := range words {
			at := i * l.bits
			pair := [2]byte{row[at/8], row[min(at/8+1, len(row)-1)]}
			words[i] = uint64(binary.BigEndian.Uint16(pair[:]) << (at % 8) >> (16 - l.bits))
		}
	default:
		for i := range words {
			words[i] = unsigned(l.order, row[i*size:][:size])
		}
	}
	if l.predictor == predictorHorizontal {
		for i := l.interleaved; i < len(words); i++ {
			words[i] += words[i-l.interleaved] // convert drops the carry
		}
	}
}

// convert reads the first band of words as numbers.
func (l layout) convert(values []float64, words []uint64) {
	spare := 64 - l.bits
	for i := range values {
		switch w := words[i*l.interleaved]; {
		case l.format == formatUnsigned:
			values[i] = float64(w << spare >> spare)
		case l.format == formatSigned:
			values[i] = float64(int64(w<<spare) >> spare)
		case l.bits == 32:
			values[i] = float64(math.Float32frombits(uint32(w)))
		default:
			values[i] = math.Float64frombits(w)
		}
	}
}
