package settings

import (
	"fmt"
	"regexp"

	"github.com/cellpath/cellpath/internal/radio"
)

// RadioMap names a map of the signal.
type RadioMap struct {
	Path string
	// Heights are those above the ground between which it holds, or nil if not given.
	Heights *radio.Band
}

// heightSuffix matches FILE@LOW-HIGH. Any other @ is part of the file's name.
var heightSuffix = regexp.MustCompile(`^(.+)(@\s*([0-9.]+)\s*m?\s*[-–]\s*([0-9.]+)\s*m?\s*)$`)

// splitHeights parts a value into a file's name and what follows that.
func splitHeights(value string) (path, suffix string) {
	if parts := heightSuffix.FindStringSubmatch(value); parts != nil {
		return parts[1], parts[2]
	}
	return value, ""
}

func radioMaps(field *[]RadioMap) option {
	usage := "a `FILE` from cellpath learn; or FILE@LOW-HIGH, a GeoTIFF in the target's unit for those heights above the ground (repeatable)"
	return option{name: "radio-map", usage: usage, repeats: true, input: true, set: func(values []string) error {
		*field = nil
		for _, value := range values {
			m := RadioMap{Path: value}
			if parts := heightSuffix.FindStringSubmatch(value); parts != nil {
				low, err := parseNumber(parts[3], 0, 10_000)
				if err != nil {
					return err
				}
				high, err := parseNumber(parts[4], 0, 10_000)
				if err != nil {
					return err
				}
				if low > high {
					return fmt.Errorf("%q: the lower height comes first", value)
				}
				m = RadioMap{parts[1], &radio.Band{Low: low, High: high}}
			}
			if value != "" {
				*field = append(*field, m)
			}
		}
		return nil
	}}
}
