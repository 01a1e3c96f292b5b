package textfile

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// guessCodePage returns the code page in which text looks most like words.
// Windows-1252 wins ties. All candidates agree on ASCII, so a wrong guess
// garbles names but never numbers.
func guessCodePage(text []byte) *charmap.Charmap {
	best, bestScore := charmap.Windows1252, wordScore(text, charmap.Windows1252)
	for _, page := range []*charmap.Charmap{charmap.Windows1250, charmap.Windows1251, charmap.CodePage850, charmap.Macintosh} {
		if score := wordScore(text, page); score > bestScore {
			best, bestScore = page, score
		}
	}
	return best
}

// wordScore counts the bytes outside ASCII that make sense between their
// neighbours.
func wordScore(text []byte, page *charmap.Charmap) int {
	score := 0
	at := func(i int) rune {
		if i < 0 || i >= len(text) {
			return ' '
		}
		return page.DecodeByte(text[i])
	}
	for i, b := range text {
		if b >= utf8.RuneSelf && plausible(at(i-1), at(i), at(i+1)) {
			score++
		}
	}
	return score
}

func plausible(before, r, after rune) bool {
	latin := func(r rune) bool { return unicode.Is(unicode.Latin, r) }
	switch {
	case r == '’' || r == '–' || r == '\u00a0':
		return true
	case !unicode.IsLetter(r):
		return r != utf8.RuneError && !unicode.IsControl(r) && (!unicode.IsLetter(before) || !unicode.IsLetter(after))
	case unicode.IsUpper(r) && unicode.IsLower(before):
		return false
	case latin(r):
		// Latin words seldom have three accented letters in a row.
		return before < utf8.RuneSelf || after < utf8.RuneSelf
	}
	return !latin(before) && !latin(after)
}
