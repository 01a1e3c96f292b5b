package zones

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/textfile"
)

// object is any JSON object of a GeoJSON, ED-269 or ED-318 file. Publishers mix
// the three, and a plain GeoJSON decoder would drop the members that make a
// point a circle.
type object struct {
	Type     string
	FileType string // of a QGroundControl file
	CRS      json.RawMessage

	// Collections.
	Features, UASZoneList, Geometries json.RawMessage

	// A feature or zone.
	Geometry, Properties          json.RawMessage
	Name, Identifier              json.RawMessage
	Restriction                   string
	Applicability                 json.RawMessage
	HorizontalProjection          json.RawMessage
	UOMDimensions                 string
	Layer, LowerLimit, UpperLimit json.RawMessage

	// A shape.
	Coordinates, Center json.RawMessage
	Radius              *number
	Extent              json.RawMessage
}

// scope is what an object inherits from those around it.
type scope struct {
	entry
	// unit is that of an ED-269 volume.
	unit  string
	depth int
}

// parseJSON reads one JSON value, or several in a row as in GeoJSON Lines.
func (r *reader) parseJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	for {
		var value json.RawMessage
		err := decoder.Decode(&value)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return fmt.Errorf("%s: bad JSON: %s", textfile.Place(data, syntax.Offset-1), textfile.Printable(err.Error()))
		}
		if err != nil {
			return errors.New("the JSON ends early: is the file cut short?")
		}
		if err := r.walk(value, scope{}); err != nil {
			return err
		}
	}
}

// walk reads an object or a list of them.
func (r *reader) walk(value json.RawMessage, s scope) error {
	if s.depth++; s.depth > maxNesting {
		return fmt.Errorf("nested deeper than the limit of %d", maxNesting)
	}
	if value[0] == '[' {
		return r.walkList(value, s)
	}
	var o object
	if err := json.Unmarshal(value, &o); err != nil {
		return explain(err)
	}
	if err := r.checkCRS(o.CRS); err != nil {
		return err
	}
	if given(o.Layer) || given(o.LowerLimit) || given(o.UpperLimit) {
		r.noteHeights(s.name)
	}
	s.unit = cmp.Or(o.UOMDimensions, s.unit)
	switch {
	case o.FileType != "" && s.depth == 1:
		return r.parseMission(value)
	case o.Features != nil || o.UASZoneList != nil || o.Geometries != nil:
		return r.walkEach(s, o.Features, o.UASZoneList, o.Geometries)
	case o.HorizontalProjection != nil:
		s.restricted = true
		return r.walk(o.HorizontalProjection, s)
	case o.Geometry != nil || o.Restriction != "" || strings.EqualFold(o.Type, "Feature"):
		return r.feature(&o, s)
	}
	return r.geometry(&o, s)
}

func (r *reader) walkEach(s scope, values ...json.RawMessage) error {
	for _, value := range values {
		if given(value) {
			if err := r.walk(value, s); err != nil {
				return err
			}
		}
	}
	return nil
}

// walkList decodes one element at a time, so that a limit stops it early.
func (r *reader) walkList(list json.RawMessage, s scope) error {
	decoder := json.NewDecoder(bytes.NewReader(list))
	if _, err := decoder.Token(); err != nil {
		return err
	}
	for decoder.More() {
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return err
		}
		if err := r.walk(value, s); err != nil {
			return err
		}
	}
	return nil
}

// feature reads a GeoJSON or ED-318 feature, or an ED-269 zone.
func (r *reader) feature(o *object, s scope) error {
	p := decodeProperties(o.Properties)
	r.entries++
	s.name = cmp.Or(p.first("name", "title", "identifier"), text(o.Name), text(o.Identifier), fmt.Sprintf("feature %d", r.entries))
	restriction := o.Restriction
	if p.first("identifier", "zoneauthority") != "" && officialKind.MatchString(p.first("restriction", "type")) {
		restriction = p.first("restriction", "type")
	}
	if strings.EqualFold(restriction, "NO_RESTRICTION") {
		r.unrestricted = true
		r.notes.add(noteUnrestricted, s.name)
		return nil
	}
	if s.restricted = restriction != ""; s.restricted && !strings.EqualFold(restriction, "PROHIBITED") {
		r.notes.add(noteConditional, s.name)
	}
	r.noteLimits(p, s.name)
	if timeLimit.Match(o.Applicability) || timeLimit.MatchString(p["applicability"]) {
		r.noteTimes(s.name)
	}
	s.radius, s.radiusErr = p.radius()
	before := len(r.areas) + len(r.marked.KeepOut) + r.skipped
	if err := r.walkEach(s, o.Geometry); err != nil {
		return fmt.Errorf("%s: %w", textfile.Quote(s.name), err)
	}
	if len(r.areas)+len(r.marked.KeepOut)+r.skipped == before {
		r.notes.add(noteNoShape, s.name)
	}
	return nil
}

var (
	officialKind = regexp.MustCompile(`(?i)^(PROHIBITED|REQ_AUTHORI[SZ]ATION|CONDITIONAL|USPACE|NO_RESTRICTION)$`)
	timeLimit    = regexp.MustCompile(`(?i)"permanent"\s*:\s*"NO"|Time"\s*:\s*"\d`)
)

// checkCRS looks at the "crs" member of older GeoJSON.
func (r *reader) checkCRS(member json.RawMessage) error {
	if r.planar || !given(member) {
		return nil
	}
	name := crs.NameInJSON(member)
	if system, err := crs.Parse(name); err != nil || system.Projected() {
		return fmt.Errorf("the coordinate system is %s, not WGS84: %s", textfile.Quote(name), toWGS84)
	}
	return nil
}

// decodeProperties returns none for anything but an object.
func decodeProperties(value json.RawMessage) properties {
	var members map[string]json.RawMessage
	_ = json.Unmarshal(value, &members)
	p := properties{}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		p.set(key, text(members[key]))
	}
	return p
}

// text returns a string's content, the first text of an ED-318 list of
// translations, and any other value as it is written.
func text(value json.RawMessage) string {
	var s string
	var translations []struct{ Text string }
	switch {
	case !given(value) || string(value) == "[]":
		return ""
	case value[0] == '"' && json.Unmarshal(value, &s) == nil:
		return s
	case value[0] == '[' && len(value) < 1<<16 && json.Unmarshal(value, &translations) == nil && len(translations) > 0 && translations[0].Text != "":
		return translations[0].Text
	}
	return string(value)
}

func given(value json.RawMessage) bool { return len(value) > 0 && string(value) != "null" }

// explain rewords a decoder's error without the names of Go types.
func explain(err error) error {
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("unexpected %s in %s", e.Value, cmp.Or(strings.ToLower(e.Field), "the place of a zone"))
	}
	return err
}
