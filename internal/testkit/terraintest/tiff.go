package terraintest

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"maps"
	"math"
	"slices"
)

// TIFF is a GeoTIFF of float32 samples, which a test may bend or break.
type TIFF struct {
	Cols, Rows int
	Value      func(col, row int) float64
	// X and Y are the tie point of the first pixel. Rows run south.
	X, Y, StepX, StepY float64
	// Keys are the GeoKeys.
	Keys map[uint16]uint16
	// Tile, if set, is the side of tiles with deflate and predictor 3, as
	// Copernicus has them. Otherwise there is one plain strip.
	Tile int
	// Numbers and Texts add tags or replace them.
	Numbers map[uint16][]uint32
	Texts   map[uint16]string
}

var order = binary.LittleEndian

// Bytes returns the file, with its directory at the end.
func (f TIFF) Bytes() []byte {
	file := []byte("II*\x00....")
	var offsets, sizes []uint32
	width, height := cmp.Or(f.Tile, f.Cols), cmp.Or(f.Tile, f.Rows)
	for top := 0; top < f.Rows; top += height {
		for left := 0; left < f.Cols; left += width {
			data := f.chunk(left, top, width, height)
			offsets, sizes, file = append(offsets, uint32(len(file))), append(sizes, uint32(len(data))), append(file, data...)
		}
	}
	numbers := map[uint16][]uint32{256: {uint32(f.Cols)}, 257: {uint32(f.Rows)}, 258: {32}, 262: {1}, 339: {3}}
	if side := []uint32{uint32(f.Tile)}; f.Tile > 0 {
		maps.Copy(numbers, map[uint16][]uint32{259: {8}, 317: {3}, 322: side, 323: side, 324: offsets, 325: sizes})
	} else {
		numbers[273], numbers[279] = offsets, sizes
	}
	maps.Copy(numbers, f.Numbers)
	keys := []uint16{1, 1, 0, uint16(len(f.Keys))}
	for _, key := range slices.Sorted(maps.Keys(f.Keys)) {
		keys = append(keys, key, 0, 1, f.Keys[key])
	}
	tags := map[uint16]tag{33550: newTag(12, []float64{f.StepX, f.StepY, 0}), 33922: newTag(12, []float64{0, 0, 0, f.X, f.Y, 0}), 34735: newTag(3, keys)}
	for id, values := range numbers {
		tags[id] = newTag(4, values)
	}
	for id, text := range f.Texts {
		tags[id] = newTag(2, []byte(text+"\x00"))
	}
	directory := order.AppendUint16(nil, uint16(len(tags)))
	for _, id := range slices.Sorted(maps.Keys(tags)) {
		t := tags[id]
		value := append(t.data, 0, 0, 0, 0)[:4]
		if len(t.data) > 4 {
			value, file = order.AppendUint32(nil, uint32(len(file))), append(file, t.data...)
		}
		directory = append(order.AppendUint32(order.AppendUint16(order.AppendUint16(directory, id), t.kind), t.count), value...)
	}
	order.PutUint32(file[4:], uint32(len(file)))
	return append(append(file, directory...), 0, 0, 0, 0)
}

type tag struct {
	kind  uint16
	count uint32
	data  []byte
}

func newTag[T byte | uint16 | uint32 | float64](kind uint16, values []T) tag {
	data, _ := binary.Append(nil, order, values) // these types have a fixed size
	return tag{kind, uint32(len(values)), data}
}

func (f TIFF) chunk(left, top, width, height int) []byte {
	data := make([]byte, 4*width*height)
	for y := range min(height, f.Rows-top) {
		row := data[4*width*y:][:4*width]
		for x := range min(width, f.Cols-left) {
			bits := math.Float32bits(float32(f.Value(left+x, top+y)))
			if f.Tile == 0 {
				order.PutUint32(row[4*x:], bits)
				continue
			}
			for plane := range 4 {
				row[plane*width+x] = byte(bits >> (24 - 8*plane))
			}
		}
		for i := len(row) - 1; f.Tile > 0 && i > 0; i-- {
			row[i] -= row[i-1]
		}
	}
	if f.Tile == 0 {
		return data
	}
	var packed bytes.Buffer
	z, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed) // the level is valid
	_, _ = z.Write(data)                                 // a buffer does not fail
	z.Close()
	return packed.Bytes()
}
