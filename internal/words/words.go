// Package words compares names as people write them, in any case and with any
// accents and punctuation.
package words

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Split splits text into lower-case words without accents. Digits form words
// of their own.
func Split(text string) []string {
	var b strings.Builder
	previous := ' '
	for _, r := range norm.NFKD.String(text) {
		switch {
		case unicode.Is(unicode.Mn, r):
			continue
		case !unicode.IsLetter(r) && !unicode.IsDigit(r):
			r = ' '
		case unicode.IsDigit(r) != unicode.IsDigit(previous):
			b.WriteByte(' ')
		}
		previous = r
		b.WriteString(plainLetter(unicode.ToLower(r)))
	}
	return strings.Fields(b.String())
}

// plainLetter spells the letters whose accent does not come off.
func plainLetter(r rune) string {
	switch r {
	case 'ß':
		return "ss"
	case 'ø':
		return "o"
	case 'æ':
		return "ae"
	case 'ł':
		return "l"
	case 'đ':
		return "d"
	case 'ı':
		return "i"
	}
	return string(r)
}

// Squash returns text as it is compared: without case, accents, spaces or
// punctuation.
func Squash(text string) string { return strings.Join(Split(text), "") }

// In reports whether a word is in a vocabulary, which has a space before
// and after each of its words.
func In(word, vocabulary string) bool { return strings.Contains(vocabulary, " "+word+" ") }

// IsDigits reports whether s is one or more of the digits 0 to 9.
func IsDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

var camelCase = regexp.MustCompile(`(\pL\p{Ll})(\p{Lu})`)

// OfName is Split for the name of a column or property. It also splits
// "siteLat", and keeps "dBm" and "MHz" whole.
func OfName(name string) []string {
	for range 2 { // matches overlap in "FreqTxMHz"
		name = camelCase.ReplaceAllString(name, "$1 $2")
	}
	return Split(name)
}

// AnyIn reports whether any word of a list is in a vocabulary.
func AnyIn(list []string, vocabulary string) bool {
	return slices.ContainsFunc(list, func(w string) bool { return In(w, vocabulary) })
}
