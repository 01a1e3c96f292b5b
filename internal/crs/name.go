package crs

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

var (
	// epsgCode matches a bare code, one at the end of a name or URN, and one in a link.
	epsgCode = regexp.MustCompile(`(?i)^(?:.*epsg(?:.*\D)?)?(\d{4,6})\)?$|epsg/(\d{4,6})/`)
	// wktName matches the name of a system in well-known text.
	wktName = regexp.MustCompile(`^\s*(?:PROJ|GEOG)CR?S\s*\[\s*"(?:GCS_)?([^"]*)"`)
)

// Parse is ByCode for a system as files and users write it: by its code, bare or
// in a URN, or by a name such as "Lambert-93" or "ETRS89 / UTM zone 32N".
func Parse(text string) (*System, error) {
	if m := wktName.FindStringSubmatch(text); m != nil {
		text = m[1]
	}
	name := words.Squash(text)
	if s := utmNamed(name); s != nil {
		return s, nil
	}
	switch {
	case strings.HasSuffix(name, "crs84") || strings.HasSuffix(name, "crs84h") || words.In(name, " wgs84 wgs1984 ") ||
		strings.HasPrefix(name, "urn") && strings.HasSuffix(name, "wgs84"):
		return ByCode(4326)
	case words.In(name, " etrs89 etrs1989 "):
		return ByCode(4258)
	case words.In(name, " lv95 ch1903lv95 "):
		return ByCode(2056)
	case words.In(name, " lv03 ch1903lv03 "):
		return ByCode(21781)
	case words.In(name, " l93 lambert93 rgf93lambert93 rgf93v1lambert93 rgf1993lambert93 "):
		return ByCode(2154)
	}
	m := epsgCode.FindStringSubmatch(strings.TrimSpace(text))
	if m == nil {
		return nil, unsupported(textfile.Quote(text), "EPSG:CODE")
	}
	code, _ := strconv.Atoi(m[1] + m[2]) // few digits
	return ByCode(code)
}

// NameInJSON returns the text for Parse in the "crs" member of GeoJSON or the
// "spatialReference" of ArcGIS. It is empty if the member is absent or null.
func NameInJSON(member json.RawMessage) string {
	var o struct {
		Properties            struct{ Name, Code json.RawMessage }
		LatestWKID, WKID, WKT json.RawMessage
	}
	_ = json.Unmarshal(member, &o) // any other form is returned whole
	for _, value := range []json.RawMessage{o.Properties.Name, o.Properties.Code, o.LatestWKID, o.WKID, o.WKT, member} {
		var name string
		if json.Unmarshal(value, &name) != nil {
			name = string(value)
		}
		if name != "" {
			return name
		}
	}
	return ""
}
