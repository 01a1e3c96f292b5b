package verify

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellpath/cellpath/planner"
)

// gapTime is a gap as a span of time from the start of its leg.
type gapTime struct{ from, to float64 }

// losses is when a leg may be without coverage, on its line or in a turn.
type losses struct {
	spans []gapTime
	// duration is the time until the next leg starts.
	duration float64
	// atStart and atEnd say that the leg may be taken up, or left, outside coverage.
	atStart, atEnd bool
}

// timeLosses lays the leg's uncovered stretches out in time. Each takes as long as
// it can: at the least speed, or in the slowest of the turns that pass through it.
func (l *Leg) timeLosses() losses {
	if len(l.Gaps)+len(l.Exposed) == 0 {
		return losses{duration: l.Length/l.speed + l.Hold}
	}
	t := losses{atStart: l.StartsUncovered(), atEnd: l.EndsUncovered()}
	stretches := l.uncoveredStretches()
	// Where a vehicle turns early, one leg hands over to the next away from its end.
	if n := len(stretches); n > 0 && l.Swept.Early > 0 && stretches[n-1].To >= l.Length-l.Swept.Early {
		stretches[n-1].To, t.atEnd = max(stretches[n-1].To, l.Length), true
	}
	if len(l.Exposed) > 0 && stretches[0].From <= l.Swept.Entered {
		stretches[0].From, t.atStart = min(stretches[0].From, 0), true
	}
	var delay float64
	for _, s := range stretches {
		from, to := max(0, min(s.From, l.Length))/l.speed, max(0, min(s.To, l.Length))/l.speed
		longer := max(0, l.Swept.Time(s.From, s.To)-(to-from))
		t.spans = append(t.spans, gapTime{from + delay, to + delay + longer})
		delay += longer
	}
	t.duration = l.Length/l.speed + delay + l.Hold
	if t.atEnd && !math.IsInf(l.Hold, 1) {
		t.duration += l.Swept.Wait
		t.spans[len(t.spans)-1].to = t.duration
	}
	return t
}

// uncoveredStretches returns the parts of the leg along which its line, or what is
// swept beside it, is outside coverage. They may reach beyond its ends.
func (l *Leg) uncoveredStretches() (stretches []planner.Stretch) {
	for _, gap := range l.Gaps {
		stretches = append(stretches, gap.Stretch)
	}
	if len(l.Exposed) == 0 {
		return stretches
	}
	for _, e := range l.Exposed {
		stretches = append(stretches, planner.Stretch{From: e.From, To: e.To})
	}
	slices.SortFunc(stretches, func(a, b planner.Stretch) int { return cmp.Compare(a.From, b.From) })
	joined := stretches[:1]
	for _, s := range stretches[1:] {
		if last := &joined[len(joined)-1]; s.From <= last.To {
			last.To = max(last.To, s.To)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}
