package daemon

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// throughHole flies out through the hole, and back.
func throughHole() []mission.Item {
	return []mission.Item{item(mission.CmdTakeoff, 0, 0, 50), waypoint(800, 0), waypoint(10, 0), item(mission.CmdLand, 0, 0, 0)}
}

func TestAFlightIsScoredWithoutLearning(t *testing.T) {
	on(t, func(r *rig) {
		r.fitModem(false)
		r.upload([]mission.Item{item(mission.CmdTakeoff, 0, 0, 50), waypoint(200, 0), item(mission.CmdLand, 0, 0, 0)})
		r.start()
		r.settles(Covered)
		r.fly()
		time.Sleep(2 * time.Second)
		r.wasTold(mavlink.SeverityNotice, "coverage held in")
		if review := r.d.Status().LastFlight; review.Covered < 20 || review.FalseCovered > 0 || review.Contradicted {
			r.Fatalf("%+v", review)
		}

		r.upload(throughHole())
		r.settles(Covered)
		r.fly()
		time.Sleep(2 * time.Second)
		r.wasTold(mavlink.SeverityWarning, "a flight CONTRADICTS the coverage map")
		r.leavesAlone()
		if _, err := os.Stat(filepath.Join(r.config.StateDir, learnedFile)); err == nil || !r.hasFinding(codeContradicted) {
			r.Fatalf("a map was written, or the findings are only %v", r.d.Status().Findings)
		}

		r.restart()
		if r.settles(Covered); r.d.Status().LastFlight != nil {
			r.Fatal("the flight was scored twice")
		}
	}, arduPilot)
}

func TestArmingWithoutFlyingIsNotReviewed(t *testing.T) {
	on(t, func(r *rig) {
		r.fitModem(true)
		r.start()
		r.autopilot.SetArmed(true)
		time.Sleep(10 * time.Second)
		r.autopilot.SetArmed(false)
		time.Sleep(10 * time.Second)
		if s := r.d.Status(); len(r.flightLogs()) != 1 || s.LastFlight != nil || r.hasFinding(codeUnreviewed) {
			r.Fatalf("%+v, %v", s.LastFlight, s.Findings)
		}
	}, px4)
}
