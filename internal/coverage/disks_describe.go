package coverage

import (
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/radio"
)

// largestPlausibleRadius is the range limit of a GSM cell, in metres.
const largestPlausibleRadius = 35_000

// Describe implements Map.
func (d *Disks) Describe(heights Heights) Description {
	out := Description{
		Disks: true, Unit: d.Unit(), Target: d.target, Heights: heights, Model: d.describeModel(),
		Limits: "Coverage is modelled as a disk around each tower. Interference, antenna tilt and terrain are ignored, so real coverage may be less.",
	}
	out.LeastRadius, out.MostRadius = d.radiusSpan(heights, d.target)
	if d.options.Radius != nil && !slices.ContainsFunc(d.towers.Kinds(), hasOwnRadius) {
		out.CommonRadius = *d.options.Radius
	}
	return out
}

func (d *Disks) describeModel() string {
	switch {
	case d.model == nil && d.options.Radius != nil:
		return fmt.Sprintf("a radius of %g m, where the file gives none", *d.options.Radius)
	case d.model == nil:
		return "the radii in the tower file"
	}
	c := d.options.Radio
	text := fmt.Sprintf("%s, target %.2f %s, towers %g m high", c.Model, d.target, d.model.Unit(), c.TowerHeight)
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

// Caveats implements Map.
func (d *Disks) Caveats(heights Heights) (found finding.List) {
	if d.model != nil {
		for _, text := range d.model.Warnings(heights) {
			found = append(found, finding.NewAssumed("radio-model", text).AsWarning())
		}
	}
	if _, most := d.radiusSpan(heights, d.target); most > largestPlausibleRadius {
		text := fmt.Sprintf("a radius of %s is more than a real cell reaches", geo.FormatLength(most))
		found = append(found, finding.NewAssumed("radius-implausible", text).AsWarning())
	}
	return found
}
