package cellmap

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func stored(tb testing.TB, m *Map) (path string, data []byte) {
	tb.Helper()
	path = filepath.Join(tb.TempDir(), "site.cellmap")
	if err := m.WriteFile(path); err != nil {
		tb.Fatal(err)
	}
	data, _ = os.ReadFile(path)
	return path, data
}

func TestTheSameLogsGiveTheSameFileAndItReadsBack(t *testing.T) {
	low, high := survey(1, 40, rolling), survey(2, 60, rolling)
	m := learned(t, low, high)
	path, data := stored(t, m)
	if _, again := stored(t, learned(t, high, low, high)); !bytes.Equal(data, again) {
		t.Error("the order of the logs, or a repeated one, changes the map")
	}
	back, err := ReadFile(path)
	if err != nil || !Is(path) {
		t.Fatal(err)
	}
	if want, got := reading(viewOf(t, m, 0.01), 200, 50, 50), reading(viewOf(t, back, 0.01), 200, 50, 50); want.Bound != got.Bound {
		t.Errorf("read back, %+v became %+v", want, got)
	}
	flipped := bytes.Clone(data)
	flipped[len(data)-100] ^= 1
	for want, bad := range map[string][]byte{
		"damaged": flipped, "cut short": data[:len(data)-1], "version 2": bytes.Replace(data, []byte("cellmap 1"), []byte("cellmap 2"), 1), "not a map": []byte("lat,lon\n"),
	} {
		if _, err := decode(bytes.NewReader(bad)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}
