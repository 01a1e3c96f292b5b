package mission

import (
	"errors"
	"math"

	"github.com/cellpath/cellpath/internal/mavcmd"
)

// landingPattern returns the items that QGroundControl uploads for a fixed-wing
// or VTOL landing pattern.
func landingPattern(f *fields, vertical bool) []Item {
	action := func(c Command, params ...float32) Item {
		it := Item{Frame: FrameMission, Command: c, AutoContinue: true}
		copy(it.Params[:], params)
		return it
	}
	items := []Item{action(CmdLandStart)}
	if field(f, "useDoChangeSpeed", false) {
		const airspeed, sameThrottle = 0, -1
		f.require("finalApproachSpeed")
		items = append(items, action(CmdChangeSpeed, airspeed, patternSize(f, "finalApproachSpeed"), sameThrottle))
	}
	if field(f, "stopTakingPhotos", false) {
		items = append(items, action(mavcmd.SetCamTriggerDistance), action(mavcmd.ImageStopCapture))
	}
	if field(f, "stopVideoPhotos", false) {
		items = append(items, action(mavcmd.VideoStopCapture))
	}
	landing := patternPoint(f, CmdVTOLLand, "landCoordinate", "landAltitudeRelative")
	if !vertical {
		landing.Command, landing.Params = CmdLand, [4]float32{}
	}
	return append(items, patternApproach(f), landing)
}

func patternApproach(f *fields) Item {
	key := "landingApproachCoordinate"
	if !f.has(key) && f.has("loiterCoordinate") {
		key = "loiterCoordinate" // its name in older files
	}
	it := patternPoint(f, CmdWaypoint, key, "loiterAltitudeRelative")
	if !field(f, "useLoiterToAlt", true) {
		return it
	}
	f.require("loiterRadius")
	radius := patternSize(f, "loiterRadius")
	if !field(f, "loiterClockwise", true) {
		radius = -radius
	}
	const headingRequired, leaveOnTangent = 1, 1
	it.Command, it.Params = CmdLoiterToAlt, [4]float32{headingRequired, radius, 0, leaveOnTangent}
	return it
}

// patternPoint reads one of a pattern's two points. Version 1 gave each its own
// key for the frame.
func patternPoint(f *fields, c Command, key, relativeKey string) Item {
	if !f.has(relativeKey) {
		relativeKey = "altitudesAreRelative"
	}
	f.require(key, relativeKey)
	p, altitude := f.place(key, f.object[key])
	if math.IsNaN(altitude) {
		f.fail(key, errors.New("it has no altitude"))
	}
	if field(f, relativeKey, true) {
		return navigationItem(c, FrameRelative, p, altitude)
	}
	return navigationItem(c, FrameSeaLevel, p, altitude)
}

// patternSize reads a speed or radius.
func patternSize(f *fields, key string) float32 {
	v := field(f, key, 0.0)
	if math.Abs(v) > math.MaxFloat32 {
		f.fail(key, errors.New("out of range"))
	}
	return float32(v)
}
