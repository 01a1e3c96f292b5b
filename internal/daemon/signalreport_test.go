package daemon

import (
	"encoding/hex"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestTheSignalIsSentAsEachAutopilotForwardsIt(t *testing.T) {
	// In service at -75 dBm and 12 dB, without service, and unknown. Floats are little-endian.
	const service, rsrp, sinr = "43454c4c5f5356430000", "43454c4c5f5253525000", "43454c4c5f53494e5200"
	want := map[mission.Firmware][3]string{
		mission.PX4: {"[334 ffffffff00000900045a]", "[334 ffffffff000008000000]", "[334 ffffffff0000000000ff]"},
		mission.ArduPilot: {
			"[251 0000803f" + service + " 251 000096c2" + rsrp + " 251 00004041" + sinr + "]",
			"[251 00000000" + service + " 251 00c079c4" + rsrp + " 251 00c079c4" + sinr + "]",
			"[251 00c079c4" + service + " 251 00c079c4" + rsrp + " 251 00c079c4" + sinr + "]",
		},
	}
	on(t, func(r *rig) {
		var mu sync.Mutex
		var sent []string
		r.spy = func(m mavlink.Message) {
			if raw, ok := m.(*mavlink.RawMessage); ok {
				mu.Lock()
				defer mu.Unlock()
				untimed := raw.Payload[map[uint32]int{251: 4}[raw.ID]:]
				sent = append(sent, fmt.Sprint(raw.ID, " ", hex.EncodeToString(untimed)))
			}
		}
		take := func() (since string) {
			mu.Lock()
			defer mu.Unlock()
			since, sent = fmt.Sprint(sent), nil
			return since
		}
		m, _ := r.fitModem(false)
		r.start()
		time.Sleep(123 * time.Millisecond)
		for i, change := range []func(){func() {}, func() { r.autopilot.SetPosition(hole.Center, 0) }, func() { m.hung.Store(true) }} {
			change()
			time.Sleep(10 * time.Second)
			take()
			time.Sleep(time.Second)
			if got := take(); got != want[r.profile.Firmware][i] {
				r.Errorf("a second brings %s, not %s", got, want[r.profile.Firmware][i])
			}
		}
	}, px4, arduPilot)
}
