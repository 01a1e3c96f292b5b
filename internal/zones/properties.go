package zones

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// properties are the free attributes of a GeoJSON feature or KML placemark.
// Keys are in lower case, without punctuation.
type properties map[string]string

func (p properties) set(key, value string) {
	key = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, key)
	if value = strings.TrimSpace(value); value != "" {
		p[key] = value
	}
}

// first returns the value of the first of the keys that is set.
func (p properties) first(keys ...string) string {
	for _, key := range keys {
		if value, ok := p[key]; ok {
			return value
		}
	}
	return ""
}

var (
	heightKey  = regexp.MustCompile(`^(upper|lower|ceiling|floor|(min|max)?(alt|height)(itude|min|max|m|ft)*$)`)
	timeKey    = regexp.MustCompile(`^(start|end)(date|time)|^valid(from|to|until)|^schedule|^limitedapplicability`)
	lengthText = regexp.MustCompile(`^([-+.\deE]*[.\d])\s*([a-zA-Z ]*)$`)
)

// noteLimits tells the user of attributes that look like limits in height or time.
func (r *reader) noteLimits(p properties, name string) {
	keys := slices.Collect(maps.Keys(p))
	if slices.ContainsFunc(keys, heightKey.MatchString) {
		r.noteHeights(name)
	}
	if slices.ContainsFunc(keys, timeKey.MatchString) {
		r.noteTimes(name)
	}
}

// radius returns the radius in metres, or 0 if there is none. Its unit may be
// in the value ("500 ft"), the key (radius_ft) or an attribute of its own.
func (p properties) radius() (float64, error) {
	for _, key := range slices.Sorted(maps.Keys(p)) {
		unit, ok := strings.CutPrefix(key, "radius")
		if !ok || unit != "" && lengthUnit(unit) == quantity.NoUnit {
			continue
		}
		if m := lengthText.FindStringSubmatch(p[key]); m != nil {
			if value, err := strconv.ParseFloat(m[1], 64); err == nil {
				return toMetres(value, m[2], unit, p.first("radiusunit", "radiusunits", "radiusuom", "unit", "units"))
			}
		}
		return 0, fmt.Errorf("the radius %s is not a length such as 500 or \"0.5 km\"", textfile.Quote(p[key]))
	}
	return 0, nil
}

// toMetres converts a length by the first of the units that is given.
func toMetres(value float64, units ...string) (float64, error) {
	name := cmp.Or(units...)
	if name != "" && lengthUnit(name) == quantity.NoUnit {
		return 0, fmt.Errorf("the unit %s is not m, km, ft, mi or NM", textfile.Quote(name))
	}
	return lengthUnit(name).Convert(value), nil
}

func lengthUnit(name string) quantity.Unit {
	if u := quantity.UnitNamed(words.Squash(name)); u.Dimension() == quantity.Length {
		return u
	}
	return quantity.NoUnit
}
