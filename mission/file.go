package mission

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/textfile"
)

// The limits on mission files.
const (
	// MaxFileSize is in bytes, after decompression.
	MaxFileSize = 16 << 20
	// MaxItems is as many as MAVLink can number beside home. It also bounds each
	// list in a fence, and the rally points.
	MaxItems = 65534
)

var errTooMany = fmt.Errorf("more than the limit of %d items", MaxItems)

// Format is a kind of mission file.
type Format uint8

// The formats. GeoJSON is only written: it is a picture of the mission.
const (
	FormatPlan Format = iota + 1 // QGroundControl's .plan
	FormatWPL                    // QGC WPL 110, as Mission Planner and MAVProxy use
	FormatGeoJSON
)

// String returns the format's name.
func (f Format) String() string {
	switch f {
	case FormatPlan:
		return ".plan"
	case FormatWPL:
		return "WPL"
	case FormatGeoJSON:
		return "GeoJSON"
	}
	return fmt.Sprintf("format %d", uint8(f))
}

// FormatOf returns the format that a path's extension asks for: .plan;
// .waypoints, .txt or .wpl; or .geojson.
func FormatOf(path string) (Format, bool) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".plan":
		return FormatPlan, true
	case ".waypoints", ".txt", ".wpl":
		return FormatWPL, true
	case ".geojson":
		return FormatGeoJSON, true
	}
	return 0, false
}

// ReadFile reads a mission as Parse does. The file may be gzipped or zipped.
func ReadFile(path string) (*Mission, error) {
	data, err := textfile.Read(path, MaxFileSize, ".plan", ".waypoints", ".wpl", ".txt")
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads a QGroundControl .plan or a QGC WPL 110 or 120 file, told apart by
// their content, in any usual encoding. Errors start with name.
//
// Surveys, corridor scans and landing patterns are expanded into items. Other
// complex items are kept apart: see Uploadable. The rows of a WPL fence or rally
// file become Items too: see FenceFromItems.
func Parse(name string, data []byte) (*Mission, error) {
	m, err := parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", textfile.Printable(name), err)
	}
	return m, nil
}

func parse(data []byte) (*Mission, error) {
	if len(data) > MaxFileSize {
		return nil, fmt.Errorf("%w of %s", textfile.ErrTooLarge, textfile.Size(MaxFileSize))
	}
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	switch text := bytes.TrimSpace(data); {
	case len(text) == 0:
		return nil, errors.New("the file is empty")
	case text[0] == '{' || text[0] == '[':
		return parsePlan(data)
	}
	return parseWPL(string(data))
}

// Encode returns the mission as a file. Omits tells what the file lacks.
//
// A mission that came from a .plan is written back with all that it was read
// with: exact numbers, complex items and keys that this package does not know.
// Only a complex item whose items have changed becomes simple items. Int frames
// are written as their plain equals, since ground stations misread them.
func (m *Mission) Encode(f Format) ([]byte, error) {
	switch f {
	case FormatPlan:
		return m.encodePlan()
	case FormatWPL:
		return m.encodeWPL()
	case FormatGeoJSON:
		return m.encodeGeoJSON()
	}
	return nil, fmt.Errorf("cannot write %v", f)
}

// Omits tells the user what of the mission a file of format f does not hold.
func (m *Mission) Omits(f Format) []string {
	var notes []string
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	switch f {
	case FormatPlan:
		add(slices.ContainsFunc(m.Fence.KeepIn, func(group []Zone) bool { return len(group) != 1 }),
			"a .plan cannot hold a choice of keep-in zones: such zones are left out")
		add(slices.ContainsFunc(m.Fence.KeepOut, func(z Zone) bool { return len(z.Holes) > 0 }),
			"a .plan cannot hold the holes of keep-out zones: they are filled")
		add(m.bendsComplexItem(), "a survey or landing pattern was changed, so it is written as simple items")
	case FormatWPL:
		add(len(m.Fence.KeepIn)+len(m.Fence.KeepOut) > 0, "a WPL mission cannot hold the fence: write a .plan to keep it")
		add(len(m.Rally) > 0, "a WPL mission cannot hold the rally points: write a .plan to keep them")
	case FormatGeoJSON:
		for _, u := range m.unexpanded() {
			add(true, "the GeoJSON lacks the path of "+u.name)
		}
	}
	return notes
}

// Uploadable returns nil if Items is the whole mission. Otherwise it names each
// complex item that could not be expanded, and so is missing from Items. It also
// refuses a list of fence or rally items.
func (m *Mission) Uploadable() error { return cmp.Or(m.onlyMissionItems(), m.whole()) }

// onlyMissionItems refuses a fence or rally file that was taken for a mission.
func (m *Mission) onlyMissionItems() error {
	for i, it := range m.Items {
		if it.facts().FenceOrRally {
			return fmt.Errorf("%s belongs in a fence or rally list, not in a mission", m.Label(i))
		}
	}
	return nil
}

// whole names the complex items that are missing from Items.
func (m *Mission) whole() error {
	var names []string
	for _, u := range m.unexpanded() {
		names = append(names, u.name)
	}
	if len(names) == 0 {
		return nil
	}
	return fmt.Errorf("the file holds no waypoints for %s: upload the plan with QGroundControl, which works them out, and download it from the vehicle",
		strings.Join(names, ", "))
}
