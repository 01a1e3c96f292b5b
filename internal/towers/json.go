package towers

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
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/paging"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// jsonStart is not misled by a table whose first column is "[id]". It looks
// past comments, so that they are refused as bad JSON and not as a bad table.
var jsonStart = regexp.MustCompile(`^(?:(?://|/\*|#|\x60).*\s+)*(\{\s*(["}']|/[/*])|\[\s*[\[{\]]|[\[{]$)`)

// jsonReader streams GeoJSON, the JSON of Overpass and ArcGIS, and lists of
// plain objects, as one value or one on each line.
type jsonReader struct {
	*featureReader
	limiter *table.RecordLimiter
	decoder *json.Decoder
	records int
	answer  paging.Answer
	// units are those that a collection states for all of its records.
	units map[string]string
}

type jsonObject map[string]json.RawMessage

func (l *loader) readJSON(text io.Reader) error {
	j := jsonReader{featureReader: l.newFeatureReader("JSON"), limiter: &table.RecordLimiter{R: text}}
	j.decoder = json.NewDecoder(j.limiter)
	for {
		token, err := j.decoder.Token()
		switch {
		case errors.Is(err, io.EOF):
			if missing := j.answer.Missing(); missing != "" {
				j.warn(finding.NewAssumed("tower-file-partial", missing))
			}
			return j.finishOSM()
		case err != nil:
			err = j.broken(err)
		case token == json.Delim('['):
			err = j.readList()
		case token == json.Delim('{'):
			err = j.readObject()
		default:
			err = j.broken(errors.New("expected an object or a list"))
		}
		if err != nil {
			return err
		}
	}
}

// broken places an error of the decoder.
func (j *jsonReader) broken(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("line %d: the JSON ends too early: the file is truncated", j.limiter.Lines+1)
	}
	ahead, _ := io.ReadAll(j.decoder.Buffered()) // from memory
	ahead = bytes.TrimLeft(ahead, ", \t\r\n")
	// Parsed alone, the value gives the offset of its error within ahead.
	if syntax, ok := errors.AsType[*json.SyntaxError](json.NewDecoder(bytes.NewReader(ahead)).Decode(new(json.RawMessage))); ok {
		ahead = ahead[min(max(0, int(syntax.Offset)-1), len(ahead)):]
	}
	return fmt.Errorf("line %d: cannot read the JSON: %s", j.limiter.Lines+1-bytes.Count(ahead, []byte{'\n'}), textfile.Printable(err.Error()))
}

// expect consumes a delimiter.
func (j *jsonReader) expect(want json.Delim) error {
	token, err := j.decoder.Token()
	if err == nil && token != want {
		err = fmt.Errorf("expected %v", want)
	}
	if err != nil {
		return j.broken(err)
	}
	return nil
}

// readList reads the records of a list that has been opened.
func (j *jsonReader) readList() error {
	for j.decoder.More() {
		j.limiter.Next()
		var o jsonObject
		if err := j.decoder.Decode(&o); err != nil {
			if _, ok := errors.AsType[*json.UnmarshalTypeError](err); !ok {
				return j.broken(err)
			}
		}
		if err := j.addObject(o); err != nil {
			return err
		}
	}
	return j.expect(']')
}

// readObject reads a top-level object that has been opened: a collection, or a
// single record.
func (j *jsonReader) readObject() error {
	j.limiter.Next()
	rest, collection, before := jsonObject{}, false, j.records
	for j.decoder.More() {
		token, err := j.decoder.Token()
		if err != nil {
			return j.broken(err)
		}
		key, _ := token.(string)
		if words.In(key, " features elements records results data items rows value towers sites cells stations antennas masts ") && j.listFollows() {
			collection, j.units = true, unitsIn(rest)
			if err = j.expect('['); err == nil {
				err = j.readList()
			}
		} else {
			rest[key], err = j.readMember(key)
		}
		if err != nil {
			return err
		}
	}
	switch err := j.expect('}'); {
	case err != nil:
		return err
	case !collection:
		return j.addObject(rest)
	}
	j.answer.Add(rest, j.records-before)
	late := !maps.Equal(j.units, unitsIn(rest))
	if j.units = nil; late && slices.ContainsFunc(j.summary.Columns, Column.lacksUnit) {
		return errors.New("the file gives its units only after its records: move them up, or repeat them as in --columns radius=NAME:ft")
	}
	return nil
}

// lacksUnit reports whether a column holds numbers whose unit neither its name
// nor the user gave.
func (c Column) lacksUnit() bool {
	return c.Unit == "" && words.In(c.Role, " radius height frequency power x y ")
}

// unitsIn returns the members of a collection that state units, as properties.
func unitsIn(collection jsonObject) map[string]string {
	units := map[string]string{}
	flatten(units, collection, 0)
	flatten(units, objectOf(collection["metadata"]), 0)
	maps.DeleteFunc(units, func(key, value string) bool {
		_, ok := quantity.UnitOf(key)
		return !ok || value == ""
	})
	return units
}

// listFollows peeks at the value of the key just read. If too little is
// buffered to tell, it expects a list.
func (j *jsonReader) listFollows() bool {
	var ahead [64]byte
	n, _ := j.decoder.Buffered().Read(ahead[:])
	value := bytes.TrimLeft(ahead[:n], ": \t\r\n")
	return len(value) == 0 || value[0] == '['
}

