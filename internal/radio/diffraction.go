package radio

import "math"

// EarthRadius is the effective radius of the earth in the median atmosphere, in metres.
const EarthRadius = 8_930_777

// lossless is how far below 0 the diffraction parameter of a path with no loss lies.
const lossless = 0.78

// Path gathers what the Bullington method of ITU-R P.1812 needs to know of the
// ground between two antennas. Lengths are in metres.
type Path struct {
	length, from, slope, wavelength float64
	// clearSlope is that of the lowest ray which loses nothing.
	clearSlope float64
	// steepestFrom and steepestTo are the greatest rise of the ground above the ray,
	// for each metre from that end.
	steepestFrom, steepestTo float64
	// nearest is the least h²/(x·y), where the ground is h below the ray at x and y from its ends.
	nearest float64
}

// NewPath starts a path between antennas at two altitudes.
func NewPath(length, from, to, frequencyMHz float64) Path {
	return Path{length, from, (to - from) / length, 299.8 / frequencyMHz, math.Inf(-1), math.Inf(-1), math.Inf(-1), math.Inf(1)}
}

// Add takes in the altitude of the ground at x, which lies strictly between the ends.
func (p *Path) Add(x, ground float64) {
	y := p.length - x
	h := ground + x*y/(2*EarthRadius) - (p.from + p.slope*x)
	if room := (p.clearSlope-p.slope)*x - h; room < 0 || 2*p.length*room*room < lossless*lossless*p.wavelength*x*y {
		p.clearSlope = p.slope + (h+lossless*math.Sqrt(p.wavelength*x*y/(2*p.length)))/x
	}
	if h < 0 {
		if h*h < p.nearest*x*y {
			p.nearest = h * h / (x * y)
		}
		return
	}
	p.steepestFrom, p.steepestTo = max(p.steepestFrom, h/x), max(p.steepestTo, h/y)
}

// InSight reports whether all of the ground is below the ray.
func (p *Path) InSight() bool { return p.steepestFrom < 0 }

// ClearAbove returns the altitude of the far antenna above which nothing is lost.
func (p *Path) ClearAbove() float64 { return p.from + p.clearSlope*p.length }

// Loss returns the diffraction loss, in dB. It leaves out the
// spherical-earth term, which matters only far beyond a cell's range.
func (p *Path) Loss() float64 {
	scale := 2 * p.length / p.wavelength
	v := -math.Sqrt(scale * p.nearest)
	if !p.InSight() {
		v = math.Sqrt(scale * p.steepestFrom * p.steepestTo)
	}
	if !(v > -lossless) {
		return 0
	}
	knifeEdge := 6.9 + 20*math.Log10(math.Hypot(v-0.1, 1)+v-0.1)
	return knifeEdge + (1-math.Exp(-knifeEdge/6))*(10+0.00002*p.length)
}
