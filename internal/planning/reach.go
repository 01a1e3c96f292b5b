package planning

import (
	"math"

	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/internal/towers"
	"github.com/cellpath/cellpath/mission"
)

// A level says how generous coverage is: radii never shrink as it rises. With
// a radio model it is minus the target in decibels. Without one it is the
// metres added to every radius, and the settings ask for level 0.

// reach gives the towers' radii for a band of altitudes.
type reach struct {
	*Service
	band radio.Band
}

// reachOn returns the reach that a leg is judged by. The models do not hold
// near the ground, so a vertical climb or descent is judged at its top.
func (s *Service) reachOn(leg mission.Leg) reach {
	if leg.Kind == mission.LegClimb {
		leg.Low = leg.High
	}
	if s.model == nil {
		return reach{Service: s} // altitude does not matter: let all legs share
	}
	return reach{s, radio.Band{Low: leg.Low, High: leg.High}}
}

// radius returns how far a site reaches at a level, or a negative number.
func (r reach) radius(site int, level float64) float64 {
	best := math.Inf(-1)
	for _, cell := range r.towers.Cells(site) {
		best = max(best, r.cellRadius(cell, level))
	}
	return best
}

// span returns the least and the greatest radius in the file. Both are 0 when
// no tower covers anything.
func (r reach) span(level float64) (least, most float64) {
	least = math.Inf(1)
	for _, cell := range r.towers.Kinds() {
		if radius := r.cellRadius(cell, level); radius >= 0 {
			least, most = min(least, radius), max(most, radius)
		}
	}
	return min(least, most), most
}

func (r reach) most(level float64) float64 {
	_, most := r.span(level)
	return most
}

func (r reach) cellRadius(cell towers.Cell, level float64) float64 {
	radius, given := r.given(cell)
	switch {
	case r.model == nil && given:
		radius += level
	case r.model == nil:
		return -1
	case !given:
		radius = r.model.Radius(radioTower(cell), r.band, -level)
	}
	// No route is long enough to tell a larger disk from this one, and the
	// plane cannot hold a disk that wraps round the globe.
	return min(radius-r.settings.PositionError, 4*r.ground.limit())
}

// given returns the radius that the file or the settings state for a cell.
func (r reach) given(cell towers.Cell) (float64, bool) {
	if !hasOwnRadius(cell) && r.settings.Radius != nil {
		return *r.settings.Radius, true
	}
	return cell.Radius, hasOwnRadius(cell)
}

func hasOwnRadius(cell towers.Cell) bool { return !math.IsNaN(cell.Radius) }

func radioTower(cell towers.Cell) radio.Tower {
	return radio.Tower{Height: cell.Height, FrequencyMHz: cell.FrequencyMHz, PowerDBm: cell.PowerDBm}
}
