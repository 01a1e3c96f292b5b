package geotiff

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/internal/testkit/terraintest"
)

// sample has odd sides, so that tiles and strips end part full, and has voids.
func sample() terraintest.TIFF {
	rng := rand.New(rand.NewPCG(1, 1))
	return terraintest.TIFF{
		Cols: 83, Rows: 71, X: 8, Y: 47, StepX: 0.0005, StepY: 0.0003,
		Keys: map[uint16]uint16{keyModelType: 2, keyGeographic: 4326}, Texts: map[uint16]string{tagGDALNoData: "0"},
		Value: func(col, row int) float64 {
			if (col+row)%17 == 0 || col < 40 && row < 40 {
				return 0
			}
			return 3000*rng.Float64() - 400
		},
	}
}

func decode(data []byte) (*Image, []float32, error) {
	r := bytes.NewReader(data)
	m, err := ReadHeader(r, r.Size())
	if err != nil {
		return nil, nil, err
	}
	all := make([]float32, m.Width*m.Height)
	for top := 0; top < m.Height; top += m.ChunkHeight {
		for left := 0; left < m.Width; left += m.ChunkWidth {
			chunk, err := m.Chunk(r, left/m.ChunkWidth, top/m.ChunkHeight)
			if err != nil {
				return nil, nil, err
			}
			for y := top; y < min(m.Height, top+m.ChunkHeight); y++ {
				copy(all[y*m.Width+left:(y+1)*m.Width], chunk[(y-top)*m.ChunkWidth:][:m.ChunkWidth])
			}
		}
	}
	return m, all, nil
}

func decodeFile(t *testing.T, path string) (*Image, []float32) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	m, all, err := decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return m, all
}

func TestRealFilesHaveTheirKnownValues(t *testing.T) {
	for name, want := range map[string]struct {
		code, voids   int
		sum, at, x, y float64
	}{
		"alps-200m-lv95.tif":       {2056, 0, 203659758.18, 1131.315, 2641200, 1164400},
		"canberra-cog-float32.tif": {4326, 0, 273633159, 630, 149.1666667, -35.2333333},
		"canberra-utm55s-lzw.tif":  {32755, 15905, 236477814, 738, 698985, 6099525},
		"zurich-25m-lv95.tif":      {2056, 0, 70843486, 474, 2682575, 1250500},
	} {
		m, all := decodeFile(t, sharedtest.Path(t, "terrain/dem/"+name))
		sum, voids := 0.0, 0
		for _, v := range all {
			if math.IsNaN(float64(v)) {
				voids++
			} else {
				sum += float64(v)
			}
		}
		x, y := m.Transform.Apply(200, 100)
		if at := float64(all[100*m.Width+200]); m.System.Code != want.code || voids != want.voids ||
			math.Abs(sum-want.sum) > 0.01 || math.Abs(at-want.at) > 1e-3 || math.Hypot(x-want.x, y-want.y) > 1e-7 {
			t.Errorf("%s: EPSG:%d, %d voids, sum %f, %g at %f, %f; want %v", name, m.System.Code, voids, sum, at, x, y, want)
		}
	}
}

func gdal(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip("GDAL is not on the PATH")
	}
	var messages bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, &messages)
	}
	return out
}

