package daemon

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mission"
)

// lateTakeoff returns items with a position before the takeoff, which PX4 rejects.
func lateTakeoff(items []mission.Item) []mission.Item {
	return slices.Insert(items, 0, waypoint(10, 0))
}

func TestAMissionThatPX4HasRejectedGetsOneMessageWithItsReason(t *testing.T) {
	var kinds []personality
	for version := sim.PX4v115; version <= sim.PX4v118; version++ {
		kind := px4
		kind.name, kind.Version = fmt.Sprint("px4-1.", version), version
		kinds = append(kinds, kind)
	}
	on(t, func(r *rig) {
		sent := r.countWrites()
		r.start()
		r.settles(NoMission)
		for _, items := range [][]mission.Item{nearby(), across(0)} {
			r.upload(lateTakeoff(items))
			r.settles(Unsafe)
			time.Sleep(2 * unsafeRepeat)
			heard := r.told()
			if !slices.Equal(heard, r.verdict().statusTexts()) || !strings.Contains(fmt.Sprint(heard), "takeoff is not the first") || sent.Load() > 0 {
				r.Fatalf("%d writes, heard %v", sent.Load(), heard)
			}
		}
		r.upload(nearby())
		r.settles(Covered)
	}, kinds...)
}

func TestADetourThatANewFenceMakesPX4RejectIsReplaced(t *testing.T) {
	on(t, func(r *rig) {
		r.configure(bothFields)
		original := r.rerouted()
		r.told()
		must(r, r.autopilot.SetFence(keepOut(700, 600, 550)))
		r.settles(Rerouted)
		if r.holdsDetourOf(original); r.goesNorth() || strings.Contains(fmt.Sprint(r.told()), "rejected") {
			r.Fatal("the detour stayed, or the pilot was bothered")
		}
	}, px4)
}
