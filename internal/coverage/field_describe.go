package coverage

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/towers"
)

// Describe implements Map. The radii are those of the towers in free space.
func (f *Field) Describe(heights Heights) Description {
	o := &f.options
	var out Description
	var parts []string
	for _, m := range o.Maps {
		parts = append(parts, m.Describe())
	}
	if o.Towers != nil {
		out = f.freeSpace().Describe(heights)
		model := strings.Join(append([]string{out.Model}, f.refinements()...), "; ")
		if len(parts) > 0 {
			model = "elsewhere " + model
		}
		parts = append(parts, model)
	}
	out.Unit, out.Target, out.Heights, out.Disks, out.Model = o.Unit, f.target, heights, false, strings.Join(parts, "; ")
	out.MinSINR, out.Measured = o.MinSINR, slices.ContainsFunc(o.Maps, func(m RadioMap) bool { return m.Source() == Measured })
	out.Limits = "Coverage is what the radio maps say. What they do not know is not covered."
	if o.Towers != nil {
		out.Limits = "Predicted coverage is a guess until flights have checked it. Buildings, trees and reflections are ignored."
	}
	return out
}

// freeSpace returns the towers as disks, at the field's target if they share its unit.
func (f *Field) freeSpace() Map {
	if t := f.options.Towers; t.FixedRadii() && f.options.Unit != Metres {
		return t
	}
	return f.options.Towers.WithTarget(f.target)
}

func (f *Field) refinements() (list []string) {
	o := &f.options
	switch {
	case o.Terrain != nil && o.Towers.FixedRadii():
		list = append(list, "only what a tower can see")
	case o.Terrain != nil:
		list = append(list, fmt.Sprintf("diffraction over the terrain, at %g MHz where the file gives none", o.Towers.options.Radio.FrequencyMHz))
	}
	if o.Tilt != nil {
		list = append(list, fmt.Sprintf("sector antennas, tilted down %g° where the file gives none", *o.Tilt))
	}
	if o.Combine > 1 {
		list = append(list, fmt.Sprintf("the strongest %d towers combine", o.Combine))
	}
	if o.interferes() {
		list = append(list, fmt.Sprintf("interference at %g %% load", 100*o.Load))
	}
	if o.MinSINR != nil {
		list = append(list, fmt.Sprintf("an SINR of at least %g dB", *o.MinSINR))
	}
	return list
}

// Caveats implements Map.
func (f *Field) Caveats(heights Heights) (found finding.List) {
	o := &f.options
	for _, m := range o.Maps {
		found = append(found, m.Caveats(heights)...)
	}
	if o.Towers == nil {
		return found
	}
	found = append(found, f.freeSpace().Caveats(heights)...)
	lacks := func(value func(towers.Cell) float64) bool {
		return slices.ContainsFunc(o.Towers.towers.Kinds(), func(c towers.Cell) bool { return math.IsNaN(value(c)) })
	}
	if o.Terrain != nil && lacks(func(c towers.Cell) float64 { return c.Height }) {
		found = append(found, finding.NewAssumed("antennas-assumed", fmt.Sprintf(
			"shadows are worked out for antennas %g m above the ground, where the tower file gives no height", o.Towers.options.Radio.TowerHeight)))
	}
	if o.Tilt != nil && lacks(func(c towers.Cell) float64 { return c.Azimuth }) {
		found = append(found, finding.NewAssumed("antennas-assumed",
			"a tower with no azimuth is taken to face the vehicle: between three real sectors its signal is up to 10 dB weaker").AsWarning())
	}
	if o.interferes() {
		found = append(found, finding.NewAssumed("interference-assumed", fmt.Sprintf(
			"only the cells of the tower file interfere, each for %g %% of the time: the SINR is a guess until flights have checked it", 100*o.Load)))
	}
	return found
}
