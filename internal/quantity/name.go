package quantity

import (
	"regexp"

	"github.com/cellpath/cellpath/internal/words"
)

// UnitInName takes the unit out of the words of a name, such as those of
// "radius_km" or "Range (nautical miles)", and returns the other words.
func UnitInName(name []string) (u Unit, rest []string) {
	for i := 0; i < len(name); i++ {
		switch w := name[i]; {
		case i+1 < len(name) && len(w) > 3 && UnitNamed(w+name[i+1]) != NoUnit:
			u = UnitNamed(w + name[i+1])
			i++
		case UnitNamed(w) != NoUnit && (i > 0 || len(name) > 1 && len(w) > 1): // a leading letter is a prefix
			u = UnitNamed(w)
		case w == "in" && i > 0 && i == len(name)-1:
			u = "in"
		default:
			rest = append(rest, w)
		}
	}
	return u, rest
}

// unitWord matches a word for "unit" at the start or the end of a name.
var unitWord = func() *regexp.Regexp {
	const unit = `(?:units?(?:ofmeasure(?:ment)?)?|uom|(?:mass)?einheit|unites?|unidad(?:es?)?|unita|eenheid|jednostka|enhet|satuan|单位)`
	return regexp.MustCompile(`^(?:(.*?)` + unit + `\d*|` + unit + `(?:of|de)(.+)|` + unit + `(.+))$`)
}()

// UnitOf recognises the name of a column or property that holds a unit, and
// returns the squashed name of what it is the unit of: "radius" for
// "radius_unit" or "uomRadius". That is empty for "unit" and "distance_units",
// which may be about any quantity.
func UnitOf(name string) (owner string, ok bool) {
	m := unitWord.FindStringSubmatch(words.Squash(name))
	if m == nil {
		return "", false
	}
	if owner = m[1] + m[2] + m[3]; words.In(owner, " distance length linear measurement dimensions value name code ") {
		owner = ""
	}
	return owner, true
}
