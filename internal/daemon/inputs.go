package daemon

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// A position counts as moved beyond a third of the margin, within these bounds,
// or beyond heightSlack. Less is the wander of a fix. All are in metres.
const (
	leastSlack, mostSlack = 1, 5
	heightSlack           = 5
)

// headingSlack is how far, in degrees, a winged vehicle may turn on the ground
// before its takeoff is checked again.
const headingSlack = 10

// inputs is the vehicle's state and the settings as of the reconciler's present step.
type inputs struct {
	state  mavlink.State
	config *Config
	// home and heading are those last planned from.
	home    *mission.Home
	heading float64
	// expired counts the zones that have ended.
	expired int
}

// inputChanges says what differs from the step before.
type inputChanges struct {
	// link: the autopilot has connected or rebooted. lists: it has signalled an
	// edit of the mission, fence or rally points. fence: it has been switched on or off, or a
	// zone has ended.
	link, arming, lists, params, fence, settings, armingCheck, home, heading bool
}

func (in *inputs) update(now mavlink.State, config *Config) inputChanges {
	was := in.state
	c := inputChanges{
		link:   now.Connected && !was.Connected || now.Reboots != was.Reboots,
		arming: now.Armed != was.Armed, lists: now.Edits != was.Edits, settings: config != in.config,
		fence: now.FenceActive != was.FenceActive, params: now.ParamEdits != was.ParamEdits,
	}
	c.armingCheck = in.config != nil && config.ArmingCheck != in.config.ArmingCheck
	in.state, in.config = now, config
	if config.Service != nil {
		expired := config.Service.ExpiredZones()
		c.fence, in.expired = c.fence || !c.settings && expired != in.expired, expired
	}
	if c.home = in.homeMoved(now.Home); c.home {
		in.home = now.Home
	}
	if fix := now.Position; fix != nil && fix.HasHeading && !now.Armed && now.VehicleType.TurnsWide() {
		if c.heading = math.Abs(math.Remainder(fix.Heading-in.heading, 360)) > headingSlack; c.heading {
			in.heading = fix.Heading
		}
	}
	return c
}

func (in *inputs) homeMoved(now *mission.Home) bool {
	if in.home == nil || now == nil {
		return in.home != now
	}
	return geo.Distance(in.home.Position, now.Position) > in.slack() || math.Abs(in.home.Altitude-now.Altitude) > heightSlack
}

func (in *inputs) slack() float64 {
	if in.config.Service == nil { // a restore with no daemon plans nothing
		return mostSlack
	}
	return max(leastSlack, min(mostSlack, in.config.Service.Settings().Margin/3))
}
