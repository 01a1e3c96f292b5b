package sim

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// checkFeasibility runs the feasibility check on what is already stored. Only events tell
// the reason, and success sends none.
func (a *px4) checkFeasibility() {
	a.checkAt, a.valid = time.Time{}, false
	items := a.lists[mavlink.MissionTypeMission]
	if a.home != nil {
		near, inside := a.startsNear(items), a.insideFence(items)
		fault := a.fault(items)
		if fault != "" {
			a.emit(fault, levelError)
		}
		a.valid = len(items) > 0 && near && inside && fault == ""
	}
	if len(items) > 0 {
		// The arming checks rerun too, and report errors that are not the mission's.
		a.emit(eventNoOffboard, levelProtocolError)
	}
	if !a.valid && a.flight.armed && a.flight.mode == modeMission {
		a.flight.mode = modeHold
	}
	a.updateState()
}

// fault names the event for the first thing wrong with the items, if any.
func (a *px4) fault(items []mission.Item) string {
	var moved, takesOff, lands bool
	for i, it := range items {
		c := it.Command
		switch {
		case c == mavcmd.ConditionDelay || c == mavcmd.ConditionDistance:
			return eventUnsupported
		case mavcmd.Of(c).VTOL && airframeOf(a.cfg.Vehicle) != vtol:
			return eventVTOLItems
		case mavcmd.Of(c).Takeoff && a.heightOf(it) <= 0:
			return eventTakeoffTooLow
		case mavcmd.Of(c).Takeoff && moved:
			return eventTakeoffNotFirst
		case c == mission.CmdLand && i == 0 && a.flight.height <= 0:
			return eventStartsWithLand
		}
		moved, takesOff = moved || mavcmd.Of(c).Destination, takesOff || mavcmd.Of(c).Takeoff
		lands = lands || mavcmd.Of(c).Landing || c == mission.CmdReturnToLaunch
	}
	required := a.param("MIS_TKO_LAND_REQ")
	if len(items) > 0 && (required == 1 && !takesOff || required == 2 && !lands ||
		required == 3 && (!takesOff || !lands) || required == 4 && takesOff != lands) {
		return eventEndsMissing
	}
	return ""
}

func (a *px4) startsNear(items []mission.Item) bool {
	first := slices.IndexFunc(items, func(it mission.Item) bool { return mavcmd.Of(it.Command).Destination })
	limit := a.param("MIS_DIST_1WP")
	if first < 0 || limit <= 0 || geo.Distance(a.home.Position, items[first].Position()) <= limit {
		return true
	}
	if a.cfg.Version < PX4v116 {
		a.emit(eventFirstTooFar, levelError)
		return false
	}
	a.emit(eventFirstFar, levelWarning)
	return true
}

// insideFence looks at waypoints only, never at the legs between them. A fence
// that excludes home is ignored.
func (a *px4) insideFence(items []mission.Item) bool {
	fence, ceiling := a.lists[mavlink.MissionTypeFence], a.param("GF_MAX_VER_DIST")
	if !fenceAllows(fence, a.home.Position) {
		a.emit(eventFenceWithoutHome, levelError)
		fence = nil
	}
	radius := a.param("GF_MAX_HOR_DIST")
	for i, it := range items {
		tooFar := radius > 0 && geo.Distance(a.home.Position, it.Position()) >= radius
		if mavcmd.Of(it.Command).Destination && (!fenceAllows(fence, it.Position()) || tooFar || ceiling > 0 && a.heightOf(it) >= ceiling) {
			a.emit(eventFenceViolation, levelError, binary.LittleEndian.AppendUint16(nil, uint16(i+1))...)
			return false
		}
	}
	return true
}

func fenceAllows(fence []mission.Item, p mission.Position) bool {
	for len(fence) > 0 {
		zone, size := fence[0], 1
		var inside bool
		if isFenceVertex(zone.Command) {
			size = int(min(zone.Params[0], float32(len(fence))))
			inside = polygonContains(fence[:size], p)
		} else {
			inside = geo.Distance(zone.Position(), p) < float64(zone.Params[0])
		}
		keepIn := zone.Command == mission.CmdFenceKeepInVertex || zone.Command == mission.CmdFenceKeepInCircle
		if zone.Command != mission.CmdFenceReturnPoint && inside != keepIn {
			return false
		}
		fence = fence[size:]
	}
	return true
}

// polygonContains counts the edges east of p, in plain degrees.
func polygonContains(vertices []mission.Item, p mission.Position) (inside bool) {
	for i, v := range vertices {
		a, b := v.Position(), vertices[(i+1)%len(vertices)].Position()
		if (a.Lat > p.Lat) != (b.Lat > p.Lat) && p.Lon < a.Lon+(b.Lon-a.Lon)*(p.Lat-a.Lat)/(b.Lat-a.Lat) {
			inside = !inside
		}
	}
	return inside
}
