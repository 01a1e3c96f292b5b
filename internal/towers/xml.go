package towers

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
)

// xmlReader streams the elements of KML and OpenStreetMap XML.
type xmlReader struct {
	*featureReader
	decoder *xml.Decoder
}

// xmlStart is not misled by a table whose first cell holds markup.
var xmlStart = regexp.MustCompile(`(?i)^<([?!]|(\w+:)?(kml|osm|gpx|html|document|folder|placemark)\b)`)

// maxXMLDepth bounds the decoder's stack of open elements.
const maxXMLDepth = 1000

func (l *loader) readXML(text io.Reader) error {
	limiter := &table.RecordLimiter{R: text}
	x := xmlReader{l.newFeatureReader(""), textfile.NewXMLDecoder(limiter)}
	var element func(xml.StartElement) (consumed bool, err error)
	for depth := 0; depth <= maxXMLDepth; {
		limiter.Next()
		token, err := x.decoder.Token()
		if errors.Is(err, io.EOF) {
			return x.finishOSM()
		}
		if err != nil {
			return x.broken(err)
		}
		switch t := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			consumed := false
			if element == nil {
				element, err = x.dialect(t.Name.Local)
			}
			if err == nil {
				consumed, err = element(t)
			}
			if err != nil {
				return err
			}
			if !consumed {
				depth++
			}
		}
	}
	return x.broken(fmt.Errorf("elements are nested deeper than the limit of %d", maxXMLDepth))
}

// dialect returns the reader of the elements under a root.
func (x xmlReader) dialect(root string) (func(xml.StartElement) (bool, error), error) {
	switch root {
	case "kml", "Document", "Folder", "Placemark":
		x.summary.Format = "KML"
		return x.kmlElement, nil
	case "osm":
		x.summary.Format = "OpenStreetMap XML"
		return x.osmElement, nil
	case "gpx":
		return nil, errors.New("is a GPX track, not a list of towers: " + learnAdvice)
	case "html", "HTML":
		return nil, errors.New("is a web page, not a tower file: the download may have failed")
	}
	return nil, fmt.Errorf("is XML of the kind %s, not KML or OpenStreetMap", textfile.Quote(root))
}

func (x xmlReader) line() int {
	line, _ := x.decoder.InputPos()
	return line
}

func (x xmlReader) broken(err error) error {
	message := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		message = strings.Replace(syntax.Msg, "unexpected EOF", "the file is truncated", 1)
	}
	return fmt.Errorf("line %d: cannot read the XML: %.200s", x.line(), textfile.Printable(message))
}

type placemark struct {
	Name   string     `xml:"name"`
	Point  []string   `xml:"Point>coordinates"`
	Points []string   `xml:"MultiGeometry>Point>coordinates"`
	Data   []kmlDatum `xml:"ExtendedData>Data"`
	Simple []kmlDatum `xml:"ExtendedData>SchemaData>SimpleData"`
}

type kmlDatum struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value"`
	Text  string `xml:",chardata"`
}

func (x xmlReader) kmlElement(start xml.StartElement) (bool, error) {
	if start.Name.Local != "Placemark" {
		return false, nil
	}
	f := feature{properties: map[string]string{}, notPoint: "a line, an area or none", place: "line", number: x.line()}
	var p placemark
	if err := x.decoder.DecodeElement(&p, &start); err != nil {
		return true, x.broken(err)
	}
	for _, d := range append(p.Data, p.Simple...) {
		f.properties[d.Name] = strings.TrimSpace(d.Value + d.Text)
	}
	if p.Name != "" {
		f.properties["name"] = p.Name
	}
	points := append(p.Point, p.Points...)
	if len(points) == 0 {
		return true, x.add(f)
	}
	for _, text := range points {
		// More than three numbers are decimal commas, or several points.
		if f.point = strings.Split(text, ","); len(f.point) > 3 {
			f.point = []string{text}
		}
		if err := x.add(f); err != nil {
			return true, err
		}
	}
	return true, nil
}

type osmPoint struct {
	Lat string `xml:"lat,attr"`
	Lon string `xml:"lon,attr"`
}

type osmObject struct {
	osmPoint
	Action  string   `xml:"action,attr"`
	Visible string   `xml:"visible,attr"`
	Center  osmPoint `xml:"center"`
	Tags    []struct {
		Key   string `xml:"k,attr"`
		Value string `xml:"v,attr"`
	} `xml:"tag"`
}

func (x xmlReader) osmElement(start xml.StartElement) (bool, error) {
	if start.Name.Local != "node" && start.Name.Local != "way" {
		return false, nil
	}
	f := feature{properties: map[string]string{}, notPoint: start.Name.Local, place: "line", number: x.line()}
	var o osmObject
	if err := x.decoder.DecodeElement(&o, &start); err != nil {
		return true, x.broken(err)
	}
	if o.Action == "delete" || o.Visible == "false" {
		return true, nil
	}
	for _, tag := range o.Tags {
		f.properties[tag.Key] = tag.Value
	}
	if start.Name.Local == "node" {
		f.point = []string{o.Lon, o.Lat}
	} else if o.Center != (osmPoint{}) {
		f.point = []string{o.Center.Lon, o.Center.Lat}
	}
	if !x.osm.admit(f) {
		return true, nil
	}
	return true, x.addRow(f)
}
