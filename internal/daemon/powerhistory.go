package daemon

import (
	"encoding/json"
	"errors"
	"io/fs"
	"log/slog"
	"math"
	"os"
	"slices"
	"sync"

	"github.com/cellpath/cellpath/internal/atomicfile"
)

const (
	powerFile    = "power.json"
	powerVersion = 1
	// keptFlights is the number of flights whose power is remembered.
	keptFlights = 5
)

// powerRecord is the power file. Watts holds each flight's power in level flight, oldest first.
type powerRecord struct {
	Version int       `json:"version"`
	Watts   []float64 `json:"cruise_w"`
}

// powerHistory remembers what the latest flights drew. It is safe for concurrent use.
type powerHistory struct {
	log *slog.Logger
	// path is empty if nothing may be saved.
	path string

	mu    sync.Mutex
	watts []float64
}

// open reads the file at path. A damaged one is started afresh, and one that cannot
// be read, or is a later version's, is left alone.
func (h *powerHistory) open(path string) {
	var record powerRecord
	data, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		h.log.Warn("The power of earlier flights cannot be read", "error", err)
		return
	case json.Unmarshal(data, &record) != nil && record.Version <= powerVersion, record.Version < 1:
		h.log.Warn("The power of earlier flights is lost, since its file is damaged", "file", path)
	case record.Version > powerVersion:
		h.log.Warn("The power of earlier flights is not used, since a later cellpath wrote it", "file", path)
		return
	default:
		h.watts = slices.DeleteFunc(record.Watts, func(watts float64) bool { return !plausiblePower(watts) })
	}
	h.path = path
}

func (h *powerHistory) add(watts float64) {
	h.mu.Lock()
	h.watts = slices.Concat(h.watts[max(0, len(h.watts)+1-keptFlights):], []float64{math.Round(watts)})
	data, err := json.Marshal(powerRecord{powerVersion, h.watts})
	h.mu.Unlock()
	if err == nil && h.path != "" {
		err = atomicfile.Write(h.path, append(data, '\n'))
	}
	if err != nil {
		h.log.Warn("The power of this flight was not saved", "error", err)
	}
}

// power returns the highest that is remembered, since the next load may be the
// heaviest, or 0.
func (h *powerHistory) power() float64 {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Max(append([]float64{0}, h.watts...))
}
