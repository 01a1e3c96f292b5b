package report

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/internal/settings"
)

// record lists the files and settings that a result rests on.
func record(r *planning.Result) Facts {
	p, towers := r.Service().Settings(), r.Service().Towers()
	var f Facts
	f.Add("Tower file", filepath.Base(p.Towers))
	f.Add("SHA-256", towers.SHA256)
	f.Add("Read as", fmt.Sprintf("%s, %d skipped, %s kept", Count(towers.Rows, "row"), towers.Skipped, Count(towers.Sites, "site")))
	if filter := strings.TrimSpace(p.TowerRules.Operator + " " + strings.Join(p.TowerRules.Radios, ",")); filter != "" {
		f.Add("Filter", filter)
	}
	f.Add("Model", modelText(r, p))
	f.Add("Margin", fmt.Sprintf("%g m, and %g m for tower position error", p.Margin, p.PositionError))
	altitude := fmt.Sprintf("%.0f m", r.Coverage.Band.High)
	if low := fmt.Sprintf("%.0f m", r.Coverage.Band.Low); low != altitude {
		altitude = low + " to " + altitude
	}
	f.Add("Flight", fmt.Sprintf("%s above home, at %g m/s where the mission sets no speed", altitude, p.Speed))
	if p.MaxOutage > 0 {
		f.Add("Outage", fmt.Sprintf("up to %g s, ended by %g s back in coverage", p.MaxOutage, p.Recovery()))
	} else {
		f.Add("Outage", "none tolerated")
	}
	fences := Count(len(r.Fence.KeepIn), "keep-in area") + ", " + Count(len(r.Fence.KeepOut), "keep-out zone")
	for _, path := range append(append([]string{}, p.KeepIn...), p.NoFly...) {
		fences += "; " + filepath.Base(path)
	}
	f.Add("Fences", fences)
	if r.Request != planning.RequestCheck {
		f.Add("Method", fmt.Sprintf("%s, with waypoints at the %s", p.Method, p.Waypoints))
	}
	f.Add("Limits", "Coverage is modelled as a disk around each tower. Interference, antenna tilt and terrain are ignored, so real coverage may be less.")
	return f
}

func modelText(r *planning.Result, p settings.Planning) string {
	c := p.Radio
	switch {
	case r.Coverage.Unit == "m" && p.Radius != nil:
		return fmt.Sprintf("a radius of %g m, where the file gives none", *p.Radius)
	case r.Coverage.Unit == "m":
		return "the radii in the tower file"
	}
	text := fmt.Sprintf("%s, target %s, towers %g m high", c.Model, signalText(r.Coverage.Target, r.Coverage.Unit), c.TowerHeight)
	if c.Model == radio.Paper {
		return text + fmt.Sprintf(", %g dB at 1 m", c.RefSNR)
	}
	text += fmt.Sprintf(", %g MHz, %g dBm over %g MHz, gain %g dB, noise figure %g dB, fade margin %g dB",
		c.FrequencyMHz, c.PowerDBm, c.BandwidthMHz, c.GainDB, c.NoiseFigureDB, c.FadeMarginDB)
	if c.Model == radio.LogDistance {
		text += fmt.Sprintf(", exponent %g", c.Exponent)
	}
	return text
}
