package daemon

import (
	"log/slog"
	"os"
	"path/filepath"
	"testing"
)

func TestPowerHistoryOutlivesARestartAndLeavesALaterFormatAlone(t *testing.T) {
	const later = `{"version":2,"cruise_w":{"a":1}}`
	for before, want := range map[string]float64{"": 450, "{bad": 450, `{"version":1,"cruise_w":[900,-3]}`: 450, later: 0} {
		path := filepath.Join(t.TempDir(), powerFile)
		open := func() *powerHistory {
			h := &powerHistory{log: slog.New(slog.DiscardHandler)}
			h.open(path)
			return h
		}
		if before != "" {
			must(t, os.WriteFile(path, []byte(before), 0o600))
		}
		h := open()
		for _, watts := range []float64{400, 450, 410, 420, 430} {
			h.add(watts)
		}
		after, err := os.ReadFile(path)
		if got := open().power(); err != nil || got != want || before == later && string(after) != later {
			t.Errorf("from %q: %g W, %s, %v", before, got, after, err)
		}
	}
}
