// Package radio turns a signal threshold into a coverage radius, and a distance
// into a signal, under the paper's model, the 3GPP aerial line-of-sight models
// or a log-distance model.
package radio

import (
	"errors"
	"fmt"
)

// The names that Config.Model takes.
const (
	Paper       = "paper"
	RMaAV       = "rma-av"
	UMaAV       = "uma-av"
	LogDistance = "log-distance"
)

// Config chooses a model and its link budget. The paper's model reads only
// RefSNR and TowerHeight; the others read everything but RefSNR.
type Config struct {
	Model string
	// RSRP makes signals and thresholds RSRP in dBm rather than SNR in dB.
	RSRP bool
	// RefSNR is the SNR at 1 m, in dB.
	RefSNR float64
	// TowerHeight, in metres, FrequencyMHz and PowerDBm hold for towers that
	// have no value of their own. The power is the whole carrier's.
	TowerHeight, FrequencyMHz, PowerDBm float64
	// GainDB is the gain of both antennas, less cable and body losses.
	GainDB        float64
	BandwidthMHz  float64
	NoiseFigureDB float64
	// FadeMarginDB is taken off every signal.
	FadeMarginDB float64
	// Exponent is the log-distance model's path loss exponent.
	Exponent float64
}

// Defaults returns the paper's model with its own values, and a cautious link
// budget for the other models: a 20 W carrier in a high LTE band, heard through
// an antenna's side lobe.
func Defaults() Config {
	return Config{
		Model:         Paper,
		RefSNR:        80,
		TowerHeight:   12.5,
		FrequencyMHz:  2600,
		PowerDBm:      43,
		BandwidthMHz:  20,
		NoiseFigureDB: 9,
		FadeMarginDB:  10,
		Exponent:      2.5,
	}
}

// check refuses values that no network has. Most are a slip of the unit.
func (c Config) check() error {
	type limit struct {
		name, unit       string
		value, low, high float64
	}
	limits := []limit{{"tower-height", " m", c.TowerHeight, -10000, 10000}}
	if c.Model == Paper {
		if c.RSRP {
			return errors.New("the paper's model gives SNR only: for rsrp, set model to rma-av, uma-av or log-distance")
		}
		limits = append(limits, limit{"ref-snr", " dB", c.RefSNR, -300, 300})
	} else {
		limits = append(limits,
			limit{"frequency", " MHz", c.FrequencyMHz, 100, 100000},
			limit{"power", " dBm", c.PowerDBm, -30, 90},
			limit{"gain", " dB", c.GainDB, -60, 60},
			limit{"bandwidth", " MHz", c.BandwidthMHz, 0.1, 2000},
			limit{"noise-figure", " dB", c.NoiseFigureDB, 0, 50},
			limit{"fade-margin", " dB", c.FadeMarginDB, 0, 100})
	}
	if c.Model == LogDistance {
		limits = append(limits, limit{"exponent", "", c.Exponent, 1, 8})
	}
	for _, l := range limits {
		if !(l.value >= l.low && l.value <= l.high) {
			return fmt.Errorf("%s is %g, but must be from %g to %g%s", l.name, l.value, l.low, l.high, l.unit)
		}
	}
	return nil
}
