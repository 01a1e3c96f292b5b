package zones

import (
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/cellpath/cellpath/internal/quantity"
)

// solid gathers what the shapes of a placemark show of its heights.
type solid struct {
	// mode is the altitudeMode of the open shape, and modes those of the others.
	mode  string
	modes []string
	// extruded says that a shape reaches down to the ground.
	extruded bool
	// heights are those of all vertices, and tops those of upright edges.
	heights, tops []float64
}

func (s *solid) addRing(ring orb.Ring, heights []float64) {
	s.heights = append(s.heights, heights...)
	for i := 1; i < len(ring); i++ {
		if ring[i] == ring[i-1] && heights[i] != heights[i-1] {
			s.tops = append(s.tops, max(heights[i], heights[i-1]))
		}
	}
}

func (s *solid) endShape(kind shapeKind) {
	if strings.HasPrefix(s.mode, "clamp") {
		s.mode = ""
	}
	if kind != pointShape && !slices.Contains(s.modes, s.mode) {
		s.modes = append(s.modes, s.mode)
	}
	s.mode = ""
}

// heightsOf returns a solid's floor and ceiling as properties. Only walls show a
// floor: a polygon that floats by itself may as well be a lid.
func (r *reader) heightsOf(s solid) *properties {
	p := &properties{}
	if len(s.heights) == 0 || len(s.modes) == 0 || len(s.modes) == 1 && s.modes[0] == "" {
		return p
	}
	set := func(name string, heights []float64) {
		r.set(p, name, strconv.FormatFloat(slices.Min(heights), 'f', -1, 64)+" m "+s.modes[0], quantity.DecimalPoint)
	}
	switch {
	case len(s.modes) == 1 && s.extruded && s.tops == nil && slices.Min(s.heights) > 0:
		set("upper", s.heights)
	case len(s.modes) == 1 && !s.extruded && s.tops != nil:
		set("lower", s.heights)
		set("upper", s.tops)
	default:
		r.set(p, "altitude", "unknown", 0)
	}
	return p
}
