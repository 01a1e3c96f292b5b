package sim

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

// bothWays runs test with a wrapped link as the sender, and then as the receiver.
func bothWays(t *testing.T, wrap func(mavlink.Link) mavlink.Link, test func(t *testing.T, from, to *client)) {
	for _, outward := range []bool{true, false} {
		synctest.Test(t, func(t *testing.T) {
			a, b := mavlink.Pipe()
			from, to := listen(t, wrap(a), companion), listen(t, b, companion)
			if !outward {
				from, to = to, from
			}
			test(t, from, to)
		})
	}
}

func faulty(f Faults) func(mavlink.Link) mavlink.Link {
	return func(l mavlink.Link) mavlink.Link { return Lossy(l, f) }
}

func (c *client) sendNumbers(n int) {
	for i := range n {
		c.send(&mavlink.MissionItemReached{Seq: uint16(1000 + i)})
	}
}

func numbers(messages []mavlink.Message) (got []uint16) {
	for _, m := range all[*mavlink.MissionItemReached](messages) {
		got = append(got, m.Seq)
	}
	return got
}

func TestLossAndDuplicatesFollowTheSeed(t *testing.T) {
	var runs [][]uint16
	for range 2 {
		bothWays(t, faulty(Faults{Loss: 0.2, Duplicate: 0.1, Seed: 7}), func(t *testing.T, from, to *client) {
			from.sendNumbers(2000)
			got := numbers(to.drain())
			distinct := len(slices.Compact(slices.Clone(got)))
			if twice := len(got) - distinct; distinct < 1540 || distinct > 1660 || twice < 120 || twice > 200 {
				t.Errorf("%d of 2000 arrived, %d twice", distinct, twice)
			}
			runs = append(runs, got)
		})
	}
	expect(t, "the same seed repeats", slices.Equal(runs[0], runs[2]) && slices.Equal(runs[1], runs[3]), true)
}

func TestDelayKeepsOrderAndJitterDoesNot(t *testing.T) {
	for _, jitter := range []time.Duration{0, time.Second} {
		bothWays(t, faulty(Faults{Delay: time.Second, Jitter: jitter}), func(t *testing.T, from, to *client) {
			from.sendNumbers(50)
			expect(t, "early", len(to.after(time.Second-1)), 0)
			got := numbers(to.after(1 + jitter))
			expect(t, "arrived", len(got), 50)
			expect(t, "in order", slices.IsSorted(got), jitter == 0)
		})
	}
}

func TestBaudPacesTheLine(t *testing.T) {
	// A frame of 14 bytes takes 100 ms.
	bothWays(t, faulty(Faults{Baud: 1400}), func(t *testing.T, from, to *client) {
		go from.sendNumbers(20)
		expect(t, "in the first second", len(to.after(time.Second)), 10)
		expect(t, "in the next", len(to.after(time.Second)), 10)
	})
}

func TestTelemetryLeavesRoomOnASlowLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := mavlink.Pipe()
		go func() {
			_ = New(Config{Home: &testHome, Telemetry: true}).Serve(t.Context(), Lossy(far, Faults{Baud: 57600}))
		}()
		c := listen(t, near, companion)
		c.after(5 * time.Second)
		c.send(&mavlink.MissionRequestList{})
		last[*mavlink.MissionCount](t, c.after(150*time.Millisecond))
	})
}
