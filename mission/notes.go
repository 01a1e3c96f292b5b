package mission

import (
	"fmt"
	"slices"
)

// Note is something that a Track takes for granted, or leaves out.
type Note struct {
	// Code names the kind of note, in kebab case, such as "takeoff-run".
	Code string
	Text string
	// Unchecked says that the vehicle may fly where no leg of the track does.
	// Otherwise the note states an assumption.
	Unchecked bool
	// Brief is an unchecked note in at most 40 characters, for a ground station.
	Brief string
	// Item is the index of the first item that the note applies to, or -1.
	Item int
}

// noteKind is a code with the format of its text. Only unchecked kinds have a
// brief text.
type noteKind struct{ code, brief, format string }

// What is not checked.
var (
	noteTakeoffRun = noteKind{"takeoff-run", "takeoff run not checked",
		"the takeoff run follows the runway or the launch: only the straight line to the next position is checked"}
	noteReturnByLanding = noteKind{"return-by-landing", "return via the landing not checked",
		"a return to launch is taken to fly straight home; the way to the mission's landing, which the autopilot may be set to use, is not checked"}
	noteRallyAltitude = noteKind{"rally-altitude", "climb for a rally point not checked",
		"a return to a rally point is checked up to %.0f m, but PX4 counts its return altitude from the point's, and may climb to %.0f m"}
	noteReturnUnknown = noteKind{"return-setting-unknown", "return not checked: unknown setting",
		"%s is %v, which is not a value that cellpath knows: the return may take another way than was checked"}
	noteReturnApproach = noteKind{"return-approach", "VTOL approach of return not checked",
		"the VTOL approaches in the rally list, and RTL_APPR_FORCE, are not checked: the return may end another way"}
	noteReturnJumps = noteKind{"return-jumps", "return over a jump not checked",
		"the return passes %s, and is checked as if that were not taken"}
	noteReturnClimbOut = noteKind{"return-climb-out", "climb before the return not checked",
		"the return climbs straight ahead before it turns (RTL_CLIMB_MIN or FLIGHT_OPTIONS), and that stretch is not checked"}
	noteReturnIntoGround = noteKind{"return-into-ground", "return may fly into the ground",
		"the return leads straight to %s, and may slope into the ground before it: put a landing start and a waypoint ahead of the landing, or set RTL_TYPE to 0"}
	noteResumesEarlier = noteKind{"resumes-earlier", "may resume before the active item",
		"if the mission was interrupted, the vehicle may go back before %s to resume it, and that way is not checked"}
	noteActionMayDivert = noteKind{"action-may-divert", "an action may change the flight",
		"%s may change the flight mode or start a script, and what that flies is not checked"}
	noteSoaring = noteKind{"soaring", "soaring not checked",
		"SOAR_ENABLE is set: the vehicle may leave its legs to circle in thermals"}
	noteAvoidance = noteKind{"obstacle-avoidance", "obstacle avoidance not checked",
		"OA_TYPE is set: the vehicle may leave its legs to go round obstacles and fences"}
	noteJumpLimit = noteKind{"jump-limit", "too many jumps for small boards",
		"ArduPilot on a small board counts only %d jumps, so it may skip %s and later ones, and that way is not checked"}
	noteSequenceEntry = noteKind{"sequence-entry", "way to a spare sequence not checked",
		"the mission does not lead to %s: the sequence that starts there is checked, but not the way to it"}
	noteUnreachedItem = noteKind{"unreached-items", "unreached item not checked",
		"the mission never reaches %s, so it is not checked"}
	noteUnreachedItems = noteKind{"unreached-items", "unreached items not checked",
		"the mission never reaches %s and %d later positions, so they are not checked"}
)

// What is assumed.
var (
	noteVehicleGuessed = noteKind{"vehicle-guessed", "",
		"the vehicle is not known: from its items, it is taken to be %s"}
	noteHomeUnknown = noteKind{"home-unknown", "",
		"home is not known: it is taken to be at %s"}
	noteHomeMoves = noteKind{"home-moves", "",
		"home moves at %s: later returns go there, and the ground there is taken to be level with the first home"}
	noteHomeAltitudeUnknown = noteKind{"home-altitude-unknown", "",
		"home's altitude is not known, so an altitude above sea level is taken as any height from 0 up to that figure; give home its altitude"}
	noteTerrainFrame = noteKind{"terrain-frame", "",
		"altitudes above terrain are taken as altitudes above home, as if the ground were level"}
	noteSeaLevelFrame = noteKind{"sea-level-frame", "",
		"altitudes above sea level are counted from home's, %.0f m, as if the ground were level"}
	noteZeroPosition = noteKind{"zero-position", "",
		"position 0,0 is taken to mean where the vehicle is, but PX4 takes it literally: upload with cellpath, which fills it in, or give such items a position"}
	noteNegativeRepeats = noteKind{"negative-repeats", "",
		"the autopilot may take the negative count of %s for none or for ever: both are checked"}
	noteUnlimitedLoiter = noteKind{"unlimited-loiter", "",
		"only the pilot or a script ends %s: the mission is taken to go on with the next item"}
	noteLoiterRadius = noteKind{"loiter-radius", "",
		"loiters that name no radius are taken to have one of %d m"}
	noteReturnAltitude = noteKind{"return-altitude", "",
		"a return to launch on %v is taken to climb to at least %v m, its default"}
	noteReturnSettings = noteKind{"return-settings", "",
		"the autopilot's return settings are not known: a return to launch is taken to fly straight"}
	noteReturnUndecided = noteKind{"rally-return", "",
		"a return starts so near the point where the autopilot would choose another goal that each way is checked"}
	noteManualTakeoff = noteKind{"manual-takeoff", "",
		"ArduCopter does not leave the ground for %s: you are taken to climb to its altitude on the spot, and then switch to AUTO"}
	noteRallyReturn = noteKind{"rally-return", "",
		"a return to launch may go to the nearest rally point in place of home: both ways are checked"}
	noteEndsInReturn = noteKind{"ends-in-air", "",
		"the mission ends in the air, where ArduPlane returns to launch"}
	noteEndsInWait = noteKind{"ends-in-air", "",
		"the mission ends in the air: the vehicle is taken to wait there"}
)

// maxNotes keeps a large mission from burying the user in notes on single items.
const maxNotes = 20

// noteList gathers a track's notes, each text once.
type noteList struct{ list []Note }

// add records a note. Past maxNotes, it takes only the first unchecked note of
// each code.
func (n *noteList) add(kind noteKind, item int, args ...any) {
	unchecked := kind.brief != ""
	if len(n.list) >= maxNotes && (!unchecked || slices.ContainsFunc(n.list, func(old Note) bool { return old.Code == kind.code })) {
		return
	}
	text := fmt.Sprintf(kind.format, args...)
	if !slices.ContainsFunc(n.list, func(old Note) bool { return old.Text == text }) {
		n.list = append(n.list, Note{Code: kind.code, Text: text, Unchecked: unchecked, Brief: kind.brief, Item: item})
	}
}
