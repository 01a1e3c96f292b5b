package terrain

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geotiff"
	"github.com/cellpath/cellpath/internal/textfile"
)

const (
	// hgtChunkRows is the rows of an .hgt tile that are decoded together.
	hgtChunkRows = 32
	// maxArchive bounds the members of a zip file.
	maxArchive = 4096
)

var tilePattern = regexp.MustCompile(`(?i)(?:^|[^a-z])([NS])(\d\d)_?([EW])(\d\d\d)(?:\D|$)`)

// tileName names the one-degree tile that holds p by its south-west corner, as N47 and E008.
func tileName(p geo.Position) (lat, lon string) {
	name := func(degrees float64, digits int, positive, negative string) string {
		if degrees < 0 {
			positive = negative
		}
		return fmt.Sprintf("%s%0*.0f", positive, digits, math.Abs(degrees))
	}
	return name(min(math.Floor(p.Lat), 89), 2, "N", "S"), name(math.Mod(math.Floor(p.Lon)+540, 360)-180, 3, "E", "W")
}

func tileCorner(name string) (corner geo.Position, ok bool) {
	m := tilePattern.FindStringSubmatch(name)
	if m == nil {
		return corner, false
	}
	signs := strings.NewReplacer("N", "", "S", "-", "E", "", "W", "-")
	corner.Lat, _ = strconv.ParseFloat(signs.Replace(strings.ToUpper(m[1]))+m[2], 64) // the pattern admits only digits
	corner.Lon, _ = strconv.ParseFloat(signs.Replace(strings.ToUpper(m[3]))+m[4], 64)
	return corner, corner.Valid() && corner.Lat < 90
}

// newHGT describes a tile from its bytes, and from the first of names that says where it lies.
func newHGT(name string, size uint64, names ...string) (*raster, error) {
	side := map[uint64]int{2 * 1201 * 1201: 1201, 2 * 3601 * 3601: 3601}[size]
	if side == 0 {
		return nil, fmt.Errorf("it has %d bytes, but an .hgt tile has 2884802 (3 arc-seconds) or 25934402 (1 arc-second): download it again", size)
	}
	for _, n := range names {
		if corner, ok := tileCorner(n); ok {
			step := 1 / float64(side-1)
			return &raster{
				name: name, cols: side, rows: side, chunkCols: side, chunkRows: hgtChunkRows,
				transform: geotiff.Transform{X: corner.Lon, XPerCol: step, Y: corner.Lat + 1, YPerRow: -step},
			}, nil
		}
	}
	return nil, errors.New("only its name says where an .hgt tile lies: name it for its south-west corner, such as N47E008.hgt")
}

func openHGT(s storedFile) ([]*raster, error) {
	r, err := newHGT(s.path, uint64(s.size), filepath.Base(s.path))
	if err != nil {
		return nil, err
	}
	r.read = func(_ *Model, _, row int) ([]float32, error) {
		heights := make([]float32, min(hgtChunkRows, r.rows-row*hgtChunkRows)*r.cols)
		data := make([]byte, 2*len(heights))
		err := s.use(func(f *os.File) error {
			_, err := f.ReadAt(data, int64(2*row*hgtChunkRows*r.cols))
			return err
		})
		for i := range heights {
			heights[i] = float32(int16(binary.BigEndian.Uint16(data[2*i:])))
		}
		return heights, err
	}
	return []*raster{r}, nil
}

func openGzip(s storedFile, f *os.File) ([]*raster, error) {
	z, err := gzip.NewReader(f)
	var size [4]byte // of the contents, which gzip puts last
	if err == nil {
		_, err = f.ReadAt(size[:], s.size-4)
	}
	if err != nil {
		return nil, damaged(err)
	}
	r, err := newHGT(s.path, uint64(binary.LittleEndian.Uint32(size[:])), filepath.Base(s.path), z.Name)
	if err != nil {
		return nil, err
	}
	r.readCompressed(s, func(f *os.File) (io.Reader, error) { return gzip.NewReader(f) })
	return []*raster{r}, nil
}

