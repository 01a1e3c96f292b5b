package textfile

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestAStrayByteLeavesTheRestOfItsLine(t *testing.T) {
	if got, err := Decode([]byte("Télécom Süd,\xff\n")); err != nil || !strings.HasPrefix(string(got), "Télécom Süd,") || !utf8.Valid(got) {
		t.Errorf("got %q, %v", got, err)
	}
}
