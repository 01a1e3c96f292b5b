package mavlink_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// raceOutcome is what became of a pilot's edit that was aimed at our upload.
type raceOutcome string

const (
	editRefused   raceOutcome = "refused to the pilot"
	editKept      raceOutcome = "kept on the vehicle"
	editBackedUp  raceOutcome = "in the backup"
	editAnnounced raceOutcome = "announced as contested"
)

// race starts edit some time into an upload, and fails the test if it is lost. It
// leaves a waypoint at the altitude mark.
func (r *rig) race(after time.Duration, mark float32, edit func() bool) raceOutcome {
	hasEdit := func(items []mission.Item) bool {
		return slices.ContainsFunc(items, func(it mission.Item) bool { return it.Z == mark })
	}
	acknowledged := make(chan bool, 1)
	time.AfterFunc(after, func() { acknowledged <- edit() })
	var saved bool
	save := func(s mavlink.Stored) error { saved = saved || hasEdit(s.Items); return nil }
	ours := slices.Insert(slices.Clone(r.old), 2, route(14, 2)[1:13]...)
	result, err := r.Upload(r.Context(), ours, mavlink.UploadOptions{Backup: save, BeforeOverwrite: func(mavlink.Stored) error { return mavlink.ErrChanged }})
	failure, failed := errors.AsType[*mavlink.UploadError](err)
	ok, held := <-acknowledged, r.autopilot.Mission()
	switch {
	case failed && (failure.Left != mavlink.LeftReplaced || !hasEdit(failure.Found.Items)):
		r.Fatalf("after %v: %v", after, err)
	case failed && errors.Is(err, mavlink.ErrMixed) != (len(held) == len(ours)):
		r.Fatalf("after %v, with %d items held: %v", after, len(held), err)
	case !ok:
		return editRefused
	case hasEdit(held):
		return editKept
	case saved:
		return editBackedUp
	case result.Contested:
		return editAnnounced
	}
	r.Fatalf("the edit after %v was lost: %v", after, err)
	return ""
}

func TestNoEditAimedAtAnUploadIsLost(t *testing.T) {
	const mark, tries = 77, 50
	c := arduPilot
	c.Telemetry = true
	marked := func(r *rig) []mission.Item { return slices.Replace(slices.Clone(r.old), 6, 7, withZ(r.old[6], mark)) }
	for name, edit := range map[string]func(*rig, *station) bool{
		"FTP":                  func(r *rig, s *station) bool { return s.writeFile(marked(r), false) },
		"FTP, taking the lock": func(r *rig, s *station) bool { return s.writeFile(marked(r), true) },
		"partial write":        func(r *rig, s *station) bool { return s.writePartial(6, marked(r)[6]) },
		"partial write of our item": func(r *rig, s *station) bool {
			return s.writePartial(3, withZ(route(14, 2)[2], mark))
		},
	} {
		outcomes := map[raceOutcome]int{}
		for i := range tries {
			withRig(t, c, sim.Faults{Baud: 57600}, func(r *rig) {
				pilot := r.newStation(sim.Faults{Baud: 57600})
				outcomes[r.race(time.Duration(i)*90*time.Millisecond, mark, func() bool { return edit(r, pilot) })]++
			})
		}
		if t.Log(name, outcomes); outcomes[editKept] == 0 || outcomes[editAnnounced] > tries/10 {
			t.Errorf("%s: %v", name, outcomes)
		}
	}
}

func TestAnUploadKeepsBothKindsOfWriteOutAndThenLetsThemIn(t *testing.T) {
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		write := func() (ftp, partial error) {
			return r.autopilot.WriteFile(route(5, 3)), r.autopilot.WritePartial(1, route(5, 3)[1:2])
		}
		r.inbound(func(m mavlink.Message) bool {
			switch m.(type) {
			case *mavlink.MissionCount, *mavlink.MissionItemInt:
				if ftp, partial := write(); ftp == nil || partial == nil {
					r.Errorf("just before a %T: %v, %v", m, ftp, partial)
				}
			}
			return true
		})
		r.must(r.upload(route(6, 2)))
		r.must(errors.Join(write()))
	})
}

