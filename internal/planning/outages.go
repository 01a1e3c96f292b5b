package planning

import (
	"math"

	"github.com/cellpath/cellpath/planner"
)

// outageSlack absorbs rounding when seconds are compared.
const outageSlack = 1e-6

// lapse is a gap as a span of time from the start of its leg.
type lapse struct{ from, to float64 }

// outageTracer follows each loss of coverage through the legs that may be flown
// next, since an outage does not end at a waypoint.
type outageTracer struct {
	legs     verdict
	recovery float64
	known    map[outageEntry]outageRest
	open     map[outageEntry]bool
}

// outageEntry is a way to enter a leg during an outage: back in coverage for
// some seconds, or still outside it.
type outageEntry struct {
	leg     int
	covered float64
	outside bool
}

// outageRest is what an outage has still to run.
type outageRest struct {
	seconds float64
	// resumes: there is a further gap. endless: a loop or a loiter repeats it.
	resumes, endless bool
	// next is the entry through which the longest rest goes on, if any.
	next *outageEntry
}

// traceOutages sets every leg's Outage, and marks those whose outage is not
// tolerated. An endless outage is given the time of one round.
func (v verdict) traceOutages(tolerated, recovery float64) {
	t := outageTracer{legs: v, recovery: recovery, known: map[outageEntry]outageRest{}, open: map[outageEntry]bool{}}
	for i, a := range v {
		lapses, _ := a.lapses()
		for k, l := range lapses {
			rest := t.from(i, k)
			seconds := rest.seconds - l.from
			overlong := tolerated == 0 || rest.endless || seconds > tolerated+outageSlack
			for leg := i; ; {
				a := &v[leg]
				if len(a.Gaps) > 0 {
					if leg != i && a.Outage >= seconds && (a.overlong || !overlong) {
						break // an earlier gap of this outage has been here
					}
					a.Outage, a.overlong = max(a.Outage, seconds), a.overlong || overlong
				}
				if rest.next == nil {
					break
				}
				leg, rest = rest.next.leg, t.known[*rest.next]
			}
		}
	}
}

// lapses returns a leg's gaps in time, and the time until the next leg starts.
func (a audited) lapses() ([]lapse, float64) {
	lapses := make([]lapse, len(a.Gaps))
	for i, gap := range a.Gaps {
		lapses[i] = lapse{gap.From / a.speed, gap.To / a.speed}
	}
	duration := a.Length/a.speed + a.Hold
	if a.endOut && !math.IsInf(a.Hold, 1) {
		lapses[len(lapses)-1].to = duration
	}
	return lapses, duration
}

// from follows an outage from gap k of a leg. Its time counts from the leg's start.
func (t *outageTracer) from(leg, k int) outageRest {
	a := t.legs[leg]
	lapses, duration := a.lapses()
	for k+1 < len(lapses) && t.tooShort(lapses[k+1].from-lapses[k].to, a) {
		k++
	}
	// Where on its circle a vehicle is, and for how long, is not known.
	rest := outageRest{seconds: lapses[k].to, resumes: true, endless: a.Radius > 0}
	if k+1 < len(lapses) {
		return rest
	}
	rest.endless = rest.endless || a.endOut && math.IsInf(a.Hold, 1)
	return t.onward(a, rest, duration, duration-lapses[k].to, a.endOut)
}

// onward extends rest by the longest way on from a leg that took duration.
func (t *outageTracer) onward(a audited, rest outageRest, duration, covered float64, outside bool) outageRest {
	if math.IsInf(duration, 1) || !outside && !t.tooShort(covered, a) {
		return rest
	}
	for _, next := range a.Next {
		entry := outageEntry{next, covered, outside}
		more := t.enter(entry)
		rest.endless = rest.endless || more.endless
		if _, settled := t.known[entry]; more.resumes && settled && duration+more.seconds >= rest.seconds {
			rest.seconds, rest.resumes, rest.next = duration+more.seconds, true, &entry
		}
	}
	return rest
}

func (t *outageTracer) enter(entry outageEntry) outageRest {
	if rest, ok := t.known[entry]; ok {
		return rest
	}
	a := t.legs[entry.leg]
	if t.open[entry] {
		return outageRest{endless: entry.outside || len(a.Gaps) > 0 || a.Length > 0}
	}
	t.open[entry] = true
	var rest outageRest
	switch lapses, duration := a.lapses(); {
	case len(lapses) == 0:
		rest = t.onward(a, rest, duration, entry.covered+duration, false)
	case entry.outside && a.startOut || t.tooShort(entry.covered+lapses[0].from, a):
		rest = t.from(entry.leg, 0)
	}
	t.known[entry] = rest
	return rest
}

// tooShort reports whether a time back in coverage leaves an outage running.
func (t *outageTracer) tooShort(seconds float64, a audited) bool {
	return seconds < t.recovery-2*planner.Tolerance/a.speed
}
