package mission

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
)

// Position is a WGS84 latitude and longitude, in degrees.
type Position = geo.Position

// Frame is a MAV_FRAME: how an item's coordinates are to be read.
type Frame uint8

// The frames that missions use. Each Int frame means the same as its twin.
const (
	FrameSeaLevel    Frame = 0
	FrameMission     Frame = 2
	FrameRelative    Frame = 3
	FrameSeaLevelInt Frame = 5
	FrameRelativeInt Frame = 6
	FrameTerrain     Frame = 10
	FrameTerrainInt  Frame = 11
)

// Command is a MAV_CMD.
type Command uint16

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
