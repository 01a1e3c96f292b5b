package daemon

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

// Config is the settings, with the files that they name read.
type Config struct {
	settings.Daemon
	Service *planning.Service
	// order is the settings' destination or mission, and orderID its digest.
	order   *order
	orderID string
	// learnedErr says why the Service does not have the daemon's own map.
	learnedErr error
}

// Load reads the files that the settings name. Every error but the context's is
// about those files or settings.
func Load(ctx context.Context, s settings.Settings) (Config, error) {
	c := Config{Daemon: s.Daemon}
	var err error
	if c.order, err = loadOrder(s); err != nil {
		return Config{}, err
	}
	if c.order != nil {
		data, err := json.Marshal(c.order)
		if err != nil {
			return Config{}, err
		}
		c.orderID = fmt.Sprintf("%x", sha256.Sum256(data))
	}
	if err := c.loadService(ctx, s.Planning); err != nil {
		return Config{}, err
	}
	if c.Service.Surface() == geo.Flat {
		return Config{}, fmt.Errorf("%s: the daemon needs towers in latitude and longitude, not planar x and y", s.Planning.Towers)
	}
	return c, nil
}

func loadOrder(s settings.Settings) (*order, error) {
	switch {
	case s.To != nil && s.Mission != "":
		return nil, errors.New("--to and --mission both say what to fly: give one of them")
	case s.To != nil:
		to := geo.Globe.Position(*s.To)
		if !to.Valid() {
			return nil, fmt.Errorf("--to %v is not on the globe: positions are LAT,LON, within ±90 and ±180", to)
		}
		return &order{Destination: &to}, nil
	case s.Mission == "":
		return nil, nil
	}
	m, err := mission.ReadFile(s.Mission)
	if err != nil {
		return nil, err
	}
	if err := m.Uploadable(); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Mission, err)
	}
	if len(m.Items) == 0 {
		return nil, fmt.Errorf("%s: the mission has no items", s.Mission)
	}
	return &order{Items: m.Items, Fence: m.Fence}, nil
}