// errNoTiles is for a zip file that has nothing to do with terrain.
var errNoTiles = errors.New("the archive holds no .hgt tile")

func openZip(s storedFile, f *os.File) ([]*raster, error) {
	archive, err := zip.NewReader(f, s.size)
	if err != nil {
		return nil, damaged(err)
	}
	var rasters []*raster
	none := errNoTiles
	for i, member := range archive.File {
		base := path.Base(strings.ReplaceAll(member.Name, `\`, "/"))
		if isTIFF(base) {
			none = errors.New("a GeoTIFF is not read from an archive: unzip it")
		}
		if strings.HasPrefix(base, ".") || !strings.EqualFold(path.Ext(base), ".hgt") {
			continue
		}
		if len(archive.File) > maxArchive {
			return nil, fmt.Errorf("the archive has %d members, and the limit is %d", len(archive.File), maxArchive)
		}
		r, err := newHGT(s.path, member.UncompressedSize64, base, filepath.Base(s.path))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", textfile.Quote(base), err)
		}
		r.readCompressed(s, func(f *os.File) (io.Reader, error) {
			archive, err := zip.NewReader(f, s.size)
			if err != nil || i >= len(archive.File) {
				return nil, cmp.Or(err, zip.ErrFormat)
			}
			archive.RegisterDecompressor(zip.Deflate, flate.NewReader)
			return archive.File[i].Open()
		})
		rasters = append(rasters, r)
	}
	if len(rasters) == 0 {
		return nil, none
	}
	return rasters, nil
}

func damaged(err error) error { return fmt.Errorf("the file is damaged or cut short (%w)", err) }

// readCompressed has r read a tile that can only be unpacked from its start. The
// cache keeps all of it in parts, as Huffman-coded differences between neighbours.
func (r *raster) readCompressed(s storedFile, open func(*os.File) (io.Reader, error)) {
	load := func() (c chunk, err error) {
		err = s.use(func(f *os.File) error {
			stream, err := open(f)
			if err == nil {
				c.packed, err = pack(bufio.NewReader(stream), r.cols)
			}
			if err != nil {
				return damaged(err)
			}
			return nil
		})
		return c, err
	}
	r.read = func(m *Model, _, row int) ([]float32, error) {
		tile, err := m.chunks.Get(chunkKey{raster: r, col: -1}, load)
		if err != nil {
			return nil, err
		}
		differences := bytes.NewBuffer(make([]byte, 0, 2*hgtChunkRows*r.cols))
		if _, err := io.Copy(differences, flate.NewReader(bytes.NewReader(tile.packed[row]))); err != nil {
			return nil, err
		}
		heights, height := make([]float32, 0, hgtChunkRows*r.cols), int64(0)
		for data := differences.Bytes(); len(data) > 0; {
			difference, n := binary.Varint(data)
			height += difference
			heights, data = append(heights, float32(height)), data[n:]
		}
		return heights, nil
	}
}

func pack(stream *bufio.Reader, side int) (packed [][]byte, err error) {
	var out []byte
	var coded bytes.Buffer
	coder, err := flate.NewWriter(&coded, flate.HuffmanOnly)
	if err != nil {
		return nil, err
	}
	buffer := make([]byte, 2*hgtChunkRows*side)
	for row := 0; row < side; row += hgtChunkRows {
		data, last := buffer[:2*min(hgtChunkRows, side-row)*side], int64(0)
		if _, err := io.ReadFull(stream, data); err != nil {
			return nil, err
		}
		for out = out[:0]; len(data) > 0; data = data[2:] {
			height := int64(int16(binary.BigEndian.Uint16(data)))
			out, last = binary.AppendVarint(out, height-last), height
		}
		coded.Reset()
		coder.Reset(&coded)
		_, _ = coder.Write(out) // a buffer does not fail
		coder.Close()
		packed = append(packed, slices.Clone(coded.Bytes()))
	}
	if _, err := stream.ReadByte(); !errors.Is(err, io.EOF) { // reaching the end checks the checksum
		return nil, cmp.Or(err, errors.New("it unpacks to more than a tile"))
	}
	return packed, nil
}
