package planning

import (
	"fmt"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

// nearHome is how far, in metres, a start may be from the vehicle unremarked.
const nearHome = 10

// position returns where the vehicle is, or else its home.
func (c Conditions) position() (p geo.Position, known bool) {
	switch {
	case c.Start != nil:
		return c.Start.Position, true
	case c.Home != nil:
		return c.Home.Position, true
	}
	return p, false
}

// placeVehicle gives the track the vehicle's home and start, unless the vehicle is
// so far from the mission that it must be on a bench.
func (t *track) placeVehicle(c Conditions) {
	at, known := c.position()
	if planned := t.mission.Home; known && planned != nil && geo.Distance(planned.Position, at) > geo.MaxRoute {
		t.findings = append(t.findings, finding.NewUnchecked("away-from-start", "vehicle is far from the mission's home", fmt.Sprintf(
			"the vehicle is %s from the mission's home: the result holds only for a flight from the mission's home",
			geo.FormatLength(geo.Distance(planned.Position, at)))).AsWarning())
		return
	}
	if t.options.Start = c.Start; c.Home == nil {
		return
	}
	t.mission.Home = c.Home
	away := geo.Distance(at, c.Home.Position)
	if t.awayFromHome = away > nearHome; !t.awayFromHome || c.Start.Airborne || c.Firmware != mission.ArduPilot || c.Vehicle.TurnsWide() {
		return
	}
	// PX4 and ArduPlane move home along with a disarmed vehicle, so a home that is
	// elsewhere was set on purpose, and stays. ArduCopter moves it only on arming,
	// and does not tell whether it will.
	t.mission.Home = &mission.Home{Position: at, Altitude: c.Home.Altitude}
	if c.Start.Altitude.Frame == mission.FrameRelative {
		t.mission.Home.Altitude += c.Start.Altitude.Metres
	}
	t.findings = append(t.findings, finding.NewUnchecked("home-may-stay", "home is away: return not checked", fmt.Sprintf(
		"home is %s from the vehicle, and is taken to move to it on arming: if you set home by hand it stays, and neither a return to it nor altitudes above it are checked",
		geo.FormatLength(away))).AsWarning())
}

// labels returns what names the items of the track's mission, or of a spliced one.
func (t *track) labels(m *mission.Mission) func(item int) string {
	return func(item int) string {
		if item < 0 && t.awayFromHome {
			return "the vehicle"
		}
		return m.Label(item)
	}
}

// activeItem returns the index of the item at which a flight with some options starts.
func activeItem(o mission.LegOptions) int {
	if o.Start == nil {
		return 0
	}
	return o.Start.Item
}

// startFindings speaks up when a route does not start where the vehicle stands.
func startFindings(c Conditions, from geo.Position) finding.List {
	at, known := c.position()
	if !known || geo.Distance(at, from) <= nearHome {
		return nil
	}
	return finding.List{finding.NewUnchecked("away-from-start", "way to the start NOT checked", fmt.Sprintf(
		"the vehicle is %s from the start, at %v: the way from there is not planned, so take off from the start",
		geo.FormatLength(geo.Distance(at, from)), at)).AsWarning()}
}
