package towers

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/cellpath/cellpath/internal/textfile"
)

// parsePlain is the fast way to read a number such as "-6.1869". Up to 15
// digits, one division rounds correctly.
func parsePlain(text []byte) (float64, bool) {
	negative := len(text) > 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	var mantissa int64
	i := 0
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		mantissa = mantissa*10 + int64(text[i]-'0')
	}
	digits, decimals := i, 0
	if i < len(text) && text[i] == '.' {
		for i++; i < len(text) && text[i]-'0' <= 9; i++ {
			mantissa = mantissa*10 + int64(text[i]-'0')
		}
		decimals = i - digits - 1
		digits += decimals
	}
	if digits == 0 || i < len(text) {
		return 0, false
	}
	v := float64(mantissa) / math.Pow10(decimals)
	if digits > 15 {
		var err error
		if v, err = strconv.ParseFloat(string(text), 64); err != nil {
			return 0, false
		}
	}
	if negative {
		v = -v
	}
	return v, true
}

// decimalMarks is the set of marks that a column's numbers are seen to use.
// Only a set of one settles what "1,500" means.
type decimalMarks uint8

const (
	decimalPoint decimalMarks = 1 << iota
	decimalComma
	// neverGrouped is for numbers below a thousand: either mark is decimal.
	neverGrouped
)

var (
	errNotNumber = errors.New("not a number")
	errAmbiguous = errors.New("ambiguous number")

	ambiguousNumber = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	ungroupedNumber = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	groupedNumber   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:(,)\d{3})+(?:\.\d+)?|(?:(\.)\d{3})+(?:,\d+)?|(?:([ '])\d{3})+(?:[.,]\d+)?)$`)

	typography = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u200b", "", "\ufeff", "",
		"\u200e", "", "’", "'", "′", "'", "´", "'", "″", `"`, "”", `"`, "º", "°", "˚", "°")
)

// tidy undoes what spreadsheets and word processors do to a number.
func tidy(text string) string {
	text = strings.TrimSpace(typography.Replace(width.Fold.String(text)))
	if inner, ok := strings.CutPrefix(text, `="`); ok {
		return strings.TrimSuffix(inner, `"`)
	}
	if inner, ok := strings.CutPrefix(text, "'"); ok {
		return strings.TrimSuffix(inner, "'")
	}
	return text
}

// parseNumber reads a finite number with either decimal mark, and with or
// without thousands separators.
func parseNumber(text string, marks decimalMarks) (float64, error) {
	text = tidy(text)
	switch {
	case marks != neverGrouped && ambiguousNumber.MatchString(text):
		if marks != decimalPoint && marks != decimalComma {
			return 0, errAmbiguous
		}
		if strings.Contains(text, ",") != (marks == decimalComma) {
			text = text[:len(text)-4] + text[len(text)-3:]
		}
	case ungroupedNumber.MatchString(text):
	default:
		m := groupedNumber.FindStringSubmatch(text)
		if m == nil || marks == neverGrouped {
			return 0, errNotNumber
		}
		text = strings.ReplaceAll(text, m[1]+m[2]+m[3], "")
	}
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return 0, errNotNumber
	}
	return v, nil
}

// number reads a value of c, and warns if it took a doubtful mark for a
// thousands separator.
func (c *column) number(text string, r *row) (float64, error) {
	v, err := parseNumber(text, c.marks)
	if err == nil && math.Abs(v) >= 1000 && ambiguousNumber.MatchString(tidy(text)) {
		r.warnings = append(r.warnings, guessed(c.role, "numbers such as 1,500 or 1.500 in column %s were read as thousands", textfile.Quote(c.name)))
	}
	return v, err
}

// plainNumber is the fast way to read a field of c, unless it is in doubt.
func (c *column) plainNumber(field []byte) (float64, bool) {
	if n := len(field); c.marks != decimalPoint && n > 4 && field[n-4] == '.' {
		return 0, false
	}
	return parsePlain(field)
}

func isNumeric(text string) bool {
	_, err := parseNumber(text, decimalPoint)
	return err == nil
}

// markShownBy returns the decimal mark that a value proves, if any.
func markShownBy(value string) decimalMarks {
	number, _ := splitUnit(value)
	last := strings.LastIndexAny(number, ".,")
	if last < 0 || ambiguousNumber.MatchString(number) || !isNumeric(number) {
		return 0
	}
	// A mark that repeats separates thousands.
	if (number[last] == '.') == (strings.Count(number, number[last:last+1]) == 1) {
		return decimalPoint
	}
	return decimalComma
}

// isMissing recognises the ways in which files say that there is no value.
func isMissing(text string) bool {
	return among(strings.ToLower(strings.TrimSpace(text)), `  - – — na n/a #n/a null none nil unknown \n `)
}
