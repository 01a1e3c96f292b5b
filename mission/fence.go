package mission

import (
	"errors"
	"fmt"
	"math"
)

// Zone is a polygon or, when Radius is above 0, a circle.
type Zone struct {
	// Name tells the user which zone is meant. It may be text from a file.
	Name string
	// Outer and Holes are rings that do not repeat their first vertex.
	Outer []Position
	Holes [][]Position
	// Center and Radius, in metres, describe a circle.
	Center Position
	Radius float64
}

// Fence says where a vehicle may fly. The zero value allows everything.
type Fence struct {
	// KeepIn lists groups of zones. The vehicle must be inside some zone of
	// every group. Autopilots demand every inclusion zone at once, so each of
	// theirs is a group of its own.
	KeepIn [][]Zone
	// KeepOut lists the zones that the vehicle must stay out of.
	KeepOut []Zone
}

// And returns the fence that demands all that f and g demand.
func (f Fence) And(g Fence) Fence {
	return Fence{
		KeepIn:  append(append([][]Zone(nil), f.KeepIn...), g.KeepIn...),
		KeepOut: append(append([]Zone(nil), f.KeepOut...), g.KeepOut...),
	}
}

// FenceFromItems reads a list of fence items, from a vehicle or a WPL file. It
// ignores the return point. Errors count items from 1.
func FenceFromItems(items []Item) (Fence, error) {
	var f Fence
	for i := 0; i < len(items); {
		count, err := f.addItems(items[i:])
		if err != nil {
			return Fence{}, fmt.Errorf("fence item %d (%v): %w", i+1, items[i].Command, err)
		}
		i += count
	}
	return f, nil
}

// addItems adds the zone that items starts with, and counts the items it took.
func (f *Fence) addItems(items []Item) (count int, err error) {
	first := items[0]
	switch first.Command {
	case CmdFenceReturnPoint:
		return 1, nil
	case CmdFenceKeepInCircle, CmdFenceKeepOutCircle:
		center, err := fencePosition(first)
		if err != nil {
			return 0, err
		}
		return 1, f.add(Zone{Center: center, Radius: float64(first.Params[0])}, first.Command == CmdFenceKeepInCircle)
	case CmdFenceKeepInVertex, CmdFenceKeepOutVertex:
		ring, err := fenceRing(items)
		if err != nil {
			return 0, err
		}
		return len(ring), f.add(Zone{Outer: ring}, first.Command == CmdFenceKeepInVertex)
	}
	return 0, errors.New("not a fence item")
}

// fenceRing reads the polygon that items starts with. Each vertex repeats the
// number of vertices in its first parameter.
func fenceRing(items []Item) (ring []Position, err error) {
	command, want := items[0].Command, items[0].Params[0]
	for _, it := range items {
		if it.Command != command || it.Params[0] != want {
			break
		}
		p, err := fencePosition(it)
		if err != nil {
			return nil, err
		}
		if ring = append(ring, p); float32(len(ring)) == want {
			return ring, nil
		}
	}
	return nil, fmt.Errorf("its polygon should have %v vertices, but has %d", want, len(ring))
}

func fencePosition(it Item) (Position, error) {
	if !it.Frame.Global() || !it.Position().Valid() {
		return Position{}, fmt.Errorf("position %v in frame %d is not on the globe", it.Position(), it.Frame)
	}
	return it.Position(), nil
}

// add checks and names a zone of an autopilot's fence.
func (f *Fence) add(z Zone, keepIn bool) error {
	if n := len(z.Outer); n > 1 && z.Outer[0] == z.Outer[n-1] {
		z.Outer = z.Outer[:n-1]
	}
	shape := "polygon"
	switch {
	case z.Outer == nil && (z.Radius <= 0 || !(z.Radius <= math.MaxFloat32)):
		return fmt.Errorf("a circle's radius must be above 0, not %v", z.Radius)
	case z.Outer == nil:
		shape = "circle"
	case len(z.Outer) < 3:
		return fmt.Errorf("a polygon needs 3 vertices, not %d", len(z.Outer))
	}
	if keepIn {
		z.Name = fmt.Sprintf("keep-in zone %d (%s)", len(f.KeepIn)+1, shape)
		f.KeepIn = append(f.KeepIn, []Zone{z})
	} else {
		z.Name = fmt.Sprintf("keep-out zone %d (%s)", len(f.KeepOut)+1, shape)
		f.KeepOut = append(f.KeepOut, z)
	}
	return nil
}