// GDAL writes each layout, and then says what the file holds and where.
func TestLayoutsReadAsGDALReadsThem(t *testing.T) {
	source := terraintest.Save(t, filepath.Join(t.TempDir(), "source.tif"), sample().Bytes())
	const tiled = " -co TILED=YES -co BLOCKXSIZE=32 -co BLOCKYSIZE=16"
	for _, options := range []string{
		"-of COG -co BLOCKSIZE=32 -co COMPRESS=DEFLATE -co PREDICTOR=YES -mo AREA_OR_POINT=Point",
		"-ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG -co BLOCKYSIZE=7 -a_srs EPSG:32755 -a_ullr 690000 6100000 692490 6097870",
		"-ot Float64 -co COMPRESS=ZSTD -co PREDICTOR=3 -co BIGTIFF=YES -co SPARSE_OK=YES" + tiled,
		"-ot UInt16 -co COMPRESS=PACKBITS -co BIGTIFF=YES -co ENDIANNESS=BIG -a_scale 0.1 -a_offset -20 -a_srs EPSG:3857 -co GEOTIFF_KEYS_FLAVOR=ESRI_PE",
		"-ot Int32 -b 1 -b 1 -co INTERLEAVE=BAND -co COMPRESS=DEFLATE -co PREDICTOR=2" + tiled,
		"-ot UInt16 -b 1 -b mask -co ALPHA=YES -a_nodata none -co COMPRESS=LZW -co PREDICTOR=2",
		"-mask mask -a_nodata none --config GDAL_TIFF_INTERNAL_MASK YES" + tiled,
		"-ot Byte -scale 0 2600 0 7 -co NBITS=3 -a_ullr 8 46 9 47",
	} {
		t.Run(options, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(t.TempDir(), "file.tif")
			gdal(t, "gdal_translate", append(strings.Fields(options), source, path)...)
			compareWithGDAL(t, path)
		})
	}
}

func TestValuesThatLibtiffGarblesAreRefused(t *testing.T) {
	source, path := terraintest.Save(t, filepath.Join(t.TempDir(), "source.tif"), sample().Bytes()), filepath.Join(t.TempDir(), "file.tif")
	gdal(t, "gdal_translate", "-co", "COMPRESS=LZW", "-co", "PREDICTOR=3", "-co", "ENDIANNESS=BIG", source, path)
	data, _ := os.ReadFile(path)
	_, want := decodeFile(t, source)
	if _, got, err := decode(data); err == nil && got[len(got)-1] != want[len(want)-1] || err != nil && !strings.Contains(err.Error(), "garbled") {
		t.Errorf("neither read rightly nor refused: %v", err)
	}
}

func compareWithGDAL(t *testing.T, path string) {
	raw := filepath.Join(t.TempDir(), "raw")
	gdal(t, "gdal_translate", "-of", "ENVI", "-co", "INTERLEAVE=BSQ", "-ot", "Float32", "-unscale", "-b", "1", "-b", "mask", path, raw)
	m, got := decodeFile(t, path)
	data, _ := os.ReadFile(raw)
	want := make([]float32, 2*len(got))
	if _, err := binary.Decode(data, binary.NativeEndian, want); err != nil {
		t.Fatal(err)
	}
	for i, v := range got {
		if known := want[len(got)+i] != 0; known == math.IsNaN(float64(v)) || known && math.Abs(float64(v-want[i])) > 1e-3 {
			t.Fatalf("sample %d is %g; want %g, known %v", i, v, want[i], known)
		}
	}
	var info struct{ GeoTransform [6]float64 }
	if err := json.Unmarshal(gdal(t, "gdalinfo", "-json", path), &info); err != nil {
		t.Fatal(err)
	}
	g := info.GeoTransform
	if col, row := m.Transform.Invert(g[0]+50*g[1]+60*g[2], g[3]+50*g[4]+60*g[5]); math.Hypot(col-49.5, row-59.5) > 1e-6 {
		t.Errorf("the corner of pixel 50, 60 is at %g, %g", col, row)
	}
}

