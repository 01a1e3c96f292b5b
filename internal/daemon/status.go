package daemon

import (
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// maxReplans is how many replans a Status lists.
const maxReplans = 20

// Status is a snapshot of the daemon. What it points to never changes, and must
// not be changed.
type Status struct {
	Started  time.Time
	Advisory bool
	// Vehicle is the zero value until an autopilot has been heard. Its position
	// is refreshed every second.
	Vehicle mavlink.State
	Verdict Verdict
	// Warnings stand beside the verdict, such as a tower file that failed to load.
	Warnings []string
	// OutOfCoverage is set while the vehicle flies outside planned coverage.
	OutOfCoverage bool

	// Result is the latest plan for the current mission, or nil. The verdict
	// says whether the vehicle holds it.
	Result *planning.Result
	// Original is what Restore puts back, and Rerouted is the planned mission if
	// it differs from that. Each is nil when there is none.
	Original, Rerouted *mission.Mission

	// Replans lists the latest, newest first.
	Replans  []Replan
	Counters Counters
}

// Replan records one pass of planning.
type Replan struct {
	Time time.Time
	// Cause says what had changed, such as "mission" or "fence".
	Cause   string
	Verdict Verdict
	// Took includes the upload, if there was one.
	Took time.Duration
}

// Counters count from the start of the process.
type Counters struct {
	// PilotMissions counts missions found that the daemon did not write.
	PilotMissions int
	// Replans counts passes of planning, and NoRoute those that found no route.
	Replans, NoRoute int
	// Uploads counts verified writes of any kind, Repairs and Restores included.
	Uploads, UploadFailures, Repairs, Restores int
	Reloads, ReloadFailures                    int
	LinkLosses, CoverageLosses                 int
}

// Status returns the daemon's present state.
func (d *Daemon) Status() Status {
	d.mu.Lock()
	defer d.mu.Unlock()
	s := d.status
	for _, w := range d.warnings {
		if w.line != "" {
			s.Warnings = append(s.Warnings, w.line)
		}
	}
	return s
}

// Changed returns a channel that is closed at the next change of the Status.
// Take it before the Status, so as to miss nothing.
func (d *Daemon) Changed() <-chan struct{} {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.changed
}

// update runs change with the lock held, and tells those who wait.
func (d *Daemon) update(change func(*Status)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	change(&d.status)
	close(d.changed)
	d.changed = make(chan struct{})
}

func (s *Status) record(r Replan) {
	s.Replans = slices.Concat([]Replan{r}, s.Replans[:min(len(s.Replans), maxReplans-1)])
	s.Counters.Replans++
	if r.Verdict.Kind == NoRoute {
		s.Counters.NoRoute++
	}
}
