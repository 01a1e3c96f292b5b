package mission

import (
	"fmt"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
)

// Position is a WGS84 latitude and longitude, in degrees.
type Position = geo.Position

// Frame is a MAV_FRAME: how an item's coordinates are to be read.
type Frame uint8

// The frames that missions use. Each Int frame means the same as the one without Int.
const (
	FrameSeaLevel    Frame = 0
	FrameMission     Frame = 2
	FrameRelative    Frame = 3
	FrameSeaLevelInt Frame = 5
	FrameRelativeInt Frame = 6
	FrameTerrain     Frame = 10
	FrameTerrainInt  Frame = 11
)

// String says what the frame's altitudes count from.
func (f Frame) String() string {
	switch f.Plain() {
	case FrameSeaLevel:
		return "above sea level"
	case FrameRelative:
		return "above home"
	case FrameTerrain:
		return "above terrain"
	case FrameMission:
		return "no position"
	}
	return fmt.Sprintf("frame %d", uint8(f))
}

// Global reports whether X and Y are latitude and longitude in this frame.
func (f Frame) Global() bool {
	f = f.Plain()
	return f == FrameSeaLevel || f == FrameRelative || f == FrameTerrain
}

// Plain returns the frame that an Int frame means, and any other as it is.
func (f Frame) Plain() Frame {
	switch f {
	case FrameSeaLevelInt:
		return FrameSeaLevel
	case FrameRelativeInt:
		return FrameRelative
	case FrameTerrainInt:
		return FrameTerrain
	}
	return f
}

// Unset is the value of X or Y that stands for NaN.
const Unset = math.MaxInt32

// Item is one mission, fence or rally item, at the precision MAVLink carries.
//
// Lists of items never include home. The target of a DO_JUMP, its first
// parameter, counts from 1, as in WPL files: 1 is the first item of the list.
type Item struct {
	Frame   Frame
	Command Command
	Params  [4]float32
	// X and Y are latitude and longitude in units of 1e-7 degrees in a global
	// frame, and the plain fifth and sixth parameters in FrameMission.
	X, Y int32
	// Z is the altitude in metres, or the seventh parameter.
	Z            float32
	AutoContinue bool
}

// Position reads X and Y as latitude and longitude.
func (it Item) Position() Position {
	return Position{Lat: float64(it.X) / 1e7, Lon: float64(it.Y) / 1e7}
}

// At returns the item moved to p.
func (it Item) At(p Position) Item {
	it.X, it.Y = int32(math.Round(p.Lat*1e7)), int32(math.Round(p.Lon*1e7))
	return it
}

// Equal reports whether all fields are the same. Unlike ==, it takes NaN to
// equal NaN.
func (it Item) Equal(other Item) bool { return it.key() == other.key() }

// itemKey is an Item that == and maps can compare.
type itemKey struct {
	rest   Item
	floats [5]uint32
}

func (it Item) key() itemKey {
	var k itemKey
	for i, v := range [...]float32{it.Params[0], it.Params[1], it.Params[2], it.Params[3], it.Z} {
		switch {
		case v != v:
			k.floats[i] = math.MaxUint32
		case v != 0: // leaves -0 equal to 0
			k.floats[i] = math.Float32bits(v)
		}
	}
	it.Params, it.Z = [4]float32{}, 0
	k.rest = it
	return k
}
