package words

import (
	"strings"
	"testing"
)

func TestSplit(t *testing.T) {
	for text, want := range map[string]string{
		"Höhe (m)":     "hohe m",
		"Straße_WGS84": "strasse wgs 84",
		"Długość":      "dlugosc",
		"siteLat":      "sitelat",
		" -- ":         "",
	} {
		if got := strings.Join(Split(text), " "); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestOfNameSplitsCamelCaseButNotUnits(t *testing.T) {
	for name, want := range map[string]string{"siteLat": "site lat", "FreqTxMHz": "freq tx mhz", "power dBm": "power dbm"} {
		if got := strings.Join(OfName(name), " "); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestAVocabularyHoldsWholeWords(t *testing.T) {
	const vocabulary = " lat latitude "
	if !In("lat", vocabulary) || In("la", vocabulary) || In("", vocabulary) || !AnyIn(Split("Site Latitude"), vocabulary) {
		t.Error("wrong membership")
	}
}
