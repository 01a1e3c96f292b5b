package geofence

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/planner"
)

// Breach is a place where a fence or its margin is broken.
type Breach struct {
	At geo.Position
	// Text reads on from the name of what breaks it: "is in keep-out zone X".
	Text string
}

// Check tests a segment against every fence edge in reach, by brute force. It
// returns nil if the segment keeps the margin from all forbidden ground.
func (f *Fence) Check(s geo.Segment, margin float64) *Breach {
	if f.Empty() {
		return nil
	}
	region := f.surface.Bound(s)
	plane := f.surface.Project(region.Center)
	path, deviation := s.Polyline(plane)
	check := func(margin float64) *planner.FenceError {
		broken, _ := errors.AsType[*planner.FenceError](f.Project(plane, region, margin).Check(path))
		return broken
	}
	broken := check(margin + deviation)
	if broken == nil {
		return nil
	}
	if bare := check(deviation); bare != nil {
		text := "is in "
		if bare.KeepIn >= 0 {
			text = "is outside "
		}
		return &Breach{plane.Position(bare.At), text + f.name(plane, bare, deviation)}
	}
	text := fmt.Sprintf("is nearer than the %s margin to the edge of %s", geo.FormatLength(margin), f.name(plane, broken, margin+deviation))
	return &Breach{plane.Position(broken.At), text}
}

// name says which zone is broken.
func (f *Fence) name(plane geo.Projection, broken *planner.FenceError, margin float64) string {
	if broken.KeepIn >= 0 {
		if group := f.keepIn[broken.KeepIn]; len(group) == 1 && group[0].Name != "" {
			return group[0].title("the keep-in area")
		}
		return "the keep-in area"
	}
	// The point may lie on the very edge of the zone or its margin.
	margin += edgeTolerance
	near := geo.Circle{Center: plane.Position(broken.At), Radius: margin}
	for i, z := range f.keepOut {
		alone := planner.Fences{KeepOut: f.area(plane, near, f.keepOut[i:i+1]), Margin: margin}
		if z.Name != "" && alone.Check([]planner.Point{broken.At}) != nil {
			return z.title("keep-out zone")
		}
	}
	return "a keep-out zone"
}

// numberedZone matches the names that zones of an autopilot's fence are given.
var numberedZone = regexp.MustCompile(`^keep-(in|out) zone \d+ \([a-z]+\)$`)

// title names a zone, after its kind unless the name says that.
func (z zone) title(kind string) string {
	if numberedZone.MatchString(z.Name) && strings.Contains(kind, z.Name[:len("keep-in")]) {
		return z.Name
	}
	return kind + " " + textfile.Quote(z.Name)
}
