package towers

import (
	"math"
	"regexp"
	"strings"
)

// angle is a latitude or longitude as it was written.
type angle struct {
	degrees    float64 // signed, but not yet by the hemisphere
	hemisphere byte    // N, S, E, W or 0
}

var (
	letteredDMS = regexp.MustCompile(`^(.*\d) ?(?:d|deg) ?([\d.,]+) ?m(?: ?([\d.,]+) ?s)?`)
	innerLetter = regexp.MustCompile(`^(\d{1,3})([NSEW])(\d.*)$`)
	packedDMS   = regexp.MustCompile(`^(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?)$`)
	spacedDMS   = regexp.MustCompile(`^([-+]?\d+(?:[.,]\d+)?)(?:[°: -]+(\d+(?:[.,]\d+)?)(?:[': -]+(\d+(?:[.,]\d+)?))?)?[°'" ]*$`)
)

// parseAngle reads decimal degrees, or degrees, minutes and seconds in the
// usual spellings: 48°52'12"N, N 48 52.2, 48:52:12, 48d52m12s, 48N52'12", 485212N.
func parseAngle(text string) (angle, bool) {
	if v, err := parseNumber(text, neverGrouped); err == nil {
		return angle{degrees: v}, true
	}
	text = strings.ToUpper(letteredDMS.ReplaceAllString(tidy(text), "$1 $2 $3 "))
	text = strings.TrimSpace(innerLetter.ReplaceAllString(text, "$1 $3$2"))
	var a angle
	switch {
	case text == "":
		return a, false
	case strings.ContainsAny(text[:1], "NSEW"):
		a.hemisphere, text = text[0], strings.TrimSpace(text[1:])
	case strings.ContainsAny(text[len(text)-1:], "NSEW"):
		a.hemisphere, text = text[len(text)-1], strings.TrimSpace(text[:len(text)-1])
	}
	m := packedDMS.FindStringSubmatch(text)
	if m == nil {
		m = spacedDMS.FindStringSubmatch(text)
	}
	if m == nil {
		return a, false
	}
	var ok bool
	a.degrees, ok = joinSexagesimal(m[1], m[2], m[3])
	return a, ok
}

// joinSexagesimal adds up degrees and optional minutes and seconds. Only the
// last that is not zero may have a fraction.
func joinSexagesimal(parts ...string) (float64, bool) {
	var sum, sign float64
	fraction := false
	for i, part := range parts {
		if i > 0 && part == "" {
			continue
		}
		v, err := parseNumber(part, neverGrouped)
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

// role returns the axis that the hemisphere belongs to, if there is one.
func (a angle) role() role {
	switch a.hemisphere {
	case 'N', 'S':
		return roleLat
	case 'E', 'W':
		return roleLon
	}
	return ""
}

// signed returns the angle for an axis, unless the two contradict each other.
func (a angle) signed(r role) (float64, *fault) {
	switch {
	case a.hemisphere == 0:
		return a.degrees, nil
	case a.role() != r:
		return 0, &fault{cause: causeSwapped}
	case a.hemisphere == 'S' || a.hemisphere == 'W':
		return -math.Abs(a.degrees), nil
	case a.degrees < 0:
		return 0, &fault{cause: "the sign contradicts the hemisphere"}
	}
	return a.degrees, nil
}

// read returns the angle of a record in degrees.
func (x *axis) read(rec *record) (float64, *fault) {
	field := rec.field(x.value)
	v, ok := parsePlain(field)
	if ok && x.minutes == absent && x.hemisphere == absent && !x.negative {
		return v, nil
	}
	a := angle{degrees: v}
	switch {
	case x.minutes != absent:
		a.degrees, ok = joinSexagesimal(rec.cell(x.value), rec.cell(x.minutes), rec.cell(x.seconds))
	case !ok:
		a, ok = parseAngle(x.inEnglish(string(field)))
	}
	if !ok {
		return 0, unreadable(field)
	}
	if side := rec.cell(x.hemisphere); side != "" {
		if a.hemisphere = hemisphereNamed(x.inEnglish(side), x.role); a.hemisphere == 0 {
			return 0, &fault{cause: "unknown hemisphere", value: rec.field(x.hemisphere)}
		}
	} else if x.negative && a.hemisphere == 0 {
		a.degrees = -math.Abs(a.degrees)
	}
	v, f := a.signed(x.role)
	if f != nil {
		f.value = field
	}
	return v, f
}

// localHemispheres returns the hemisphere letters of a header's language, or
// nil. "Longitude" does not tell: it is French, and used in German files too.
func localHemispheres(name []string) *strings.Replacer {
	switch {
	case hasWord(name, " longitud longitudine "):
		return strings.NewReplacer("O", "W")
	case hasWord(name, " lange laenge langengrad laengengrad lengtegraad "):
		return strings.NewReplacer("O", "E")
	case hasWord(name, " lintang bujur "):
		return strings.NewReplacer("LU", "N", "LS", "S", "BT", "E", "BB", "W")
	}
	return nil
}

// inEnglish translates a value's hemisphere, unless it is spelt out.
func (x *axis) inEnglish(text string) string {
	if x.letters == nil || hemisphereNamed(text, x.role) != 0 {
		return text
	}
	return x.letters.Replace(text)
}

// hemisphereNamed does not know "O", which is east in German and west in French.
func hemisphereNamed(text string, r role) byte {
	switch word := squash(text); {
	case r == roleLat && among(word, " n north nord norte "):
		return 'N'
	case r == roleLat && among(word, " s south sud sur "):
		return 'S'
	case r == roleLon && among(word, " e east est ost este "):
		return 'E'
	case r == roleLon && among(word, " w west ouest oeste "):
		return 'W'
	}
	return 0
}
