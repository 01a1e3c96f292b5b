package radio

import "math"

// The sector antenna of 3GPP TR 38.901: a column of elements half a wavelength apart.
const (
	antennaElements = 8
	elementGainDBi  = 8
	// beamwidth is in degrees, and frontToBack in dB.
	beamwidth, frontToBack = 65, 30
)

// PeakGain is the most that a sector antenna gains, in dBi.
const PeakGain = elementGainDBi + 9.031

// Range is the least and the greatest of some angles, in degrees.
type Range struct{ Low, High float64 }

func (r Range) nearest() float64  { return max(0, r.Low, -r.High) }
func (r Range) farthest() float64 { return max(-r.Low, r.High) }

// OffAxisLoss returns the least that a sector antenna loses, in dB, some degrees off its axis.
func OffAxisLoss(degrees float64) float64 {
	return min(12*degrees*degrees/(beamwidth*beamwidth), frontToBack)
}

// SectorGain returns bounds on the gain, in dBi, of an antenna that is tilted down
// by some degrees. They hold for all elevations above the horizon and all azimuths
// off its axis in the ranges, and meet where those are single angles. A null is -Inf.
func SectorGain(tilt float64, elevation, azimuth Range) (least, most float64) {
	element := func(e, a float64) float64 {
		return elementGainDBi - OffAxisLoss(math.Sqrt(e*e+a*a))
	}
	// lobe is a whole number at each null, and 0 in the main beam.
	lobe := func(e float64) float64 {
		return antennaElements / 2 * (math.Sin(e*math.Pi/180) + math.Sin(tilt*math.Pi/180))
	}
	lobes := Range{lobe(elevation.Low), lobe(elevation.High)}
	least, most = arrayFactor(lobes.Low), arrayFactor(lobes.High)
	least, most = min(least, most), max(least, most)
	near, far := lobes.nearest(), lobes.farthest()
	if near < far && math.Floor(far) >= max(1, near) {
		least = 0
	}
	// Each side lobe peaks within a tenth of the middle between its nulls.
	switch peak := math.Ceil(near-0.6) + 0.4; {
	case near == far:
	case near == 0 || far > antennaElements/2:
		most = max(most, antennaElements)
	case peak > 1 && peak <= far || far >= 1.4 && near < 1.4:
		sin := math.Sin(math.Pi * max(near, peak, 1.4) / antennaElements)
		most = max(most, 1/(antennaElements*sin*sin))
	}
	return element(elevation.farthest(), azimuth.farthest()) + 10*math.Log10(least), element(elevation.nearest(), azimuth.nearest()) + 10*math.Log10(most)
}

func arrayFactor(lobe float64) float64 {
	below := math.Sin(math.Pi * lobe / antennaElements)
	if math.Abs(below) < 1e-9 {
		return antennaElements
	}
	above := math.Sin(math.Pi * lobe)
	return above * above / (antennaElements * below * below)
}
