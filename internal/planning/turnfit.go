package planning

import (
	"context"
	"slices"

	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
)

// turnFitter edits a course whose legs are good until its turns are good too. It
// is a local search with the verifier as its only judge, so it serves any router
// and any kind of coverage.
type turnFitter struct {
	scenario scenario
	// movable reports whether an item of a course may be moved.
	movable func(c course, item int) bool
	// thorough tries moves in every direction, and inserts tries more waypoints.
	thorough, inserts bool
}

const (
	// fitRounds is how often the whole course is gone through, and editsPerTurn how
	// many edits one turn gets each time.
	fitRounds, editsPerTurn = 8, 3
	// mostStuck is the number of turns that may defeat a search before it stops.
	mostStuck = 4
)

// fit returns the best course that it finds, and how that fared. flight is how c did.
func (f turnFitter) fit(ctx context.Context, c course, flight verify.Flight) (course, verify.Flight, error) {
	given, fared, stuck := c, flight, map[legKey]bool{}
	for range fitRounds {
		c, _ = newCourse(c.Spliced) // it has been followed before
		edited := false
		for i, leg := range flight.Legs {
			if leg.Good() || stuck[keyOf(leg.Leg)] || len(stuck) >= mostStuck {
				continue
			}
			mended, edits, err := f.mend(ctx, c, neighbourhoodOf(flight, i))
			if err != nil {
				return c, flight, err
			}
			if c, edited = mended, edited || edits > 0; edits < 0 {
				stuck[keyOf(leg.Leg)] = true
			}
			if len(stuck) > 0 && f.scenario.quick {
				return given, fared, nil // only whether it works is asked
			}
		}
		if !edited {
			break
		}
		var err error
		if flight, err = c.verify(ctx, f.scenario.verifier, c.legs, c.Mission.Label); err != nil || flight.Good() {
			return c, flight, err
		}
	}
	return c, flight, nil
}

// neighbourhood is the anchors at the ends of a leg, and of the legs that lead to
// it as far back as they bear on its turn.
type neighbourhood map[int]bool

func neighbourhoodOf(flight verify.Flight, faulty int) neighbourhood {
	const deepest = 5
	n := neighbourhood{}
	var visit func(i, depth int)
	visit = func(i, depth int) {
		leg := flight.Legs[i]
		n[leg.From], n[leg.To] = true, true
		if depth == deepest || depth > 0 && settles(leg) {
			return
		}
		for k, before := range flight.Legs {
			if slices.Contains(before.Next, i) {
				visit(k, depth+1)
			}
		}
	}
	visit(faulty, 0)
	return n
}

// settles reports whether the vehicle is on a leg's line by the time that it leaves it.
func settles(leg verify.Leg) bool {
	pieces := leg.Swept.Pieces
	return leg.Start != leg.End && (len(pieces) == 0 || pieces[len(pieces)-1].To < leg.Length-leg.Swept.Early)
}

// fitting is a course, judged about one neighbourhood.
type fitting struct {
	course
	flight verify.Flight
	// first is the first leg at fault within the neighbourhood, or -1.
	first int
	// within and after weigh the faults within it, and on the legs that leave it.
	// faultsAfter counts the latter.
	within, after float64
	faultsAfter   int
}

// cost prefers the mending of a turn to that of the next, which comes later.
func (f fitting) cost() float64 { return 4*f.within + f.after }

func (n neighbourhood) judge(ctx context.Context, v verify.Verifier, c course) (f fitting, err error) {
	inside := func(leg mission.Leg) bool { return n[c.anchor(leg.From)] && n[c.anchor(leg.To)] }
	f = fitting{course: c, first: -1}
	legs := c.among(func(leg mission.Leg) bool { return n[c.anchor(leg.From)] })
	if f.flight, err = c.verify(ctx, v, legs, func(int) string { return "" }); err != nil {
		return f, err
	}
	for i, leg := range f.flight.Legs {
		// A fault weighs as much as a piece of ground 10 m square.
		switch weight := 100 + leg.Excess + 10*leg.Outage; {
		case leg.Good():
		case inside(leg.Leg):
			if f.within += weight; f.first < 0 {
				f.first = i
			}
		default:
			f.after, f.faultsAfter = f.after+weight, f.faultsAfter+1
		}
	}
	return f, nil
}

// mend edits a course about one neighbourhood. It returns the number of edits,
// which is -1 if there is a fault that none lessens.
func (f turnFitter) mend(ctx context.Context, c course, n neighbourhood) (_ course, edits int, err error) {
	now, err := n.judge(ctx, f.scenario.verifier, c)
	for ; err == nil && now.first >= 0 && edits < editsPerTurn; edits++ {
		var found bool
		if now, found, err = f.improve(ctx, now, n); !found && edits == 0 {
			return c, -1, err
		} else if !found {
			break
		}
	}
	return now.course, edits, err
}

// improve returns the fitting after the smallest edit that mends the neighbourhood
// or, failing that, after the one that helps most.
func (f turnFitter) improve(ctx context.Context, now fitting, n neighbourhood) (best fitting, found bool, err error) {
	const worthwhile = 0.8
	v := f.scenario.verifier
	best = now
	for _, e := range f.edits(now) {
		c, err := e.apply(ctx, now.course)
		if ctx.Err() != nil {
			return now, false, ctx.Err()
		} else if err != nil {
			continue // the mission does not allow it
		}
		lines, err := n.judge(ctx, v.Straight(), c)
		if err != nil {
			return now, false, err
		} else if !lines.flight.Good() {
			continue
		}
		tried, err := n.judge(ctx, v, c)
		if err != nil || tried.first < 0 && tried.faultsAfter <= now.faultsAfter {
			return tried, err == nil, err
		}
		if tried.cost() < min(best.cost(), worthwhile*now.cost()) {
			best, found = tried, true
		}
	}
	return best, found, nil
}
