package mavlink_test

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// countItemRequests counts the requests for items from now on, home aside.
func (r *rig) countItemRequests() (count func() int) {
	var n atomic.Int32
	r.inbound(func(m mavlink.Message) bool {
		if request, ok := m.(*mavlink.MissionRequestInt); ok && request.Seq > 0 {
			n.Add(1)
		}
		return true
	})
	return func() int { return int(n.Swap(0)) }
}

func (r *rig) wantPoll(when string, known mavlink.Stored, want bool) {
	r.Helper()
	if changed, err := r.Poll(r.Context(), known, 0); changed != want || err != nil {
		r.Errorf("%s: changed is %v, %v", when, changed, err)
	}
}

func TestOnePollFindsAnyEditByTheChecksumAndNothingElse(t *testing.T) {
	// Other firmware may lay its file out otherwise, which shifts every checksum.
	for _, shift := range []byte{0, 0x5a} {
		withRig(t, arduPilot, slowLink, func(r *rig) {
			r.outbound(func(m mavlink.Message) bool {
				if reply, ok := m.(*mavlink.FileTransferProtocol); ok && reply.Payload[5] == 14 {
					reply.Payload[12] ^= shift
				}
				return true
			})
			items := route(40, 2)
			items[30] = doItem(mission.CmdJump, 3, 2)
			r.must(r.autopilot.SetMission(items))
			requests := r.countItemRequests()
			known, err := r.Download(r.Context(), nil)
			r.must(err)
			if n := requests(); shift == 0 && n != 40 {
				r.Errorf("the download took %d requests", n)
			}
			r.wantPoll("at first", known, false)
			r.autopilot.SetHome(mission.Home{Position: mission.Position{Lat: 47.3978, Lon: 8.5455}, Altitude: 489.3})
			r.wantPoll("after home moved", known, false)
			if shift == 0 {
				r.autopilot.SetCurrent(15) // slot 16, which is also the number of a waypoint
				r.wantPoll("after the active item moved", known, false)
			}
			moved := items[37]
			moved.X++
			r.must(r.autopilot.WritePartial(37, []mission.Item{moved}))
			r.wantPoll("after an edit of a centimetre", known, true)
			r.must(r.autopilot.WritePartial(37, items[37:38]))
			r.wantPoll("after it was undone", known, false)
			if n := requests(); n != 0 {
				r.Errorf("the polls read %d items", n)
			}
			r.must(r.upload(route(9, 3)))
		})
	}
}

func TestHoldsAsksAndMissesNoEdit(t *testing.T) {
	onEach(t, func(r *rig) {
		known, err := r.Download(r.Context(), nil)
		r.must(err)
		for _, want := range []bool{true, false} {
			pause(1500 * time.Millisecond)
			if !want {
				r.must(r.autopilot.SetMission(edited(r.old, 6)))
			}
			if holds, err := r.Holds(r.Context(), known); holds != want || err != nil {
				r.Errorf("got %v, %v, want %v", holds, err, want)
			}
		}
	})
}
