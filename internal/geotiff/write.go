package geotiff

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"

	"github.com/klauspost/compress/zlib"
)

// stripRows is the rows of a strip that Encode writes.
const stripRows = 16

// Raster is one band in WGS84 degrees, whose pixels are areas.
type Raster struct {
	West, South, East, North float64
	Cols, Rows               int
	// Values run row by row from the north-west. NaN is no data.
	Values []float32
	// Unit and Description say what the values are.
	Unit, Description string
}

// Encode returns the raster as a GeoTIFF of deflated float32 strips.
func (r Raster) Encode() ([]byte, error) {
	w := writer{order: binary.LittleEndian}
	w.file.WriteString("II*\x00....")
	var offsets, sizes []uint32
	z := zlib.NewWriter(nil)
	for top := 0; top < r.Rows; top += stripRows {
		start := w.file.Len()
		z.Reset(&w.file)
		if err := binary.Write(z, w.order, r.Values[top*r.Cols:min(top+stripRows, r.Rows)*r.Cols]); err != nil {
			return nil, err
		}
		if err := z.Close(); err != nil {
			return nil, err
		}
		offsets, sizes = append(offsets, uint32(start)), append(sizes, uint32(w.file.Len()-start))
	}
	metadata := bytes.NewBufferString(`<GDALMetadata>`)
	for _, item := range [][3]string{{"DESCRIPTION", "description", r.Description}, {"UNITTYPE", "unittype", r.Unit}} {
		metadata.WriteString(`<Item name="` + item[0] + `" sample="0" role="` + item[1] + `">`)
		xml.Escape(metadata, []byte(item[2]))
		metadata.WriteString(`</Item>`)
	}
	const blackIsZero, modelGeographic, pixelIsArea = 1, 2, 1
	// Tags must come in rising order.
	addTag(&w, tagWidth, typeLong, uint32(r.Cols))
	addTag(&w, tagHeight, typeLong, uint32(r.Rows))
	addTag[uint16](&w, tagBitsPerSample, typeShort, 32)
	addTag[uint16](&w, tagCompression, typeShort, compressionDeflate)
	addTag[uint16](&w, tagPhotometric, typeShort, blackIsZero)
	addTag(&w, tagStripOffsets, typeLong, offsets...)
	addTag[uint16](&w, tagSamplesPerPixel, typeShort, 1)
	addTag[uint16](&w, tagRowsPerStrip, typeShort, stripRows)
	addTag(&w, tagStripByteCounts, typeLong, sizes...)
	addTag[uint16](&w, tagSampleFormat, typeShort, formatFloat)
	addTag(&w, tagPixelScale, typeDouble, (r.East-r.West)/float64(r.Cols), (r.North-r.South)/float64(r.Rows), 0)
	addTag(&w, tagTiepoint, typeDouble, 0, 0, 0, r.West, r.North, 0)
	addTag[uint16](&w, tagGeoKeys, typeShort, 1, 1, 0, 3, keyModelType, 0, 1, modelGeographic, keyRasterType, 0, 1, pixelIsArea, keyGeographic, 0, 1, epsgWGS84)
	addTag(&w, tagGDALMetadata, typeASCII, []byte(metadata.String()+"</GDALMetadata>\x00")...)
	addTag(&w, tagGDALNoData, typeASCII, []byte("nan\x00")...)
	return w.finish(), nil
}

// writer builds a TIFF whose directory comes last.
type writer struct {
	order   binary.ByteOrder
	file    bytes.Buffer
	entries [][12]byte
}

// offset returns the file's length, which it first makes even as TIFF asks.
func (w *writer) offset() uint32 {
	w.file.Write(make([]byte, w.file.Len()%2))
	return uint32(w.file.Len())
}

func addTag[T byte | uint16 | uint32 | float64](w *writer, tag, kind uint16, values ...T) {
	var entry [12]byte
	w.order.PutUint16(entry[:], tag)
	w.order.PutUint16(entry[2:], kind)
	w.order.PutUint32(entry[4:], uint32(len(values)))
	if data, _ := binary.Append(nil, w.order, values); len(data) <= 4 { // these types have a fixed size
		copy(entry[8:], data)
	} else {
		w.order.PutUint32(entry[8:], w.offset())
		w.file.Write(data)
	}
	w.entries = append(w.entries, entry)
}

func (w *writer) finish() []byte {
	directory := w.offset()
	file := append(w.file.Bytes(), 0, 0)
	w.order.PutUint32(file[4:], directory)
	w.order.PutUint16(file[directory:], uint16(len(w.entries)))
	for _, entry := range w.entries {
		file = append(file, entry[:]...)
	}
	return append(file, 0, 0, 0, 0)
}
