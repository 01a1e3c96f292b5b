package mission_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

func TestPassesFollowTheJumpCounters(t *testing.T) {
	a, b, c, down := wp(0, 500, 30), wp(500, 500, 30), wp(900, 500, 30), land(500, 0)
	nested := []mission.Item{takeoff(30), a, b, c, jump(3, 2), jump(2, 1), down}
	for name, c := range map[string]struct {
		mission *mission.Mission
		want    string
	}{
		"a loop":                               {px4(takeoff(30), a, b, jump(2, 3), down), "1 1 4 1 3 1"},
		"PX4 runs an inner loop once":          {px4(nested...), "1 1 2 4 1 1 2 1"},
		"ArduPilot runs it on every pass":      {arduCopter(nested...), "1 1 2 6 1 1 4 1"},
		"an endless loop":                      {arduCopter(takeoff(30), a, b, jump(2, -1)), "1 1 +Inf +Inf"},
		"what follows it on PX4 is not timed":  {px4(takeoff(30), a, b, jump(2, -1), down), "1 1 +Inf 0 +Inf 0"},
		"the most that PX4 repeats":            {px4(takeoff(30), a, b, jump(2, 65535), down), "1 1 65536 1 65535 1"},
		"billions of passes count as endless":  {arduCopter(takeoff(30), a, b, jump(2, 30000), jump(2, 30000)), "1 1 +Inf +Inf +Inf 0"},
		"the other autopilot's legs are spare": {build(0, 0, nav(mission.CmdTakeoff, 100, 0, 30), down), "1 1 1 0 1"},
	} {
		var got []string
		for _, l := range trackOf(t, c.mission, mission.LegOptions{}).Legs {
			got = append(got, fmt.Sprint(l.Passes))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}

func TestPassesAddUpToTheFlownLength(t *testing.T) {
	forRandomMissions(t, func(m *mission.Mission) error {
		flight := fly(m, flownBy(m)[0])
		var want, got float64
		for _, v := range flight.moves {
			want += geo.Distance(v.from, v.to)
		}
		for _, l := range trackOf(t, m, propertyOptions).Legs {
			if l.Start != l.End {
				got += l.Passes * geo.Distance(l.Start, l.End)
			}
		}
		if cutShort := len(flight.visited) == flightSteps; got < want-0.01 || !cutShort && got > want+0.01 {
			return fmt.Errorf("the legs make %v m, and the flight %v m", got, want)
		}
		return nil
	})
}
