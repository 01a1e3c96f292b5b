package towers

import (
	"fmt"
	"strings"
	"testing"
)

func TestSpellingsOfRadios(t *testing.T) {
	for text, want := range map[string]string{
		"5GDSS": "NR 0", "5G-DSS": "NR 0", "5GNSA": "NR 0", "NR_SA": "NR 0", "NR5G": "NR 0", "4GLTE": "LTE 0", "TD-LTE": "LTE 0", "LTEFDD 1800": "LTE 1800",
		"LTE/NR": "LTE NR 0", "4G LTE": "LTE 0", "GSM UMTS LTE": "GSM LTE UMTS 0", "GSM/5GNR": "GSM NR 0", "G900 L1800": "GSM LTE 1800",
		"LTE-M": "LTE-M 0", "3.5 GHz": "0", "3GPP": "0", "USA": "0", "LTD": "0",
	} {
		radios, band := parseRadios(text)
		if got := strings.Join(append(radios, fmt.Sprint(band)), " "); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestOnlyCellularRadiosGiveCoverage(t *testing.T) {
	for _, c := range []struct {
		header, first, second, radio string
		want                         string
	}{
		{"type", "GSM", "Wi-Fi", "", "1 1"},
		{"radio", "LTE+WiFi", "802.11ac", "", "1 1"},
		{"technology", "", "Bluetooth LE", "", "1 1"},
		{"technology", "NR", "LoRaWAN", "", "1 1"},
		{"systeme", "LTE", "FH", "", "1 1"},
		{"type,ssid", "LTE,", "infra,cafe", "", "1 1"},
		{"type", "Monopole", "TV tower", "", "1 1; 2 2"},
		{"radio", "LTE", "WiFi", "wifi", "2 2"},
	} {
		db := mustLoad(t, fmt.Sprintf("lat,lon,%s\n1,1,%s\n2,2,%s\n", c.header, c.first, c.second), Options{Radios: []string{c.radio}})
		if s := db.Summary(); describe(db) != c.want || c.want == "1 1" && (s.Skipped != 1 || s.Skips[0].Cause != causeNotCellular) {
			t.Errorf("%+v: got %s, skipping %v", c, describe(db), s.Skips)
		}
	}
	wantRefusal(t, "bssid,lat,lon\n02:01,1,1\n", Options{}, causeNotCellular)
}
