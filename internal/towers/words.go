package towers

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// words splits text into lower-case words without accents. Digits form words
// of their own.
func words(text string) []string {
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

// squash returns text as it is compared: without case, accents, spaces or
// punctuation.
func squash(text string) string { return strings.Join(words(text), "") }

// among reports whether a word is in a vocabulary, which has a space before
// and after each of its words.
func among(word, vocabulary string) bool { return strings.Contains(vocabulary, " "+word+" ") }

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
