package report

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/cellpath/cellpath/internal/coverage"
)

// Length writes metres, with a separator for the thousands.
func Length(metres float64) string {
	if math.Abs(metres) < 10 && metres != math.Trunc(metres) {
		return fmt.Sprintf("%.2f m", metres)
	}
	return thousands(int64(math.Round(metres))) + " m"
}

// Count writes a number of things, such as "1 item" or "1,200 items".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return thousands(int64(n)) + " " + noun
}

func thousands(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func flightTime(seconds float64) string {
	d := time.Duration(math.Round(seconds)) * time.Second
	switch {
	case d < time.Minute:
		return fmt.Sprintf("%.0f s", d.Seconds())
	case d < time.Hour:
		return fmt.Sprintf("%d min %d s", d/time.Minute, d%time.Minute/time.Second)
	}
	return fmt.Sprintf("%d h %d min", d/time.Hour, d%time.Hour/time.Minute)
}

func signalText(signal coverage.Signal, unit coverage.Unit) string {
	value := float64(signal)
	switch {
	case math.IsNaN(value) || math.IsInf(value, 1):
		return "-"
	case math.IsInf(value, -1):
		return "none"
	case unit == coverage.Metres:
		return Length(value)
	}
	return fmt.Sprintf("%.2f %s", value, unit)
}
