package daemon

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

var arduPilotProfile = mavlink.Profile{Firmware: mission.ArduPilot}

// tour returns a mission with waypoints on both sides of the gap.
func tour() []mission.Item {
	return []mission.Item{
		item(mission.CmdTakeoff, 0, 0, 50), waypoint(100, 0), waypoint(1400, 0), waypoint(1500, -200),
		waypoint(1700, -100), waypoint(1600, 200), item(mission.CmdLand, 1400, 0, 0),
	}
}

func reroutedTour() []mission.Item {
	return slices.Insert(tour(), 2, waypoint(500, 200), waypoint(900, 200))
}

// An FTP upload replaces the whole mission, and our remaining items land on top.
func TestNoMixOfAnUploadWithOursPassesWithoutDoubt(t *testing.T) {
	w := write{Firmware: mission.ArduPilot, Before: tour(), Target: reroutedTour()}
	j := journal{Original: w.Before, Stored: w.Before, Pending: &w}
	for edited := range w.Before {
		pilots := tour()
		pilots[edited].Z += 5
		for sent := edited + 1; sent <= len(pilots); sent++ {
			if d, _ := j.collision(arduPilotProfile, slices.Concat(pilots[:sent], w.Target[sent:])); d != doubtMixed && d != doubtOverlap || sent < 4 && d != doubtMixed {
				t.Errorf("item %d edited after %d of ours: doubt %q", edited, sent, d)
			}
		}
		if d, _ := j.collision(arduPilotProfile, pilots); d != "" {
			t.Errorf("the pilot's whole mission with item %d edited: doubt %q", edited, d)
		}
	}
}

func TestAnEditIsJudgedByWhoseNumbersItUses(t *testing.T) {
	moved := func(it mission.Item) mission.Item { it.X += 2000; return it }
	raised := func(it mission.Item) mission.Item { it.Z += 10; return it }
	old, ours := tour(), reroutedTour()
	for name, c := range map[string]struct {
		slot int
		it   mission.Item
		want doubt
	}{
		"before the detour":         {1, moved(old[1]), ""},
		"old numbers, on our own":   {2, moved(old[2]), doubtRenumbered},
		"old numbers, on another":   {4, moved(old[4]), doubtRenumbered},
		"old numbers, raised":       {5, raised(old[5]), doubtRenumbered},
		"old numbers, the landing":  {6, moved(old[6]), doubtRenumbered},
		"old numbers, appended":     {7, waypoint(1300, 300), doubtNumbering},
		"new numbers, raised":       {5, raised(ours[5]), ""},
		"new numbers or far, moved": {5, moved(ours[5]), doubtNumbering},
	} {
		edited := slices.Clone(ours)
		edited[c.slot] = c.it
		if got, _ := (journal{Original: old, Stored: ours}).collision(arduPilotProfile, edited); got != c.want {
			t.Errorf("%s: doubt %q, want %q", name, got, c.want)
		}
	}
}

// overwrite is a ground station's partial write of one item.
func (r *rig) overwrite(slot int, it mission.Item) []mission.Item {
	items := r.autopilot.Mission()
	items[slot] = it
	return r.upload(items)
}

