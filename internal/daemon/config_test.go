package daemon

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
)

func TestLoadRefusesWhatADaemonCannotUse(t *testing.T) {
	planar := filepath.Join(t.TempDir(), "planar.csv")
	must(t, os.WriteFile(planar, []byte("x,y\n1,2\n"), 0o644))
	for want, change := range map[string]func(*settings.Settings){
		"latitude and longitude": func(s *settings.Settings) { s.Planning.Towers = planar },
		"give one of them":       func(s *settings.Settings) { s.To, s.Mission = &geo.Pair{}, "a.plan" },
		"not on the globe":       func(s *settings.Settings) { s.To = &geo.Pair{100, 0} },
		"absent.plan":            func(s *settings.Settings) { s.Mission = "absent.plan" },
	} {
		s := testSettings(t, northField)
		change(&s)
		if _, err := Load(t.Context(), s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
