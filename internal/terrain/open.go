package terrain

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/cellpath/cellpath/internal/geotiff"
)

// maxEntries bounds the files and folders that are looked at under one path.
const maxEntries = 200_000

const formats = "SRTM .hgt, also as .zip or .gz, and GeoTIFF"

var (
	elevationName = regexp.MustCompile(`(?i)\.(hgt|hgt\.gz|zip|tiff?)$`)
	// auxiliaryName matches the masks, error maps and previews that come with
	// Copernicus, ASTER and ALOS tiles. Some would pass for heights.
	auxiliaryName = regexp.MustCompile(`(?i)_(EDM|FLM|HEM|WBM|ACM|SRC|QL|NUM|MSK|STK)\.tiff?$`)
)

// Open reads the headers of elevation files, and of those in folders and their
// subfolders. Among files that are equally fine, the first one named counts. A file
// in a folder that cannot be used is left out, and listed in the Summary.
func Open(ctx context.Context, paths []string) (*Model, error) {
	var grids []*grid
	var summary Summary
	for _, path := range paths {
		before := summary
		err := Walk(ctx, path, func(name string, info fs.FileInfo, err error) error {
			var found []*grid
			if err == nil {
				found, err = openFile(name, info)
			}
			switch {
			case err == nil:
				grids = append(grids, found...)
				summary.Files++
			case name == path:
				return fileError(name, err)
			case !errors.Is(err, errNoTiles):
				summary.Skipped = append(summary.Skipped, fileError(name, err))
			}
			return nil
		})
		switch {
		case err != nil:
			return nil, err
		case summary.Files > before.Files:
		case len(summary.Skipped) > len(before.Skipped):
			return nil, summary.Skipped[len(before.Skipped)]
		default:
			return nil, fmt.Errorf("terrain folder %s holds no elevation file (%s)", path, formats)
		}
	}
	if len(grids) == 0 {
		return nil, errors.New("no terrain file was named")
	}
	return newModel(grids, summary), nil
}

// Walk visits the files that Open would try for a path, and those that it cannot
// reach, with the reason. It follows links, and stops at visit's first error.
func Walk(ctx context.Context, root string, visit func(path string, info fs.FileInfo, err error) error) error {
	seen, count := map[string]bool{}, 0
	var walk func(path string) error
	walk = func(path string) error {
		if count++; count > maxEntries {
			return fmt.Errorf("terrain folder %s holds more than %d files", root, maxEntries)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		info, err := os.Stat(path)
		if err != nil || !info.IsDir() {
			if path == root || elevationName.MatchString(path) && !auxiliaryName.MatchString(path) {
				return visit(path, info, err)
			}
			return nil
		}
		target, _ := filepath.EvalSymlinks(path) // Stat has just followed it
		if seen[target] {
			return nil
		}
		seen[target] = true
		entries, err := os.ReadDir(path)
		if err != nil {
			return visit(path, info, err)
		}
		for _, e := range entries {
			if name := e.Name(); !strings.HasPrefix(name, ".") && name != "lost+found" {
				if err := walk(filepath.Join(path, name)); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return walk(root)
}

func openFile(path string, info fs.FileInfo) (grids []*grid, err error) {
	if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	var rasters []*raster
	s := stored(path, info)
	err = s.use(func(f *os.File) error {
		rasters, err = openRasters(s, f)
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, r := range rasters {
		found, err := newGrids(r)
		if err != nil {
			return nil, err
		}
		grids = append(grids, found...)
	}
	return grids, nil
}

// openRasters goes by a file's first bytes, since browsers unpack downloads without renaming them.
func openRasters(s storedFile, f *os.File) ([]*raster, error) {
	var start [16]byte
	n, _ := f.ReadAt(start[:], 0) // a short file matches nothing
	switch head, name := strings.ToLower(string(start[:n])), strings.ToLower(filepath.Base(s.path)); {
	case strings.HasPrefix(head, "pk"):
		return openZip(s, f)
	case start[0] == 0x1f && start[1] == 0x8b && start[2] == 8:
		if isTIFF(strings.TrimSuffix(name, ".gz")) || strings.Contains(name, ".tar") {
			return nil, errors.New("only .hgt tiles are read compressed: unpack it")
		}
		return openGzip(s, f)
	case strings.Contains(head, "<!doctype") || strings.Contains(head, "<html") || strings.Contains(head, "<?xml"):
		return nil, errors.New("it holds a web page or XML, as when a download needs a login or its address is wrong")
	case strings.Contains(name, ".hgt") && !isTIFF(name):
		return openHGT(s)
	}
	rasters, err := openTIFF(s, f)
	if errors.Is(err, geotiff.ErrNotTIFF) {
		err = fmt.Errorf("it is not in a format that is read (%s): convert it with `gdal_translate FILE new.tif`", formats)
	}
	return rasters, err
}
