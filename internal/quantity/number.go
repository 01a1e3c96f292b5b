// Package quantity reads numbers, units and angles as people and spreadsheets
// write them. What could mean two things is an error, never a guess.
package quantity

import (
	"encoding/binary"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/cellpath/cellpath/internal/words"
)

var powersOfTen = [16]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// ParsePlain is the fast way to read a number such as "-6.1869". Up to 15
// digits, one division rounds correctly.
func ParsePlain(text []byte) (float64, bool) {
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
	v := float64(mantissa) / powersOfTen[decimals%16]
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

// ParseDigits is the fast way to read a count or a Unix time: 1 to 18 digits.
func ParseDigits(text []byte) (v int64, ok bool) {
	rest := text
	if len(rest) >= 8 {
		if v, ok = eightDigits(binary.LittleEndian.Uint64(rest)); !ok {
			return 0, false
		}
		rest = rest[8:]
	}
	for _, c := range rest {
		if c -= '0'; c > 9 {
			return 0, false
		}
		v = v*10 + int64(c)
	}
	return v, len(text) > 0 && len(text) <= 18
}

// eightDigits reads eight bytes at once, the first digit in the lowest, by
// joining neighbours into pairs, fours and the whole.
func eightDigits(w uint64) (int64, bool) {
	const ones = 0x0101010101010101
	w ^= '0' * ones
	ok := (w|(w+6*ones))&(0xf0*ones) == 0 // each byte is now below 10
	w = (w*10 + w>>8) & 0x00ff00ff00ff00ff
	w = (w*100 + w>>16) & 0x0000ffff0000ffff
	return int64(uint32(w*10000 + w>>32)), ok
}

// Marks is the set of marks that a column's numbers are seen to use.
// Only a set of one settles what "1,500" means.
type Marks uint8

// The marks.
const (
	DecimalPoint Marks = 1 << iota
	DecimalComma
	// NeverGrouped is for numbers below a thousand: either mark is decimal.
	NeverGrouped
)

// The errors of Parse.
var (
	ErrNotNumber = errors.New("not a number")
	ErrAmbiguous = errors.New("ambiguous number")
)

var (
	ambiguousNumber = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	ungroupedNumber = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	groupedNumber   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:(,)\d{3})+(?:\.\d+)?|(?:(\.)\d{3})+(?:,\d+)?|(?:([ '])\d{3})+(?:[.,]\d+)?)$`)

	typography = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u200b", "", "\ufeff", "",
		"\u200e", "", "’", "'", "′", "'", "´", "'", "″", `"`, "”", `"`, "º", "°", "˚", "°")
)

// Tidy undoes what spreadsheets and word processors do to a number.
func Tidy(text string) string {
	text = strings.TrimSpace(typography.Replace(width.Fold.String(text)))
	if inner, ok := strings.CutPrefix(text, `="`); ok {
		return strings.TrimSuffix(inner, `"`)
	}
	if inner, ok := strings.CutPrefix(text, "'"); ok {
		return strings.TrimSuffix(inner, "'")
	}
	return text
}

// Parse reads a finite number with either decimal mark, and with or
// without thousands separators.
func Parse(text string, marks Marks) (float64, error) {
	text = Tidy(text)
	switch {
	case marks != NeverGrouped && ambiguousNumber.MatchString(text):
		if marks != DecimalPoint && marks != DecimalComma {
			return 0, ErrAmbiguous
		}
		if strings.Contains(text, ",") != (marks == DecimalComma) {
			text = text[:len(text)-4] + text[len(text)-3:]
		}
	case ungroupedNumber.MatchString(text):
	default:
		m := groupedNumber.FindStringSubmatch(text)
		if m == nil || marks == NeverGrouped {
			return 0, ErrNotNumber
		}
		text = strings.ReplaceAll(text, m[1]+m[2]+m[3], "")
	}
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return 0, ErrNotNumber
	}
	return v, nil
}

// IsAmbiguous reports whether a number's one mark could be a decimal mark or a
// thousands separator, as in "1,500".
func IsAmbiguous(text string) bool { return ambiguousNumber.MatchString(Tidy(text)) }

// IsNumber reports whether text is a number without a unit.
func IsNumber(text string) bool {
	_, err := Parse(text, DecimalPoint)
	return err == nil
}

// MarkShownBy returns the decimal mark that a value proves, if any.
func MarkShownBy(value string) Marks {
	number, _ := SplitUnit(value)
	last := strings.LastIndexAny(number, ".,")
	if last < 0 || ambiguousNumber.MatchString(number) || !IsNumber(number) {
		return 0
	}
	// A mark that repeats separates thousands.
	if (number[last] == '.') == (strings.Count(number, number[last:last+1]) == 1) {
		return DecimalPoint
	}
	return DecimalComma
}

// IsMissing recognises the ways in which files say that there is no value.
func IsMissing(text string) bool {
	return words.In(strings.ToLower(strings.TrimSpace(text)), `  - – — na n/a #n/a null none nil unknown \n `)
}
