package geo

import (
	"math"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

func TestACirclesPolylineIsWithinItsDeviation(t *testing.T) {
	for _, s := range []Surface{Globe, Flat} {
		circle := Segment{End: Position{Lat: 47, Lon: 8}, Radius: 200}
		plane := s.Project(s.Bound(circle).Center)
		path, deviation := circle.Polyline(plane)
		inside := circle.Radius - s.Distance(circle.End, plane.Position(path[0].Lerp(path[1], 0.5)))
		if math.Abs(inside-deviation) > 1e-6 || math.Abs(planner.Length(path)-s.Length(circle)) > 0.1 {
			t.Errorf("surface %d: a chord is %v m inside, and the deviation is %v m", s, inside, deviation)
		}
	}
}
