package polygon

import (
	"testing"

	"github.com/paulmach/orb"
)

func TestLooseLinesEncloseAllThatTheyMay(t *testing.T) {
	for name, c := range map[string]struct {
		lines []Line
		count int
		area  float64
	}{
		"an unclosed outline":  {[]Line{{ring(0, 0, 6, 0, 6, 2, 2, 2, 2, 6, 0, 6), 1}}, 1, 20},
		"a side each":          {[]Line{{ring(0, 0, 6, 0, 6, 2), 1}, {ring(2, 6, 2, 2, 6, 2), 2}, {ring(2, 6, 0, 6, 0, 0), 3}}, 1, 20},
		"a shared wall":        {[]Line{{ring(0, 0, 6, 0, 6, 6, 0, 6), 1}, {ring(0, 0, 2, 3, 0, 6), 2}, {ring(0, 6, 0, 0), 3}}, 1, 36},
		"sides that miss":      {[]Line{{ring(0, 0, 6, 0), 1}, {ring(0, 6, 6, 6), 1}}, 1, 36},
		"unrelated lines":      {[]Line{{ring(0, 0, 6, 0), 1}, {ring(0, 6, 6, 6), 2}}, 2, 0},
		"no more than a point": {[]Line{{ring(1, 1, 1, 1), 1}}, 1, 0},
	} {
		var polygons []orb.Polygon
		for _, e := range Degrees.Enclose(c.lines) {
			if polygons = append(polygons, orb.Polygon{e.Ring}); area(e.Ring) == 0 {
				t.Errorf("%s: %v has no area", name, e.Ring)
			}
		}
		if got := covered(polygons...); len(polygons) != c.count || got != c.area {
			t.Errorf("%s: %d areas of %v in all, want %d of %v", name, len(polygons), got, c.count, c.area)
		}
	}
}
