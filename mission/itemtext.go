package mission

import (
	"fmt"
	"math"
	"strconv"
)

// Files give an item as a frame, a command and seven numbers. This converts
// between those and an Item.

// unitsPer returns how many units of X and Y make one of the fifth and sixth
// parameters.
func (it Item) unitsPer() float64 {
	switch {
	case it.facts().PlainXY:
		return 1
	case it.Frame.Global():
		return 1e7
	case it.Frame == FrameMission:
		return 1
	}
	return 1e4 // metres in a local frame
}

func newItem(frame, command float64, params [7]float64, autoContinue bool) (Item, error) {
	if !isWhole(frame, math.MaxUint8) {
		return Item{}, fmt.Errorf("frame %v is not a whole number from 0 to 255", frame)
	}
	if !isWhole(command, math.MaxUint16) {
		return Item{}, fmt.Errorf("command %v is not a whole number from 0 to 65535", command)
	}
	it := Item{Frame: Frame(frame), Command: Command(command), AutoContinue: autoContinue}
	for i, v := range params {
		if math.IsInf(float64(float32(v)), 0) {
			return Item{}, fmt.Errorf("parameter %d, %v, is out of range", i+1, v)
		}
	}
	for i := range it.Params {
		it.Params[i] = float32(params[i])
	}
	it.Z = float32(params[6])
	var okX, okY bool
	it.X, okX = scale(params[4], it.unitsPer())
	it.Y, okY = scale(params[5], it.unitsPer())
	if !okX || !okY || it.hasDestination() && !it.Position().Valid() {
		return Item{}, fmt.Errorf("position %v,%v is out of range (latitude comes first)", params[4], params[5])
	}
	return it, nil
}

func isWhole(v, limit float64) bool { return v >= 0 && v <= limit && v == math.Trunc(v) }

func scale(v, units float64) (scaled int32, ok bool) {
	if math.IsNaN(v) {
		return Unset, true
	}
	if v = math.Round(v * units); v < math.MinInt32 || v > math.MaxInt32 {
		return 0, false
	}
	return int32(v), true
}

// paramTexts returns the shortest decimals that read back as the item's seven
// parameters, with nan in place of NaN.
func (it Item) paramTexts(nan string) (texts [7]string, err error) {
	for i, v := range [...]float32{it.Params[0], it.Params[1], it.Params[2], it.Params[3], 6: it.Z} {
		if math.IsInf(float64(v), 0) {
			return texts, fmt.Errorf("parameter %d is infinite", i+1)
		}
		if texts[i] = strconv.FormatFloat(float64(v), 'f', -1, 32); v != v {
			texts[i] = nan
		}
	}
	for i, v := range [...]int32{it.X, it.Y} {
		if texts[4+i] = strconv.FormatFloat(float64(v)/it.unitsPer(), 'f', -1, 64); v == Unset {
			texts[4+i] = nan
		}
	}
	return texts, nil
}

// newHome returns nil for 0,0, which ground stations write when they know none.
func newHome(p Position, altitude float64) (*Home, error) {
	switch {
	case p == Position{} || math.IsNaN(p.Lat) || math.IsNaN(p.Lon):
		return nil, nil
	case !p.Valid():
		return nil, fmt.Errorf("position %v,%v is out of range (latitude comes first)", p.Lat, p.Lon)
	}
	return &Home{Position: p, Altitude: altitude}, nil
}