func TestAnEditJustBeforeTheLocksIsKeptAndTheLocksAreFreed(t *testing.T) {
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		pilots, start := route(30, 3), time.Now() // longer than both, so that any count would cut it
		r.inbound(func(m mavlink.Message) bool {
			if request, ok := m.(*mavlink.FileTransferProtocol); ok && request.Payload[3] == opOpen {
				r.must(r.autopilot.WriteFile(pilots))
			}
			return true
		})
		r.wantFailure(r.upload(route(6, 2)), mavlink.ErrChanged, mavlink.LeftReplaced)
		r.wantStored(pilots)
		if err := errors.Join(r.autopilot.WritePartial(1, pilots[1:2]), r.autopilot.WriteFile(pilots)); err != nil || time.Since(start) > time.Second {
			r.Errorf("after %v: %v", time.Since(start), err)
		}
	})
}

func TestAnUploadWaitsForAnotherStationsFileAndThenGivesUp(t *testing.T) {
	withRig(t, arduPilot, sim.Faults{}, func(r *rig) {
		r.forbidWrites()
		pilot := r.newStation(sim.Faults{})
		done := make(chan error, 1)
		pilot.ftp(opCreate, 0, missionPath)
		go func() { done <- r.upload(route(6, 2)) }()
		for ; len(done) == 0; pause(time.Second) {
			if !pilot.ftp(opWrite, 0, []byte{1}) {
				r.Fatal("the pilot's file was closed")
			}
		}
		r.wantFailure(<-done, mavlink.ErrBusy, mavlink.LeftUntouched)
	})
}

func TestAnAmbiguousReadBackIsHandedOverBeforeItIsOverwritten(t *testing.T) {
	for _, keep := range []error{nil, errors.New("keep it")} {
		withRig(t, noFTP, sim.Faults{}, func(r *rig) {
			ours := route(6, 2)
			var found []mission.Item
			_, err := r.Upload(r.Context(), ours, mavlink.UploadOptions{
				Progress:        at(mavlink.StageUpload, 6, func() { r.must(r.autopilot.WritePartial(2, edited(ours, 2)[2:3])) }),
				BeforeOverwrite: func(s mavlink.Stored) error { found = s.Items; return keep },
			})
			if !sameRoute(found, edited(ours, 2)) {
				r.Errorf("it handed over %v", found)
			}
			if keep == nil {
				r.must(err)
				return
			}
			r.wantFailure(err, mavlink.ErrMixed, mavlink.LeftReplaced)
			r.wantStored(found)
		})
	}
}

// The pilot's link is so much faster that the whole upload fits between two of our items.
func TestAnFTPUploadThatOutrunsTheProbeIsNeverOverwrittenSilently(t *testing.T) {
	var mixed, contested int
	for _, size := range []int{6, 10, 14} {
		for n := range 10 {
			withRig(t, arduPilot, slowLink, func(r *rig) {
				ours, pilot, taken := route(10, 2), r.newStation(sim.Faults{}), false
				pilots := route(size, 3)
				if size == len(ours) {
					pilots = edited(ours, 9) // our last item then hides the edit
				}
				result, err := r.Upload(r.Context(), ours, mavlink.UploadOptions{
					Progress: at(mavlink.StageUpload, n, func() { taken = pilot.writeFile(pilots, true) }),
				})
				switch {
				case !taken:
					r.Error("the pilot was refused")
				case errors.Is(err, mavlink.ErrMixed):
					mixed++
				case err == nil && result.Contested:
					contested++
				case !errors.Is(err, mavlink.ErrChanged) || !sameRoute(r.autopilot.Mission(), pilots):
					r.Errorf("%d items at our item %d: %v", size, n, err)
				}
			})
		}
	}
	if mixed == 0 || contested == 0 {
		t.Errorf("%d mixed and %d contested: the test misses its aim", mixed, contested)
	}
}

func TestAPartialWriteInTheSameInstantAsOurLastItemIsKept(t *testing.T) {
	for _, c := range []sim.Config{arduPilot, noFTP} {
		withRig(t, c, slowLink, func(r *rig) {
			ours, pilots, stored := route(9, 2), route(9, 3)[4:5], false
			r.inbound(func(m mavlink.Message) bool {
				if stored { // before anything else of ours is served
					r.must(r.autopilot.WritePartial(4, pilots))
				}
				it, ok := m.(*mavlink.MissionItemInt)
				stored = ok && int(it.Seq) == len(ours)
				return true
			})
			r.wantFailure(r.upload(ours), mavlink.ErrMixed, mavlink.LeftReplaced)
			r.wantStored(slices.Concat(ours[:4], pilots, ours[5:]))
		})
	}
}