func TestBadFilesSayWhatIsWrong(t *testing.T) {
	numbers := func(tags map[uint16][]uint32) func(*terraintest.TIFF) {
		return func(f *terraintest.TIFF) { f.Numbers = tags }
	}
	keys := func(keys map[uint16]uint16) func(*terraintest.TIFF) {
		return func(f *terraintest.TIFF) { f.Keys = keys }
	}
	for want, change := range map[string]func(*terraintest.TIFF){
		"limit is 4194304 a side":    numbers(map[uint16][]uint32{tagWidth: {1 << 31}}),
		"limit of 64 MiB":            numbers(map[uint16][]uint32{tagTileWidth: {1 << 16}, tagTileLength: {1 << 16}}),
		"too many for its width":     numbers(map[uint16][]uint32{tagTileWidth: {1 << 21}, tagTileLength: {1}, tagSamplesPerPixel: {200}}),
		"has no size":                numbers(map[uint16][]uint32{tagHeight: {0}}),
		"too few strips or tiles":    numbers(map[uint16][]uint32{tagHeight: {4000}}),
		"(LERC) is not supported":    numbers(map[uint16][]uint32{tagCompression: {34887}}),
		"(16 bits, format 3)":        numbers(map[uint16][]uint32{tagBitsPerSample: {16}}),
		"stored in reverse":          numbers(map[uint16][]uint32{tagOrientation: {4}}),
		"more than its size":         numbers(map[uint16][]uint32{tagWidth: {16}, tagHeight: {16}, tagTileWidth: {16}, tagTileLength: {16}}),
		"would fit EPSG:4326":        keys(nil),
		"EPSG:27700 is not":          keys(map[uint16]uint16{keyModelType: 1, keyProjected: 27700}),
		"EPSG:4326 is not supported": keys(map[uint16]uint16{keyModelType: 1, keyProjected: 4326}),
		"has no EPSG code":           keys(map[uint16]uint16{keyModelType: 1, keyGeographic: 4326, keyProjected: userDefined}),
		"no EPSG code: convert":      func(f *terraintest.TIFF) { f.Texts[tagGeoText] = `ESRI PE String = PROJCS["Albers"]` },
		"neither metres nor degrees": keys(map[uint16]uint16{keyModelType: 1, keyProjected: 32632, keyLinearUnits: unitFoot}),
		"no size or no place":        func(f *terraintest.TIFF) { f.StepX = math.NaN() },
		"is not a number":            func(f *terraintest.TIFF) { f.Texts[tagGDALNoData] = "none" },
		"scale and offset":           func(f *terraintest.TIFF) { f.Texts[tagGDALMetadata] = `<M><Item role="scale">0</Item></M>` },
	} {
		f := sample()
		f.Tile = 32
		change(&f)
		if _, _, err := decode(f.Bytes()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDamageIsNeverReadAsHeights(t *testing.T) {
	f := sample()
	f.Tile = 32
	data := f.Bytes()
	for n := 0; n < len(data); n += 97 {
		if _, _, err := decode(data[:n]); err == nil {
			t.Errorf("the first %d of %d bytes were taken for the file", n, len(data))
		}
	}
	data[len(data)/2] ^= 1
	if _, _, err := decode(data); err == nil || !strings.Contains(err.Error(), "damaged at row 32, column") {
		t.Errorf("with one bit changed: %v", err)
	}
}

func TestALongPlainStripIsReadInParts(t *testing.T) {
	f := sample()
	f.Cols, f.Rows, f.Value = 1000, 301, func(col, row int) float64 { return float64(1 + col + 1000*row) }
	m, all, err := decode(f.Bytes())
	if err != nil || m.ChunkHeight > 100 {
		t.Fatal(err, m)
	}
	for i, v := range all {
		if v != float32(i+1) {
			t.Fatalf("sample %d is %g", i, v)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, tile := range []int{0, 4} {
		for _, compression := range []uint32{compressionNone, compressionLZW, compressionDeflate, compressionPackBits, compressionZstd} {
			file := sample()
			file.Cols, file.Rows, file.Tile = 6, 5, tile
			file.Numbers = map[uint16][]uint32{tagCompression: {compression}, tagSamplesPerPixel: {1}, tagExtraSamples: {2}, tagPlanarConfig: {1}, tagRowsPerStrip: {5}}
			f.Add(file.Bytes())
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		r := bytes.NewReader(data)
		m, err := ReadHeader(r, r.Size())
		if err != nil || m.ChunkWidth*m.ChunkHeight > 1<<16 {
			return
		}
		if chunk, err := m.Chunk(r, (m.Width-1)/m.ChunkWidth, (m.Height-1)/m.ChunkHeight); err == nil && len(chunk) != m.ChunkWidth*m.ChunkHeight {
			t.Errorf("a chunk of %d by %d has %d samples", m.ChunkWidth, m.ChunkHeight, len(chunk))
		}
	})
}
