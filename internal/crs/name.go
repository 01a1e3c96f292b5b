package crs

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// epsgCode matches a bare code, one at the end of a name or URN, and one in a link.
var epsgCode = regexp.MustCompile(`(?i)^(?:.*epsg(?:.*\D)?)?(\d{4,6})$|epsg/(\d{4,6})/`)

// Parse is ByCode for a code as files and users write it, bare or in a name or URN.
func Parse(text string) (*System, error) {
	switch name := words.Squash(text); {
	case strings.HasSuffix(name, "crs84") || strings.HasSuffix(name, "crs84h") || name == "wgs84" || strings.HasPrefix(name, "urn") && strings.HasSuffix(name, "wgs84"):
		return ByCode(4326)
	case name == "lv95":
		return ByCode(2056)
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
		Properties       struct{ Name, Code json.RawMessage }
		LatestWKID, WKID json.RawMessage
	}
	_ = json.Unmarshal(member, &o) // any other form is returned whole
	for _, value := range []json.RawMessage{o.Properties.Name, o.Properties.Code, o.LatestWKID, o.WKID, member} {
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
