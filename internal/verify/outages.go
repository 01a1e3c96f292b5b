package verify

import (
	"fmt"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

// outageSlack absorbs rounding when seconds are compared.
const outageSlack = 1e-6

// outageTracer follows each loss of coverage through the legs that may be flown
// next, since an outage does not end at a waypoint.
type outageTracer struct {
	legs     []Leg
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

// checkOutages sets every leg's Outage, and adds a fault to those whose outage
// is not tolerated. An endless outage is given the time of one round.
func (v Verifier) checkOutages(legs []Leg) {
	t := outageTracer{legs: legs, recovery: v.Recovery, known: map[outageEntry]outageRest{}, open: map[outageEntry]bool{}}
	refused := make([]bool, len(legs))
	for i := range legs {
		legs[i].losses = legs[i].timeLosses()
	}
	for i, first := range legs {
		for k, span := range first.losses.spans {
			rest := t.from(i, k)
			seconds := rest.seconds - span.from
			tooLong := v.MaxOutage == 0 || rest.endless || seconds > v.MaxOutage+outageSlack
			for n := i; ; {
				if leg := &legs[n]; len(leg.losses.spans) > 0 {
					if n != i && leg.Outage >= seconds && (refused[n] || !tooLong) {
						break // an earlier gap of this outage has been here
					}
					leg.Outage, refused[n] = max(leg.Outage, seconds), refused[n] || tooLong
				}
				if rest.next == nil {
					break
				}
				n, rest = rest.next.leg, t.known[*rest.next]
			}
		}
	}
	for i := range legs {
		if leg := &legs[i]; refused[i] && !leg.Unmendable() {
			brief := BriefUncovered
			if len(leg.Gaps) == 0 {
				brief = "turn " + brief
			}
			leg.addFault(CodeUncovered, brief, v.describeOutage(*leg))
		}
	}
}

func (v Verifier) describeOutage(leg Leg) string {
	what, surface := "coverage", v.Coverage.Surface()
	if v.Margin > 0 {
		what = fmt.Sprintf("coverage or its %s margin", geo.FormatLength(v.Margin))
	}
	longest := leg.LongestGap()
	text := fmt.Sprintf("is outside %s for %s from %s", what, geo.FormatLength(longest.Length()), surface.Format(longest.Start))
	if len(leg.Gaps) == 0 {
		text = v.describeExposure(leg, what)
	} else if leg.Length == 0 {
		text = fmt.Sprintf("is outside %s at %s", what, surface.Format(leg.End))
	}
	switch {
	case v.MaxOutage > 0 && leg.Outage > v.MaxOutage:
		text += fmt.Sprintf(", in an outage of %.1f s", leg.Outage)
	case v.MaxOutage > 0:
		text += ", for a time that has no known end"
	}
	return text
}

// from follows an outage from gap k of a leg. Its time counts from the leg's start.
func (t *outageTracer) from(leg, k int) outageRest {
	l := t.legs[leg]
	spans, duration := l.losses.spans, l.losses.duration
	for k+1 < len(spans) && t.tooShort(spans[k+1].from-spans[k].to, l) {
		k++
	}
	// Where on its circle a vehicle is, and for how long, is not known.
	rest := outageRest{seconds: spans[k].to, resumes: true, endless: l.Radius > 0}
	if k+1 < len(spans) {
		return rest
	}
	rest.endless = rest.endless || l.losses.atEnd && math.IsInf(l.Hold, 1)
	return t.onward(l, rest, duration, duration-spans[k].to, l.losses.atEnd)
}

// onward extends rest by the longest way on from a leg that took duration.
func (t *outageTracer) onward(l Leg, rest outageRest, duration, covered float64, outside bool) outageRest {
	if math.IsInf(duration, 1) || !outside && !t.tooShort(covered, l) {
		return rest
	}
	for _, next := range l.Next {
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
	l := t.legs[entry.leg]
	if t.open[entry] {
		return outageRest{endless: entry.outside || len(l.losses.spans) > 0 || l.Length > 0}
	}
	t.open[entry] = true
	var rest outageRest
	switch spans, duration := l.losses.spans, l.losses.duration; {
	case len(spans) == 0:
		rest = t.onward(l, rest, duration, entry.covered+duration, false)
	case entry.outside && l.losses.atStart || t.tooShort(entry.covered+spans[0].from, l):
		rest = t.from(entry.leg, 0)
	}
	t.known[entry] = rest
	return rest
}

// tooShort reports whether a time back in coverage leaves an outage running. The
// time is that at the leg's least speed, and the vehicle may be faster.
func (t *outageTracer) tooShort(seconds float64, l Leg) bool {
	return seconds*(l.speed/l.topSpeed) < t.recovery-2*planner.Tolerance/l.speed
}
