package daemon

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

// rejectionRecheck is how often PX4 is asked whether a rejection still stands. A
// parameter that cellpath does not read can lift it.
const rejectionRecheck = 10 * time.Second

// feasibility remembers whether PX4 will fly the stored mission. The zero value
// does not know.
type feasibility struct {
	checkedAt time.Time
	// rejection is PX4's reason, or empty.
	rejection string
}

func (f *feasibility) outdate() { *f = feasibility{} }

// accepted records a mission that PX4 is known to accept.
func (f *feasibility) accepted() { *f = feasibility{checkedAt: time.Now()} }

// check returns why PX4 has rejected the mission, or nothing. If that cannot be
// found out, the mission counts as accepted for now.
func (f *feasibility) check(ctx context.Context, v *mavlink.Vehicle, stored mavlink.Stored) (rejection string) {
	if f.checkedAt.IsZero() {
		switch err := v.Feasible(ctx, stored); {
		case err == nil:
			f.accepted()
		case errors.Is(err, mavlink.ErrInfeasible):
			*f = feasibility{time.Now(), rejectionOf(err)}
		}
	}
	return f.rejection
}

// lifted reports whether a rejection has just been found to stand no more.
func (f *feasibility) lifted(ctx context.Context, v *mavlink.Vehicle, stored mavlink.Stored) bool {
	if f.rejection == "" || time.Since(f.checkedAt) < rejectionRecheck {
		return false
	}
	f.checkedAt = time.Now()
	if v.Feasible(ctx, stored) == nil {
		f.accepted()
	}
	return f.rejection == ""
}

// rejectionOf returns PX4's reason from an error that matches ErrInfeasible.
func rejectionOf(err error) string {
	return strings.TrimPrefix(err.Error(), mavlink.ErrInfeasible.Error()+": ")
}
