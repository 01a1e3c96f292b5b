package planning

import (
	"math"

	"github.com/cellpath/cellpath/internal/coverage"
)

// stepsPerUnit says that targets and outages are searched and advised in
// hundredths of a decibel, metre or second.
const stepsPerUnit = 100

// How far a search goes from its guess: 41 dB, 10 km and 2.9 hours.
const signalStrides, radiusStrides, outageStrides = 6, 10, 10

// lowest returns the lowest step from guess up for which works is true. It gives
// up 4^strides steps above the guess.
func lowest(guess float64, strides int, works func(float64) (bool, error)) (value float64, found bool, err error) {
	if math.IsInf(guess, 0) {
		return 0, false, nil
	}
	high := math.Ceil(guess*stepsPerUnit - 1e-7)
	low := high - 1
	for stride := 1.0; ; stride, strides = stride*4, strides-1 {
		if found, err = works(high / stepsPerUnit); found {
			break
		}
		if err != nil || strides < 0 {
			return 0, false, err
		}
		low, high = high, high+stride
	}
	for high-low > 1 {
		mid := math.Floor((low + high) / 2)
		if found, err = works(mid / stepsPerUnit); err != nil {
			return 0, false, err
		} else if found {
			high = mid
		} else {
			low = mid
		}
	}
	return high / stepsPerUnit, true, nil
}

// highest is lowest for a target, which is searched from guess down.
func highest(guess coverage.Signal, strides int, works func(coverage.Signal) (bool, error)) (coverage.Signal, bool, error) {
	value, found, err := lowest(float64(-guess), strides, func(v float64) (bool, error) { return works(coverage.Signal(-v)) })
	return coverage.Signal(-value), found, err
}
