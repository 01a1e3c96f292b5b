package settings

import "fmt"

func area(field **[4]float64) option {
	return scalar("area", "the area between `S,W,N,E`, in degrees", "", func(s string) (err error) {
		if *field = nil; s == "" {
			return nil
		}
		var edges [4]float64
		parts := splitWords([]string{s})
		if len(parts) != len(edges) {
			return fmt.Errorf("%q is not of the form SOUTH,WEST,NORTH,EAST, such as 47.33,8.47,47.41,8.60", s)
		}
		for i, part := range parts {
			if edges[i], err = parseNumber(part, -180, 180); err != nil {
				return err
			}
		}
		*field = &edges
		return nil
	})
}
