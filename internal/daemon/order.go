package daemon

import (
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

// arrivedWithin is how near, in metres, to a destination counts as there.
const arrivedWithin = 30

// order is a destination or a mission that did not come from the vehicle, but
// from --to, --mission or the page.
type order struct {
	Destination *mission.Position `json:"destination,omitempty"`
	Items       []mission.Item    `json:"items,omitempty"`
	Fence       mission.Fence     `json:"fence,omitzero"`
}

// arrived reports whether o, which may be nil, is a destination at which the vehicle stands.
func (o *order) arrived(at mission.Start) bool {
	return o != nil && o.Destination != nil && !at.Airborne && geo.Distance(at.Position, *o.Destination) < arrivedWithin
}

// takeOrder makes the settings' destination or mission the one to plan, when it
// is new or the vehicle has no mission. A pilot's later upload displaces it.
func (r *reconciler) takeOrder() {
	j, c := r.journal.get(), r.inputs.config
	vacant := c.order != nil && len(j.Stored) == 0 && j.Order == nil && !j.Held
	if j.OrderID == c.orderID && !vacant {
		return
	}
	if j.OrderID = c.orderID; c.order != nil {
		j.intent = intent{Order: c.order, Outdated: true}
		r.announcer.newMission()
	}
	r.journal.set(j)
	r.conditionsChanged(causeSettings)
}
