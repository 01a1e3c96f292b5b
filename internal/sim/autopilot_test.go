package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/cellpath/cellpath/internal/testkit/tlogtest"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

type recorded struct {
	mavlink.Packet
	at time.Duration
}

func recording(t *testing.T, name string) (packets []recorded) {
	for _, r := range tlogtest.Read(t, name) {
		var p mavlink.Packet
		if err := p.UnmarshalBinary(r.Frame); err == nil {
			packets = append(packets, recorded{p, r.At})
		} else if !errors.Is(err, errors.ErrUnsupported) {
			t.Fatal(err)
		}
	}
	return packets
}

// itemsIn returns the first run of a list's items that a component sent.
func itemsIn(t *testing.T, name string, component uint8, list mavlink.MissionType) (items []mission.Item) {
	for _, p := range recording(t, name) {
		m, ok := p.Message.(*mavlink.MissionItemInt)
		if !ok || p.Component != component || m.MissionType != list {
			continue
		}
		if int(m.Seq) < len(items) {
			break
		}
		items = append(items, itemOf(m))
	}
	return items
}

// transcript keeps the replies that must be the same as the real autopilot's,
// with floats in full. How often a request is repeated depends on timing.
func transcript(messages []mavlink.Message) (lines []string) {
	comparedEvents := []uint32{eventID(eventTakeoffNotFirst), eventID(eventFenceViolation), eventID(eventSyncTimeout)}
	for _, m := range messages {
		line := fmt.Sprintf("%T%+v", m, m)
		switch m := m.(type) {
		case *mavlink.MissionAck, *mavlink.MissionCount, *mavlink.MissionItemInt:
			lines = append(lines, line)
		case *mavlink.MissionRequest, *mavlink.MissionRequestInt:
			if len(lines) == 0 || lines[len(lines)-1] != line {
				lines = append(lines, line)
			}
		case *mavlink.CommandAck:
			lines = append(lines, fmt.Sprint("command ", m.Command, m.Result))
		case *mavlink.Event:
			// Events race with a download that follows, so they go first.
			if slices.Contains(comparedEvents, m.ID) {
				lines = slices.Insert(lines, 0, fmt.Sprint("event ", m.ID, m.LogLevels, m.Arguments))
			}
		}
	}
	return lines
}

func TestRepliesMatchRecordings(t *testing.T) {
	// before names the recordings whose items the vehicle held at the start.
	for name, before := range map[string]struct {
		mission, fence string
		sender         uint8
	}{
		"px4/upload":                       {},
		"px4/v117_upload":                  {},
		"px4/upload_lossy":                 {},
		"px4/roundtrip_fields":             {},
		"px4/v117_roundtrip_fields":        {},
		"px4/infeasible_mission":           {},
		"px4/clear":                        {mission: "px4/upload"},
		"px4/download":                     {mission: "px4/upload"},
		"px4/upload_refused":               {mission: "px4/upload"},
		"px4/upload_aborted":               {mission: "px4/upload_aborted", sender: 1},
		"px4/upload_late_duplicate":        {mission: "px4/concurrent"},
		"px4/infeasible_geofence":          {fence: "px4/fence_rally_download", sender: 1},
		"ardupilot/upload":                 {},
		"ardupilot/upload-lossy":           {},
		"ardupilot/upload-duplicate-item":  {},
		"ardupilot/field-roundtrip":        {},
		"ardupilot/clear":                  {mission: "ardupilot/upload"},
		"ardupilot/download":               {mission: "ardupilot/upload"},
		"ardupilot/upload-no-space":        {mission: "ardupilot/upload-no-space", sender: 1},
		"ardupilot/upload-aborted":         {mission: "ardupilot/upload-aborted", sender: 1},
		"ardupilot/upload-aborted-shorter": {mission: "ardupilot/upload-aborted", sender: 1},
		"ardupilot/upload-rejected-item":   {mission: "ardupilot/upload-rejected-item", sender: 1},
		"ardupilot/fence-download":         {fence: "ardupilot/fence-download", sender: 1},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				a := New(recordedVehicle(name))
				for list, source := range []string{before.mission, before.fence} {
					if list := mavlink.MissionType(list); source != "" {
						must(t, a.setList(list, itemsIn(t, source, cmp.Or(before.sender, mavlink.ComponentCompanion), list)))
					}
				}
				want, got := replay(t, a, name)
				if diff := gocmp.Diff(transcript(want), transcript(got)); diff != "" || len(transcript(want)) == 0 {
					t.Errorf("replies (-real +stand-in):\n%s", diff)
				}
			})
		})
	}
}

func recordedVehicle(name string) Config {
	c := Config{Home: &mission.Home{Position: mission.Position{Lat: 47.397742, Lon: 8.545594}, Altitude: 488.1}}
	if strings.HasPrefix(name, "ardupilot") {
		c.Firmware = mission.ArduPilot
	}
	if strings.Contains(name, "v117") {
		c.Version = PX4v117
	}
	return c
}

// replay sends the companion's side of a recording at the recorded times, and
// returns what the real autopilot and the stand-in sent.
func replay(t *testing.T, a *Autopilot, name string) (want, got []mavlink.Message) {
	packets, c, start := recording(t, name), connect(t, a, companion), time.Now()
	for _, p := range packets {
		time.Sleep(time.Until(start.Add(p.at)))
		switch p.Component {
		case mavlink.ComponentAutopilot:
			want = append(want, p.Message)
		case mavlink.ComponentCompanion:
			c.send(p.Message)
		}
		got = append(got, c.drain()...)
	}
	return want, got
}

func TestRebootKeepsOnlyWhatIsStored(t *testing.T) {
	onBoth(t, Config{HomeDelay: 15 * time.Second}, func(t *testing.T, a *Autopilot, c *client) {
		must(t, a.SetMission(route(50)))
		expect(t, "arming without home", c.command(mavlink.CmdArmDisarm, 1, 0), mavlink.CommandTemporarilyRejected)
		expect(t, "home", last[*mavlink.HomePosition](t, c.after(15*time.Second)).Altitude, 400000)
		expect(t, "arming", c.command(mavlink.CmdArmDisarm, 1, 0), mavlink.CommandAccepted)
		expect(t, "reboot while armed", c.command(mavlink.CmdReboot, 1, 0), mavlink.CommandDenied)
		a.SetArmed(false)
		c.command(mavlink.CmdSetMessageInterval, idAttitude, 1e5)
		expect(t, "a requested stream", len(all[*mavlink.Attitude](c.after(time.Second))), 10)

		expect(t, "reboot", c.command(mavlink.CmdReboot, 1, 0), mavlink.CommandAccepted)
		c.send(&mavlink.MissionRequestList{})
		expect(t, "messages while booting", len(c.after(bootTime-1)), 0)
		woken := c.after(5 * time.Second)
		last[*mavlink.Heartbeat](t, woken)
		expect(t, "streams and home", len(all[*mavlink.Attitude](woken))+len(all[*mavlink.HomePosition](woken)), 0)
		expect(t, "mission", heights(a.Mission()), [4]float32{50, 50, 50})
	})
}
