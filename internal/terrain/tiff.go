package terrain

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/cellpath/cellpath/internal/geotiff"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

func isTIFF(name string) bool {
	ext := strings.ToLower(filepath.Ext(name))
	return ext == ".tif" || ext == ".tiff"
}

func openTIFF(s storedFile, f *os.File) ([]*raster, error) {
	image, err := geotiff.ReadHeader(f, s.size)
	if err != nil {
		return nil, err
	}
	metres := metresPer(image.Unit)
	switch {
	case image.Bands > 1:
		return nil, fmt.Errorf("it has %d bands, like a picture: if one holds heights, take it out with `gdal_translate -b N FILE new.tif`", image.Bands)
	case image.Picture:
		return nil, errors.New("it holds bytes, like a picture of shaded relief: if they are heights, convert it with `gdal_translate -ot Int16 FILE new.tif`")
	case image.Ellipsoidal:
		return nil, errors.New("its heights are above the ellipsoid, not the sea: convert it with `gdalwarp -t_srs EPSG:4326+3855 FILE new.tif`")
	case metres == 0:
		return nil, fmt.Errorf("its values are in %s, which is not a unit of height", textfile.Quote(image.Unit))
	}
	return []*raster{{
		name: s.path, cols: image.Width, rows: image.Height, chunkCols: image.ChunkWidth, chunkRows: image.ChunkHeight,
		system: image.System, transform: image.Transform,
		read: func(_ *Model, col, row int) (heights []float32, err error) {
			err = s.use(func(f *os.File) error {
				heights, err = image.Chunk(f, col, row)
				return err
			})
			for i, h := range heights {
				heights[i] = float32(float64(h) * metres)
			}
			return heights, err
		},
	}}, nil
}

// metresPer returns the size of a unit, or 0 if it is no length.
func metresPer(unit string) float64 {
	switch strings.TrimSuffix(words.Squash(unit), "s") {
	case "", "m", "metre", "meter", "masl", "unknown", "unspecified":
		return 1
	case "dm", "decimetre", "decimeter":
		return 0.1
	case "cm", "centimetre", "centimeter":
		return 0.01
	case "mm", "millimetre", "millimeter":
		return 0.001
	case "ft", "foot", "feet", "internationalfoot":
		return 0.3048
	case "ussurveyfoot", "ussurveyfeet", "ftu", "usft", "footu":
		return 1200.0 / 3937
	}
	return 0
}
