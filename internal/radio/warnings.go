package radio

import "fmt"

// Warnings says why the model's results for a band deserve less trust: heights
// that it was not made for, an assumed line of sight, or a setting it ignores.
func (m *Model) Warnings(b Band) []string {
	var warnings []string
	name := m.config.Model
	if name == Paper && m.config.setsBudget() {
		warnings = append(warnings, "the paper's model ignores frequency, power, gain, bandwidth, noise-figure, fade-margin and exponent: choose another model, or change ref-snr")
	}
	if m.valid == (Band{}) {
		return warnings
	}
	outside := func(height float64) {
		warnings = append(warnings, fmt.Sprintf("%s holds for heights above %g m and up to %g m: coverage at %.0f m is an extrapolation", name, m.valid.Low, m.valid.High, height))
	}
	if b.Low <= m.valid.Low {
		outside(b.Low)
	}
	if b.High > m.valid.High {
		outside(b.High)
	}
	if b.Low <= m.clear {
		warnings = append(warnings, fmt.Sprintf("%s assumes line of sight, which is certain only above %g m: at %.0f m coverage may be much smaller", name, m.clear, b.Low))
	}
	return warnings
}

// setsBudget reports whether any value of the link budget is not the default.
func (c Config) setsBudget() bool {
	bare := Config{Model: c.Model, RefSNR: c.RefSNR, TowerHeight: c.TowerHeight}
	usual := Defaults()
	usual.RefSNR, usual.TowerHeight = c.RefSNR, c.TowerHeight
	return c != bare && c != usual
}