func TestAWriteByTheOldNumbersIsAnnouncedAndLeftUntilThePilotDecides(t *testing.T) {
	for name, decide := range map[string]func(r *rig, original, broken []mission.Item){
		"upload": func(r *rig, _, _ []mission.Item) {
			next := r.upload(across(4))
			r.settles(Rerouted)
			r.holdsDetourOf(next)
		},
		"restore": func(r *rig, original, _ []mission.Item) {
			_, err := r.d.Restore(r.ctx)
			must(r, err)
			r.holds(original)
		},
		"replan": func(r *rig, _, broken []mission.Item) {
			must(r, r.d.Replan(r.ctx))
			r.holds(broken)
		},
	} {
		t.Run(name, func(t *testing.T) {
			on(t, func(r *rig) {
				original := r.upload(tour())
				r.start()
				r.settles(Rerouted)
				// An edit that lands well does not show that the station has our version.
				original[1] = original[1].At(at(100, 3))
				r.overwrite(1, original[1])
				r.settles(Rerouted)
				broken := r.overwrite(5, waypoint(1600, 250))
				r.settles(Unsafe)
				r.wasTold(mavlink.SeverityCritical, "BROKEN", "edit hit the wrong item")
				r.restart()
				r.settles(Unsafe)
				r.holds(broken)
				if r.knowsOriginal(original); !equalItems(r.kept(keptIncomplete), broken) {
					r.Fatal("the broken mission is not on disk")
				}
				decide(r, original, broken)
				if r.wasTold(mavlink.SeverityNotice, "the whole mission is back"); r.verdict().Kind == Unsafe {
					r.Fatal(r.verdict().Line)
				}
			}, arduPilot)
		})
	}
}

func TestAMoveThatMayHaveGoneByTheOldNumbersIsAnnounced(t *testing.T) {
	on(t, func(r *rig) {
		r.upload(tour())
		r.start()
		r.settles(Rerouted)
		r.overwrite(5, waypoint(1500, -210))
		r.settles(Rerouted)
		r.wasTold(mavlink.SeverityWarning, "may have hit the wrong item")
	}, arduPilot)
}

func TestAnUploadThatLandsInTheMiddleOfOursIsNeverAdopted(t *testing.T) {
	on(t, func(r *rig) {
		original, edit := r.upload(tour()), tour()
		edit[1].Z = 60
		// Without FTP of our own, nothing locks the pilot's out.
		r.drop = func(m mavlink.Message) bool { _, ftp := m.(*mavlink.FileTransferProtocol); return ftp }
		r.spy = onSlot(3, func() { must(r, r.autopilot.WriteFile(edit)) })
		r.start()
		r.settles(Unsafe)
		r.wasTold(mavlink.SeverityCritical, "two uploads mixed")
		r.leavesAlone()
		r.knowsOriginal(original)
	}, arduPilot)
}

// The pilot writes by FTP, or one item by its old number, after each message that
// the daemon sends in turn.
func TestNoEditAimedAtOurReadOrWriteIsLostUnannounced(t *testing.T) {
	t.Parallel()
	config, edit := testConfig(t, northField), tour()
	edit[4].Z = 60
	for name, write := range map[string]func(*sim.Autopilot) error{
		"ftp":     func(a *sim.Autopilot) error { return a.WriteFile(edit) },
		"partial": func(a *sim.Autopilot) error { return a.WritePartial(4, edit[4:5]) },
	} {
		t.Run(name, func(t *testing.T) {
			for n, reached := 1, true; reached && !t.Failed(); n += stride {
				inRig(t, arduPilot, config, func(r *rig) {
					var sent atomic.Int32
					var accepted atomic.Bool
					r.faults.Delay = time.Millisecond
					r.spy = func(m mavlink.Message) {
						switch m.(type) {
						case *mavlink.Heartbeat, *mavlink.ParamRequestRead:
						default:
							if int(sent.Add(1)) == n {
								accepted.Store(write(r.autopilot) == nil)
							}
						}
					}
					r.upload(tour())
					r.start()
					judged := func() bool { return r.verdict().Kind == Rerouted || r.verdict().Kind == Unsafe }
					r.until("a verdict", time.Minute, judged)
					reached = int(sent.Load()) >= n
					time.Sleep(3 * time.Second)
					switch r.until("a verdict", time.Minute, judged); {
					case r.verdict().Kind == Unsafe && accepted.Load():
						r.wasTold(mavlink.SeverityCritical, "BROKEN")
					case accepted.Load():
						r.holdsDetourOf(edit)
					default:
						r.holdsDetourOf(tour())
					}
				})
			}
		})
	}
}
