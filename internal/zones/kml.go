package zones

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/cellpath/cellpath/internal/textfile"
)

// kmlParser walks the elements of a KML file. A placemark's shapes wait for its
// end, since its name and radius may come after them.
type kmlParser struct {
	*reader
	// open holds the open elements' names, in lower case.
	open []string
	text []byte
	// field is the name of the open Data or SimpleData element.
	field      string
	properties properties
	rings      orb.Polygon
	shapes     []func(entry) error
}

func (r *reader) parseKML(data []byte) error {
	k := kmlParser{reader: r, properties: properties{}}
	decoder := textfile.NewXMLDecoder(bytes.NewReader(data))
	for {
		token, err := decoder.Token()
		switch t := token.(type) {
		case xml.StartElement:
			err = k.start(t)
		case xml.CharData:
			k.text = append(k.text, t...)
		case xml.EndElement:
			err = k.end()
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			err = errors.New("bad XML: " + syntax.Msg)
		}
		if err != nil {
			return fmt.Errorf("%s: %s", textfile.Place(data, decoder.InputOffset()), textfile.Printable(err.Error()))
		}
	}
}

func (k *kmlParser) start(e xml.StartElement) error {
	name := strings.ToLower(e.Name.Local)
	switch {
	case len(k.open) == 0 && !slices.Contains([]string{"kml", "document", "folder", "placemark"}, name):
		return fmt.Errorf("the XML is %s, not KML", textfile.Quote(e.Name.Local))
	case len(k.open) >= maxNesting:
		return fmt.Errorf("nested deeper than the limit of %d", maxNesting)
	case len(k.shapes) > maxZones:
		return errTooManyZones
	}
	k.open, k.text = append(k.open, name), k.text[:0]
	switch name {
	case "placemark":
		k.properties = properties{}
	case "polygon":
		k.rings = nil
	case "data", "simpledata":
		if i := slices.IndexFunc(e.Attr, func(a xml.Attr) bool { return a.Name.Local == "name" }); i >= 0 {
			k.field = e.Attr[i].Value
		}
	case "networklink":
		return errors.New("a NetworkLink keeps its zones in another file: give that file instead")
	case "groundoverlay":
		k.notes.add(noteOverlay, "")
	case "timespan", "timestamp":
		if !k.inView() {
			k.noteTimes("")
		}
	case "track", "model":
		k.shapes = append(k.shapes, func(e entry) error { return k.unusable("a "+name, e.name) })
	}
	return nil
}

// inView reports whether the open element only sets up a viewer's camera.
func (k *kmlParser) inView() bool {
	return slices.Contains(k.open, "lookat") || slices.Contains(k.open, "camera")
}

func (k *kmlParser) end() error {
	name, text := k.open[len(k.open)-1], string(k.text)
	k.open, k.text = k.open[:len(k.open)-1], k.text[:0]
	switch name {
	case "name":
		if len(k.open) > 0 && k.open[len(k.open)-1] == "placemark" {
			k.properties.set("name", text)
		}
	case "value", "simpledata":
		k.properties.set(k.field, text)
	case "altitudemode":
		if !strings.HasPrefix(strings.TrimSpace(text), "clamp") && !k.inView() {
			k.properties.set("altitude", text)
		}
	case "coordinates":
		return k.coordinates(text)
	case "polygon":
		rings := k.rings
		k.shapes = append(k.shapes, func(e entry) error { return k.addPolygon(e, rings) })
	case "placemark":
		return k.finishPlacemark()
	}
	if len(k.open) == 0 && len(k.shapes) > 0 {
		return k.finishPlacemark()
	}
	return nil
}

// coordinates files a list of positions under the geometry that is open.
func (k *kmlParser) coordinates(text string) error {
	in := func(name string) bool { return slices.Contains(k.open, name) }
	if in("groundoverlay") || in("photooverlay") {
		return nil
	}
	ring, err := parseTuples(text)
	switch {
	case err != nil:
		return err
	case in("innerboundaryis"):
		if len(k.rings) == 0 {
			k.rings = orb.Polygon{nil} // the outline is still to come
		}
		k.rings = append(k.rings, ring)
	case in("polygon") && len(k.rings) == 0:
		k.rings = orb.Polygon{ring}
	case in("polygon") && k.rings[0] == nil:
		k.rings[0] = ring
	case in("polygon"):
		return errors.New("a polygon has two outlines")
	case in("linearring"):
		k.shapes = append(k.shapes, func(e entry) error { return k.addPolygon(e, orb.Polygon{ring}) })
	case in("linestring"):
		k.shapes = append(k.shapes, func(e entry) error { return k.addLine(e, ring) })
	case in("point") && len(ring) == 1:
		k.shapes = append(k.shapes, func(e entry) error { return k.addPoint(e, ring[0]) })
	default:
		return errors.New("these coordinates make no point, line or polygon")
	}
	return nil
}

func (k *kmlParser) finishPlacemark() error {
	k.entries++
	e := entry{name: cmp.Or(k.properties["name"], fmt.Sprintf("placemark %d", k.entries))}
	e.radius, e.radiusErr = k.properties.radius()
	k.noteLimits(k.properties, e.name)
	if len(k.shapes) == 0 {
		k.notes.add(noteNoShape, e.name)
	}
	for _, add := range k.shapes {
		if err := add(e); err != nil {
			return fmt.Errorf("%s: %w", textfile.Quote(e.name), err)
		}
	}
	k.shapes, k.properties = nil, properties{}
	return nil
}

var spacedComma = regexp.MustCompile(`\s*,\s*`)

// parseTuples reads "lon,lat[,alt] lon,lat[,alt] ...". Like Google Earth, it
// allows spaces around the commas.
func parseTuples(text string) (orb.Ring, error) {
	if strings.Count(text, ",") > 2*maxVertices {
		return nil, errTooManyVertices
	}
	var ring orb.Ring
	for tuple := range strings.FieldsSeq(spacedComma.ReplaceAllString(text, ",")) {
		fields := append(strings.Split(tuple, ","), "")
		lon, errLon := strconv.ParseFloat(fields[0], 64)
		lat, errLat := strconv.ParseFloat(fields[1], 64)
		if errLon != nil || errLat != nil || len(fields) > 4 {
			return nil, fmt.Errorf("%s is not longitude,latitude[,altitude]", textfile.Quote(tuple))
		}
		ring = append(ring, orb.Point{lon, lat})
	}
	return ring, nil
}
