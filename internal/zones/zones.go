// Package zones reads keep-in and no-fly areas from GeoJSON, KML, ED-269,
// ED-318, WPL, .plan and .fen files, which it tells apart by content.
//
// Whatever could be a restriction becomes a zone, a finding or an error. Zones
// hold at every height and at all times.
package zones

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/mission"
)

// Limits on one file. The size holds after decompression.
const (
	maxBytes    = 32 << 20
	maxZones    = 100_000
	maxVertices = 1_000_000
	maxHoles    = 1000
	maxNesting  = 64
)

var (
	errTooManyZones    = fmt.Errorf("more than the limit of %d zones", maxZones)
	errTooManyVertices = fmt.Errorf("more than the limit of %d vertices", maxVertices)
)

// ReadKeepIn reads a file of areas to stay inside. They form one group: being
// in any of them is enough. A file that marks its zones as keep-in or keep-out
// keeps those meanings, and is refused if it has no keep-in zone.
//
// If planar is set, coordinates are metres, with x in Lon and y in Lat. The
// findings say what was assumed or left out. They and errors name the file.
func ReadKeepIn(path string, planar bool) (mission.Fence, finding.List, error) {
	return (&reader{path: path, planar: planar, keepIn: true}).read()
}

// ReadNoFly is like ReadKeepIn, for a file of areas to stay out of.
func ReadNoFly(path string, planar bool) (mission.Fence, finding.List, error) {
	return (&reader{path: path, planar: planar}).read()
}

// reader gathers the zones of one file.
type reader struct {
	path           string
	keepIn, planar bool
	// areas take their meaning from keepIn, while marked zones have their own.
	areas  []mission.Zone
	marked mission.Fence
	// entries, vertices and skipped shapes are counted as they are read.
	entries, vertices, skipped int
	// unrestricted is set once a zone is left out for restricting nothing.
	unrestricted bool
	notes        notebook
}

func (r *reader) read() (mission.Fence, finding.List, error) {
	data, err := textfile.Read(r.path, maxBytes, ".kml", ".geojson", ".json")
	if err != nil {
		return mission.Fence{}, nil, err
	}
	name := textfile.Printable(r.path)
	fence, err := r.parse(data)
	if err != nil {
		return mission.Fence{}, nil, fmt.Errorf("%s: %w", name, err)
	}
	return fence, r.notes.findings(name), nil
}

func (r *reader) parse(data []byte) (mission.Fence, error) {
	data = bytes.TrimRight(data, "\x00\x1a")
	var err error
	switch text := bytes.TrimSpace(data); {
	case len(text) == 0:
		err = errors.New("is empty")
	case text[0] == '{' || text[0] == '[':
		err = r.parseJSON(data)
	case text[0] == '<':
		err = r.parseKML(data)
	case bytes.Contains(bytes.ToUpper(text[:min(len(text), 1024)]), []byte("QGC WPL")):
		err = r.parseMission(data)
	default:
		err = r.parseList(data)
	}
	if err != nil {
		return mission.Fence{}, err
	}
	return r.fence()
}

// fence gives the areas their meaning, and checks that the file has something
// of the kind that was asked for.
func (r *reader) fence() (mission.Fence, error) {
	f := r.marked
	if !r.keepIn {
		f.KeepOut = append(f.KeepOut, r.areas...)
	} else if len(r.areas) > 0 {
		f.KeepIn = append(f.KeepIn, r.areas)
	}
	in, out := len(f.KeepIn) > 0, len(f.KeepOut) > 0
	switch {
	case in && out:
		r.notes.add(noteMarked, "")
	case r.keepIn && out:
		return f, errors.New("its zones are all marked as places to stay out of: give it as --no-fly, not --fence")
	case !r.keepIn && in:
		return f, errors.New("its zones are all marked as places to stay inside: give it as --fence, not --no-fly")
	case !in && !out && (r.keepIn || !r.unrestricted):
		return f, errors.New("holds no polygon or circle to use" + r.notes.summary())
	}
	return f, nil
}

// unusable handles a shape that bounds no area, but may be meant to. Leaving it
// out can only shrink a keep-in area, but could open forbidden ground.
func (r *reader) unusable(what, name string) error {
	if !r.keepIn {
		return fmt.Errorf("%s bounds no area: draw it as a polygon, or remove it", what)
	}
	r.skipped++
	r.notes.add(finding.NewUnchecked("zone-not-enforced", "a shape in a keep-in file is left out", what+" bounds no area, and is left out"), name)
	return nil
}
