package planner

import "errors"

// ErrNoRoute matches, through errors.Is, every NoRouteError.
var ErrNoRoute = errors.New("no covered route")

// Cause says why there is no route.
type Cause int

// The causes of a NoRouteError.
const (
	// StartUncovered and GoalUncovered: that end lies in no disk.
	StartUncovered Cause = iota + 1
	GoalUncovered
	// Disconnected: no chain of disks joins the ends.
	Disconnected
	// StartFenced and GoalFenced: a fence or its margin forbids that end.
	StartFenced
	GoalFenced
	// Fenced: coverage joins the ends, but the fences block every way.
	Fenced
	// NotFound: a route may exist, but this method does not find one.
	NotFound
)

// NoRouteError reports that a request has no answer.
type NoRouteError struct{ Cause Cause }

func (e *NoRouteError) Error() string {
	why := "this method finds none"
	switch e.Cause {
	case StartUncovered:
		why = "the start is outside coverage"
	case GoalUncovered:
		why = "the goal is outside coverage"
	case Disconnected:
		why = "a gap in coverage separates the start from the goal"
	case StartFenced:
		why = "a fence forbids the start"
	case GoalFenced:
		why = "a fence forbids the goal"
	case Fenced:
		why = "fences block every covered way"
	}
	return ErrNoRoute.Error() + ": " + why
}

// Unwrap returns ErrNoRoute.
func (e *NoRouteError) Unwrap() error { return ErrNoRoute }
