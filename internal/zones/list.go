package zones

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/paulmach/orb"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/textfile"
)

// parseList reads one polygon from lines of "LAT LON". In an ArduPilot .fen
// file the first line is the return point. Where the ring closes tells that
// from a plain list of vertices.
func (r *reader) parseList(data []byte) error {
	ring, err := r.listedPoints(string(data))
	if err != nil {
		return err
	}
	if len(ring) < 3 {
		return fmt.Errorf("is not GeoJSON or KML, and lists %d positions: too few for a polygon", len(ring))
	}
	switch last := ring[len(ring)-1]; {
	case last == ring[1]:
		ring = ring[1:]
	case last == ring[0]:
	case strings.EqualFold(filepath.Ext(r.path), ".poly"):
	default:
		return errors.New("the ring is not closed, so the file may be cut short, and its first line may be a return point or a vertex: repeat the first vertex as the last line")
	}
	return r.addEntry(entry{name: filepath.Base(r.path), shapes: []shape{{kind: polygonShape, rings: orb.Polygon{ring}}}})
}

func (r *reader) listedPoints(text string) (orb.Ring, error) {
	var ring orb.Ring
	number := 0
	for row := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)) {
		number++
		row, _, _ = strings.Cut(row, "#")
		if row = strings.Trim(strings.TrimSpace(row), ",;"); strings.TrimSpace(row) == "" {
			continue
		}
		p, ok := parsePair(row)
		switch {
		case !ok && len(ring) == 0 && number <= 5 && !strings.ContainsFunc(row, unicode.IsDigit):
			if strings.HasPrefix(strings.ToLower(strings.TrimLeft(row, `"`)), "lon") {
				return nil, fmt.Errorf("line %d: the longitude comes first, but a list has the latitude first", number)
			}
			continue // a title or header
		case !ok && len(ring) == 0:
			return nil, fmt.Errorf("is not GeoJSON, KML, ED-269, ED-318, WPL, .plan or .fen: line %d is %s", number, textfile.Quote(row))
		case !ok:
			return nil, fmt.Errorf("line %d: %s is not a latitude and a longitude", number, textfile.Quote(row))
		case len(ring) > maxVertices:
			return nil, errTooManyVertices
		case !r.planar:
			p[0], p[1] = p[1], p[0]
		}
		if _, err := r.toDegrees(p, nil); err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		ring = append(ring, p)
	}
	return ring, nil
}

// parsePair reads two numbers. Commas are decimal if something else parts them.
func parsePair(row string) (p orb.Point, ok bool) {
	if len(row) > 200 {
		return p, false
	}
	fields := strings.FieldsFunc(row, func(r rune) bool { return unicode.IsSpace(r) || r == ';' })
	if len(fields) != 2 {
		fields = strings.Split(row, ",")
	}
	if len(fields) != 2 {
		return p, false
	}
	for i, field := range fields {
		var err error
		field = strings.TrimFunc(field, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == '"' })
		if p[i], err = quantity.Parse(field, quantity.NeverGrouped); err != nil {
			return p, false
		}
	}
	return p, true
}