func (j *jsonReader) readMember(key string) (json.RawMessage, error) {
	var value json.RawMessage
	if err := j.decoder.Decode(&value); err != nil {
		return nil, j.broken(err)
	}
	if key == "crs" || key == "spatialReference" {
		return nil, j.declare(value)
	}
	return value, nil
}

// declare takes the coordinate system that a file names, unless the user did.
func (j *jsonReader) declare(value json.RawMessage) error {
	name := crs.NameInJSON(value)
	if name == "" || j.choices.crs != nil {
		return nil
	}
	c, err := crs.Parse(name)
	if err != nil || j.crs != nil && j.crs.Code == c.Code {
		return err
	}
	if c.Projected() && j.records > 0 {
		return fmt.Errorf("the file names its coordinate system, %s, only after its features: repeat it with --columns crs=EPSG:CODE", c.Name)
	}
	j.crs = c
	clear(j.layouts)
	return nil
}

func (j *jsonReader) addObject(o jsonObject) error {
	j.records++
	f := feature{properties: map[string]string{}, place: "record", number: j.records}
	kind := textOf(o["type"])
	f.mapped = o["geometry"] != nil || o["attributes"] != nil || kind == "Feature"
	geometry := objectOf(o["geometry"])
	if o["coordinates"] != nil && strings.HasSuffix(kind, "Point") {
		geometry, o = o, nil
	}
	if kind == "Feature" {
		j.summary.Format = "GeoJSON"
		o = jsonObject{"properties": o["properties"]}
	}
	delete(o, "geometry")
	flatten(f.properties, o, 0)
	for key, unit := range j.units {
		f.properties[key] = cmp.Or(f.properties[key], unit)
	}
	if words.In(kind, " node way relation ") { // from Overpass
		if delete(f.properties, "type"); !isTagged(f.properties) {
			j.osm.others++
			return nil
		}
	}
	points := f.setGeometry(geometry)
	for _, p := range points {
		f.point = p
		if err := j.add(f); err != nil {
			return err
		}
	}
	return nil
}

// flatten copies the members of o, and those of the objects that usually wrap
// a record's fields, which take precedence.
func flatten(properties map[string]string, o jsonObject, depth int) {
	for key, value := range o {
		switch {
		case key == "properties":
		case !bytes.HasPrefix(value, []byte("{")):
			properties[key] = textOf(value)
		case len(value) < 1000:
			flattenUnits(properties, key, objectOf(value))
		}
	}
	if depth < 2 && len(o) > 0 {
		for _, key := range []string{"location", "position", "coordinates", "center", "geo_point_2d", "fields", "attributes", "properties", "tags"} {
			flatten(properties, objectOf(o[key]), depth+1)
		}
	}
}

// flattenUnits copies "radius": {"value": 3, "unit": "km"} and "units":
// {"radius": "km"} as the properties radius and radius_unit.
func flattenUnits(properties map[string]string, key string, o jsonObject) {
	_, holdsUnits := quantity.UnitOf(key)
	for inner, value := range o {
		switch _, isUnit := quantity.UnitOf(inner); {
		case holdsUnits:
			properties[inner+"_unit"] = textOf(value)
		case o["value"] == nil:
		case inner == "value":
			properties[key] = textOf(value)
		case isUnit:
			properties[key+"_unit"] = textOf(value)
		}
	}
}

// setGeometry returns the points of a geometry, each of which makes a row. It
// returns a single nil if there are none.
func (f *feature) setGeometry(g jsonObject) [][]string {
	var points [][]string
	switch kind := textOf(g["type"]); {
	case g["x"] != nil:
		points = append(points, []string{textOf(g["x"]), textOf(g["y"])})
	case strings.EqualFold(kind, "Point"):
		points = append(points, textsOf(g["coordinates"]))
	case strings.EqualFold(kind, "MultiPoint"):
		for _, p := range textsOf(g["coordinates"]) {
			points = append(points, textsOf([]byte(p)))
		}
	case len(g) > 0:
		f.notPoint = cmp.Or(kind, "unknown")
	}
	if len(points) == 0 {
		return [][]string{nil}
	}
	return points
}

// objectOf returns nil unless value is an object.
func objectOf(value json.RawMessage) jsonObject {
	var o jsonObject
	if !bytes.HasPrefix(value, []byte("{")) || json.Unmarshal(value, &o) != nil {
		return nil
	}
	return o
}

// textsOf returns nil unless value is a list.
func textsOf(value json.RawMessage) []string {
	var list []json.RawMessage
	if json.Unmarshal(value, &list) != nil {
		return nil
	}
	var texts []string
	for _, item := range list {
		texts = append(texts, textOf(item))
	}
	return texts
}

// textOf returns a value as a table's cell would hold it.
func textOf(value json.RawMessage) string {
	var s string
	switch {
	case string(value) == "null":
	case bytes.HasPrefix(value, []byte(`"`)) && json.Unmarshal(value, &s) == nil:
	case bytes.HasPrefix(value, []byte("[")) && bytes.HasPrefix(bytes.TrimSpace(value[1:]), []byte(`"`)):
		var list []string
		if json.Unmarshal(value, &list) == nil {
			return strings.Join(list, ";")
		}
		return string(value)
	default:
		return string(value)
	}
	return s
}
