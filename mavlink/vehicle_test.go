package mavlink_test

import (
	"context"
	"errors"
	"net"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// hear returns the next packet from the client whose message is an M.
func hear[M mavlink.Message](r *testing.T, link mavlink.Link) (mavlink.Packet, M) {
	for {
		p, err := link.Receive(r.Context())
		if err != nil {
			r.Fatal(err)
		}
		if m, ok := p.Message.(M); ok {
			return p, m
		}
	}
}

// scripted connects to a link on which the test speaks for system 42, after others.
func scripted(t *testing.T, o mavlink.Options) (v *mavlink.Vehicle, far mavlink.Link, say func(system, component uint8, m mavlink.Message)) {
	near, far := mavlink.Pipe()
	say = func(system, component uint8, m mavlink.Message) {
		if err := far.Send(t.Context(), mavlink.Packet{System: system, Component: component, Message: m}); err != nil {
			t.Error(err)
		}
	}
	say(255, 190, &mavlink.Heartbeat{Type: mavlink.TypeGroundStation, Autopilot: 3})
	say(7, 154, &mavlink.Heartbeat{Type: 26, Autopilot: 3}) // a gimbal
	say(42, 1, &mavlink.Heartbeat{Type: 2, Autopilot: 3})
	v, err := mavlink.Connect(t.Context(), near, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { v.Close() })
	return v, far, say
}

func TestOnlyAResidentAnnouncesAnOnboardController(t *testing.T) {
	for o, want := range map[mavlink.Options][3]uint8{
		{}: {42, 191, 0}, {Resident: true}: {42, 191, 18}, {GroundStation: true}: {255, 190, 6},
	} {
		synctest.Test(t, func(t *testing.T) {
			_, far, _ := scripted(t, o)
			hear[*mavlink.Heartbeat](t, far) // the first may precede the autopilot's
			if p, m := hear[*mavlink.Heartbeat](t, far); [3]uint8{p.System, p.Component, m.Type} != want {
				t.Errorf("%+v: %d/%d of type %d", o, p.System, p.Component, m.Type)
			}
		})
	}
}

func TestRepliesForOthersAndFromOthersAreIgnored(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		v, far, say := scripted(t, mavlink.Options{})
		go func() {
			hear[*mavlink.MissionRequestList](t, far)
			say(42, 1, &mavlink.MissionCount{Count: 9, TargetSystem: 255, TargetComponent: 190})
			say(255, 190, &mavlink.MissionCount{Count: 9, TargetSystem: 42})
			say(43, 1, &mavlink.MissionCount{Count: 9, TargetSystem: 42, TargetComponent: 191})
			say(42, 1, &mavlink.MissionCount{Count: 9, TargetSystem: 42, TargetComponent: 191, MissionType: mavlink.MissionTypeFence})
			say(43, 1, &mavlink.Heartbeat{Type: 2, Autopilot: 12, BaseMode: mavlink.ModeFlagArmed})
			say(42, 1, &mavlink.MissionCount{TargetSystem: 42, TargetComponent: 191})
		}()
		if s, err := v.Download(t.Context(), nil); err != nil || len(s.Items) != 0 {
			t.Errorf("got %v, %v", s, err)
		}
		if s := v.State(); s.System != 42 || s.Armed || s.Firmware != mission.ArduPilot {
			t.Errorf("state %+v", s)
		}
	})
}

func TestAnotherStationsTransferOnOurLinkIsLeftInPeace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		v, _, say := scripted(t, mavlink.Options{})
		say(42, 1, &mavlink.MissionRequestInt{Seq: 3, TargetSystem: 255, TargetComponent: 190})
		synctest.Wait()
		if _, err := v.Poll(t.Context(), mavlink.Stored{}, time.Second); !errors.Is(err, mavlink.ErrBusy) {
			t.Error(err)
		}
		say(42, 1, &mavlink.MissionAck{TargetSystem: 255, TargetComponent: 190})
		if synctest.Wait(); v.State().Edits != 1 {
			t.Error("its end gave no sign of an edit")
		}
	})
}

func TestANewSystemIDIsFollowedButASecondVehicleIsNot(t *testing.T) {
	for beside, want := range map[bool]uint8{false: 43, true: 42} {
		synctest.Test(t, func(t *testing.T) {
			v, _, say := scripted(t, mavlink.Options{})
			for second := range 12 {
				say(43, 1, &mavlink.Heartbeat{Type: 2, Autopilot: 3})
				if beside && second < 3 {
					say(42, 1, &mavlink.Heartbeat{Type: 2, Autopilot: 3})
				}
				pause(time.Second)
			}
			if s := v.State(); s.System != want {
				t.Errorf("follows system %d, not %d", s.System, want)
			}
		})
	}
}

func TestGroundStationsAreCountedAsTheyAppear(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		v, _, say := scripted(t, mavlink.Options{})
		for _, c := range []struct{ silence, want int }{{1, 1}, {1, 1}, {20, 2}} {
			pause(time.Duration(c.silence) * time.Second)
			say(255, 190, &mavlink.Heartbeat{Type: mavlink.TypeGroundStation})
			if synctest.Wait(); v.State().Stations != c.want {
				t.Errorf("%d stations, want %d", v.State().Stations, c.want)
			}
		}
	})
}

func TestConnectGivesUpWithItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _ := mavlink.Pipe()
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		if _, err := mavlink.Connect(ctx, near, mavlink.Options{}); !errors.Is(err, context.DeadlineExceeded) {
			t.Error(err)
		}
	})
}

func TestStateComesBackAfterAReboot(t *testing.T) {
	for _, c := range standIns {
		c.System = 9
		withRig(t, c, sim.Faults{}, func(r *rig) {
			if s := r.State(); s.Home == nil || s.Home.Altitude != 488 || s.Version == "" || s.System != 9 {
				r.Fatalf("right after Connect: %+v", s)
			}
			pause(time.Minute)
			<-r.Changed()
			if pause(time.Minute); len(r.Changed()) > 0 {
				r.Error("an idle vehicle signals changes")
			}
			r.autopilot.Reboot()
			pause(12 * time.Second)
			s := r.State()
			if s.Reboots != 1 || s.Home == nil || s.Position == nil || time.Since(s.Position.Time) > time.Second || s.Version == "" {
				r.Errorf("after the reboot: %+v", s)
			}
			r.cutAfter(0, time.Hour)
			if _, err := r.Download(r.Context(), nil); !errors.Is(err, mavlink.ErrNoAnswer) || r.State().Connected {
				r.Errorf("on a dead link: %v", err)
			}
		})
	}
}

func TestCloseEndsCallsAtOnce(t *testing.T) {
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		_, err := r.Upload(r.Context(), route(9, 2), mavlink.UploadOptions{Progress: at(mavlink.StageUpload, 3, func() { r.Close() })})
		r.wantFailure(err, net.ErrClosed, mavlink.LeftUnsafe)
	})
}
