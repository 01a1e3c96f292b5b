package quantity

import (
	"errors"
	"math"
	"regexp"
	"strings"

	"github.com/cellpath/cellpath/internal/words"
)

// Axis is latitude or longitude.
type Axis int

// The axes.
const (
	Latitude Axis = 1 + iota
	Longitude
)

// Angle is a latitude or longitude as it was written.
type Angle struct {
	Degrees    float64 // signed, but not yet by the hemisphere
	Hemisphere byte    // N, S, E, W or 0
}

var (
	letteredDMS = regexp.MustCompile(`^(.*\d) ?(?:d|deg) ?([\d.,]+) ?m(?: ?([\d.,]+) ?s)?`)
	innerLetter = regexp.MustCompile(`^(\d{1,3})([NSEW])(\d.*)$`)
	packedDMS   = regexp.MustCompile(`^(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?)$`)
	spacedDMS   = regexp.MustCompile(`^([-+]?\d+(?:[.,]\d+)?)(?:[°: -]+(\d+(?:[.,]\d+)?)(?:[': -]+(\d+(?:[.,]\d+)?))?)?[°'" ]*$`)
)

// ParseAngle reads decimal degrees, or degrees, minutes and seconds in the
// usual spellings: 48°52'12"N, N 48 52.2, 48:52:12, 48d52m12s, 48N52'12", 485212N.
func ParseAngle(text string) (Angle, bool) {
	if v, err := Parse(text, NeverGrouped); err == nil {
		return Angle{Degrees: v}, true
	}
	text = strings.ToUpper(letteredDMS.ReplaceAllString(Tidy(text), "$1 $2 $3 "))
	text = strings.TrimSpace(innerLetter.ReplaceAllString(text, "$1 $3$2"))
	var a Angle
	switch {
	case text == "":
		return a, false
	case strings.ContainsAny(text[:1], "NSEW"):
		a.Hemisphere, text = text[0], strings.TrimSpace(text[1:])
	case strings.ContainsAny(text[len(text)-1:], "NSEW"):
		a.Hemisphere, text = text[len(text)-1], strings.TrimSpace(text[:len(text)-1])
	}
	m := packedDMS.FindStringSubmatch(text)
	if m == nil {
		m = spacedDMS.FindStringSubmatch(text)
	}
	if m == nil {
		return a, false
	}
	var ok bool
	a.Degrees, ok = JoinSexagesimal(m[1], m[2], m[3])
	return a, ok
}

// JoinSexagesimal adds up degrees and optional minutes and seconds. Only the
// last that is not zero may have a fraction.
func JoinSexagesimal(parts ...string) (float64, bool) {
	var sum, sign float64
	fraction := false
	for i, part := range parts {
		if i > 0 && part == "" {
			continue
		}
		v, err := Parse(part, NeverGrouped)
		// Rounding gives real files 60 seconds.
		if err != nil || i > 0 && (v < 0 || v > 60 || fraction && v != 0) {
			return 0, false
		}
		if i == 0 {
			sign = v // also of "-0"
		}
		sum += math.Abs(v) / math.Pow(60, float64(i))
		fraction = fraction || v != math.Trunc(v)
	}
	return math.Copysign(sum, sign), true
}

// Axis returns the axis that the hemisphere belongs to, or 0 if there is none.
func (a Angle) Axis() Axis {
	switch a.Hemisphere {
	case 'N', 'S':
		return Latitude
	case 'E', 'W':
		return Longitude
	}
	return 0
}

// The errors of Angle.Signed.
var (
	ErrOtherAxis = errors.New("the hemisphere is one of the other axis")
	ErrSign      = errors.New("the sign contradicts the hemisphere")
)

// Signed returns the angle for an axis, negative to the south and west.
func (a Angle) Signed(axis Axis) (float64, error) {
	switch {
	case a.Hemisphere == 0:
		return a.Degrees, nil
	case a.Axis() != axis:
		return 0, ErrOtherAxis
	case a.Hemisphere == 'S' || a.Hemisphere == 'W':
		return -math.Abs(a.Degrees), nil
	case a.Degrees < 0:
		return 0, ErrSign
	}
	return a.Degrees, nil
}

// HemisphereNamed returns the letter of a hemisphere of an axis, or 0. It does
// not know "O", which is east in German and west in French.
func HemisphereNamed(text string, axis Axis) byte {
	switch word := words.Squash(text); {
	case axis == Latitude && words.In(word, " n north nord norte "):
		return 'N'
	case axis == Latitude && words.In(word, " s south sud sur "):
		return 'S'
	case axis == Longitude && words.In(word, " e east est ost este "):
		return 'E'
	case axis == Longitude && words.In(word, " w west ouest oeste "):
		return 'W'
	}
	return 0
}
