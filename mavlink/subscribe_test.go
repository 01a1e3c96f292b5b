package mavlink_test

import (
	"context"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

// waiting returns the deliveries that can be received at once.
func waiting(c <-chan mavlink.Delivery) (all []mavlink.Delivery) {
	for synctest.Wait(); len(c) > 0; {
		all = append(all, <-c)
	}
	return all
}

func TestASubscriberGetsOnlyItsKindsFromTheAutopilotAndForUs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		v, _, say := scripted(t, mavlink.Options{})
		ours := v.Subscribe(t.Context(), mavlink.SubscribeOptions{}, &mavlink.CommandAck{})
		all := v.Subscribe(t.Context(), mavlink.SubscribeOptions{AllTraffic: true}, &mavlink.CommandAck{})
		say(42, 1, &mavlink.CommandAck{Command: 1, TargetSystem: 42, TargetComponent: 191})
		say(42, 1, &mavlink.CommandAck{Command: 2, TargetSystem: 255, TargetComponent: 190})
		say(43, 1, &mavlink.CommandAck{Command: 3})
		say(42, 154, &mavlink.CommandAck{Command: 4})
		say(42, 1, &mavlink.StatusText{Text: "another kind"})
		say(42, 1, &mavlink.CommandAck{Command: 5})
		for c, want := range map[<-chan mavlink.Delivery][]int{ours: {1, 5}, all: {1, 2, 3, 4, 5}} {
			var got []int
			for _, d := range waiting(c) {
				got = append(got, int(d.Message.(*mavlink.CommandAck).Command))
			}
			if !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		}
	})
}

func TestASlowSubscriberLosesTheOldestAndIsTold(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		v, _, say := scripted(t, mavlink.Options{Logger: slog.New(slog.NewTextHandler(&log, nil))})
		c := v.Subscribe(t.Context(), mavlink.SubscribeOptions{Buffer: 3}, &mavlink.MissionItemReached{})
		for seq := range uint16(1000) {
			say(42, 1, &mavlink.MissionItemReached{Seq: seq})
		}
		say(42, 1, &mavlink.Heartbeat{Type: 2, Autopilot: 3, BaseMode: mavlink.ModeFlagArmed})
		got := waiting(c)
		if len(got) != 3 || got[0].Message.(*mavlink.MissionItemReached).Seq != 997 || got[2].Dropped != 997 {
			t.Errorf("got %+v", got)
		}
		if !v.State().Armed {
			t.Error("the subscriber held up the vehicle")
		}
		if n := strings.Count(log.String(), "too slow"); n != 10 {
			t.Errorf("%d lines in the log:\n%s", n, log.String())
		}
	})
}

func TestASubscriptionEndsWithItsContextOrTheVehicle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		v, _, say := scripted(t, mavlink.Options{})
		ctx, cancel := context.WithCancel(t.Context())
		brief, lasting := v.Subscribe(ctx, mavlink.SubscribeOptions{}), v.Subscribe(t.Context(), mavlink.SubscribeOptions{})
		cancel()
		synctest.Wait()
		say(42, 1, &mavlink.Attitude{})
		synctest.Wait()
		v.Close()
		for c, want := range map[<-chan mavlink.Delivery]int{brief: 0, lasting: 1, v.Subscribe(t.Context(), mavlink.SubscribeOptions{}): 0} {
			got := 0
			for range c {
				got++
			}
			if got != want {
				t.Errorf("%d deliveries, want %d", got, want)
			}
		}
	})
}

func TestARawSubscriptionChecksTheCRCExtraAndStaysRaw(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		v, _, say := scripted(t, mavlink.Options{})
		unknown, reached := &mavlink.RawMessage{ID: 70000, CRCExtra: 9, Payload: []byte{1, 2}}, &mavlink.RawMessage{ID: 46, CRCExtra: 11, Payload: []byte{7}}
		c := v.Subscribe(t.Context(), mavlink.SubscribeOptions{}, unknown, reached)
		say(42, 1, &mavlink.RawMessage{ID: 70000, CRCExtra: 10, Payload: []byte{3}})
		say(42, 1, unknown)
		say(42, 1, &mavlink.MissionItemReached{Seq: 7})
		if got := waiting(c); len(got) != 2 || !reflect.DeepEqual(got[0].Message, unknown) || !reflect.DeepEqual(got[1].Message, reached) {
			t.Errorf("got %+v", got)
		}
	})
}

func TestSendUsesOurOwnIDs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		v, far, _ := scripted(t, mavlink.Options{})
		sent := &mavlink.RawMessage{ID: 334, CRCExtra: 72, Payload: []byte{1, 2, 3}}
		if err := v.Send(t.Context(), sent); err != nil {
			t.Fatal(err)
		}
		if p, m := hear[*mavlink.RawMessage](t, far); p.System != 42 || p.Component != 191 || !reflect.DeepEqual(m, sent) {
			t.Errorf("got %+v from %d/%d", m, p.System, p.Component)
		}
	})
}

func TestASubscribedStreamIsAskedForAgainAfterAReboot(t *testing.T) {
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		c := r.Subscribe(r.Context(), mavlink.SubscribeOptions{Interval: 200 * time.Millisecond}, &mavlink.Attitude{})
		for range 2 {
			pause(8 * time.Second)
			waiting(c)
			if pause(2 * time.Second); len(c) != 10 {
				r.Errorf("%d messages in 2 s", len(c))
			}
			r.autopilot.Reboot()
		}
	})
}
