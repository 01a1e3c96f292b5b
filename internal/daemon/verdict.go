package daemon

import (
	"errors"
	"fmt"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/mavlink"
)

// Kind classes a verdict.
type Kind string

// The kinds of verdict. Only Covered and Rerouted vouch for the mission.
const (
	// Waiting: for the autopilot, for home, or for a transfer or a plan to end.
	Waiting   Kind = "waiting"
	NoMission Kind = "no-mission"
	// Covered: the mission needs no change. Rerouted: the vehicle holds our plan.
	Covered  Kind = "covered"
	Rerouted Kind = "rerouted"
	// NotCovered: there is a covered route, but the daemon may not upload it.
	NotCovered Kind = "not-covered"
	NoRoute    Kind = "no-route"
	// Unchecked: the mission or the fence could not be read or understood.
	Unchecked Kind = "unchecked"
	// UploadFailed: the vehicle holds the whole mission that it held before.
	UploadFailed Kind = "upload-failed"
	// Unsafe: the vehicle may hold a half-written or rejected mission.
	Unsafe Kind = "unsafe"
)

// Verdict is what the daemon makes of the vehicle's mission.
type Verdict struct {
	Kind Kind
	// Line says it in one line. It may quote text from users' files.
	Line string
	// brief is Line for a ground station.
	brief []notice
}

func waiting(line string) Verdict { return Verdict{Kind: Waiting, Line: line} }

func waitingForLink() Verdict { return waiting("Waiting for the autopilot") }

func noMission() Verdict { return Verdict{Kind: NoMission, Line: "The vehicle has no mission"} }

func covered() Verdict {
	return Verdict{Covered, "The mission is covered as it is", notices(mavlink.SeverityInfo, "mission is covered as is")}
}

const downloadAgain = "download the mission again to see it"

func rerouted(plan *planning.Result) Verdict {
	added := distance(max(0, plan.Flight.Length-plan.Original.Length))
	return Verdict{
		Rerouted, fmt.Sprintf("Rerouted for coverage, %s longer: download the mission again to see it", added),
		notices(mavlink.SeverityNotice, "rerouted for coverage, +"+added, downloadAgain),
	}
}

func ordered(plan *planning.Result) Verdict {
	length := distance(plan.Flight.Length)
	return Verdict{
		Rerouted, fmt.Sprintf("A covered route of %s is stored: download the mission again to see it", length),
		notices(mavlink.SeverityNotice, "covered route stored, "+length, downloadAgain),
	}
}

func notCovered(why bar) Verdict {
	return Verdict{
		NotCovered, "The mission is NOT covered, and is left alone: " + why.line,
		notices(mavlink.SeverityWarning, "mission NOT covered ("+why.brief+")"),
	}
}

func noRoute(plan *planning.Result) Verdict {
	return Verdict{
		NoRoute, "No covered route, so the mission is left alone: " + plan.Reason,
		notices(mavlink.SeverityWarning, "NO covered route, mission unchanged", plan.Brief),
	}
}

func unchecked(err error) Verdict {
	return Verdict{
		Unchecked, "The mission could not be checked: " + err.Error(),
		notices(mavlink.SeverityWarning, "mission NOT checked, see the log"),
	}
}

func uploadFailed(err error) Verdict {
	why := "link trouble"
	switch {
	case errors.Is(err, errDisk):
		why = "cannot save the original"
	case errors.Is(err, mavlink.ErrNoSpace):
		why = "too many waypoints"
	case errors.Is(err, mavlink.ErrRefused):
		why = "autopilot refused it"
	}
	line := "Upload failed, and the vehicle holds the mission from before: " + err.Error()
	if errors.Is(err, mavlink.ErrNoSpace) {
		line += "; --waypoints turns needs fewer items"
	}
	return Verdict{UploadFailed, line, notices(mavlink.SeverityError, "upload failed: "+why, "old mission kept, NOT rerouted")}
}

func unsafe(line string) Verdict {
	return Verdict{Unsafe, "Do not fly: " + line, notices(mavlink.SeverityCritical, "mission may be BROKEN, do not fly it")}
}

func interrupted() Verdict {
	return unsafe("an upload was interrupted, and the mission may be half written")
}

// bar is a reason not to write to the vehicle.
type bar struct {
	err         error
	line, brief string
}

func distance(metres float64) string {
	if metres < 1000 {
		return fmt.Sprintf("%.0f m", metres)
	}
	return fmt.Sprintf("%.1f km", metres/1000)
}
