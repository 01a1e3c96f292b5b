package mavlink

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

// Profile is what decides how a vehicle takes mission items.
type Profile struct {
	Firmware    mission.Firmware
	VehicleType mission.VehicleType
	// Home is nil when it is not known.
	Home *mission.Home
}

// maxItems leaves room in a 16-bit count for ArduPilot's home slot.
const maxItems = math.MaxUint16 - 1

// Adapt returns items in the form that the vehicle accepts, or an error that
// matches ErrRefused and names each item that it would refuse or misread.
// Frames and blank parameters are mended silently; any other change, and any
// value that the firmware will not keep, gets a note. Commands that are not
// known here pass as they are. Adapting twice equals adapting once.
func Adapt(p Profile, items []mission.Item) (adapted []mission.Item, notes []string, err error) {
	a, err := adaptWithHeld(p, items, nil)
	if err != nil {
		return nil, nil, err
	}
	return a.result(), a.notes.texts(), nil
}

// adaptWithHeld is Adapt for a vehicle that holds the given items, which prove
// that it supports their commands and frames whatever the tables say.
func adaptWithHeld(p Profile, items, held []mission.Item) (*adaptation, error) {
	if p.Firmware != mission.PX4 && p.Firmware != mission.ArduPilot {
		return nil, fmt.Errorf("%w: only PX4 and ArduPilot are supported", ErrRefused)
	}
	if len(items) > maxItems {
		return nil, fmt.Errorf("%w: MAVLink carries at most %d items", ErrNoSpace, maxItems)
	}
	a := &adaptation{Profile: p, items: slices.Clone(items), held: held}
	for a.index = range a.items {
		a.label = itemLabel(items, a.index)
		a.item()
	}
	if len(a.faults) > 0 {
		return nil, fmt.Errorf("%w: %s", ErrRefused, strings.Join(a.faults.texts(), "; "))
	}
	return a, nil
}

func (a *adaptation) result() []mission.Item {
	return (&mission.Mission{Items: a.items}).Without(a.dropped).Items
}

// newIndex returns an item's index in the result, or that of the next one that is kept.
func (a *adaptation) newIndex(index int) int {
	droppedBefore, _ := slices.BinarySearch(a.dropped, index)
	return max(0, min(index-droppedBefore, len(a.items)-len(a.dropped)-1))
}

func itemLabel(items []mission.Item, i int) string {
	return (&mission.Mission{Items: items}).Label(i)
}

// adaptation walks over a mission, mending the item at index in place.
type adaptation struct {
	Profile
	items, held   []mission.Item
	index         int
	label         string
	dropped       []int
	notes, faults itemNotes
}

func (a *adaptation) note(format string, args ...any) {
	a.notes.add(a.label, fmt.Sprintf(format, args...))
}

func (a *adaptation) refuse(format string, args ...any) {
	a.faults.add(a.label, fmt.Sprintf(format, args...))
}

// vehicleHolds reports whether the vehicle holds an item with that command and frame.
func (a *adaptation) vehicleHolds(it mission.Item) bool {
	return slices.ContainsFunc(a.held, func(h mission.Item) bool {
		return h.Command == it.Command && (h.Frame.Plain() == it.Frame.Plain() || !h.Frame.Global())
	})
}

func (a *adaptation) item() {
	it := &a.items[a.index]
	if mavcmd.Of(it.Command).FenceOrRally {
		a.refuse("it belongs to a fence or rally list, not to a mission")
		return
	}
	if target := float64(it.Params[0]); it.Command == mission.CmdJump &&
		(target < 1 || target > float64(len(a.items)) || target != math.Trunc(target)) {
		a.refuse("there is no item %v to jump to", it.Params[0])
		return
	}
	if a.Firmware == mission.PX4 {
		a.px4Item(it)
	} else {
		a.arduPilotItem(it)
	}
	rules := a.storageOf(it.Command)
	if rules.support != supported {
		return
	}
	for i, v := range fieldsOf(*it) {
		switch rule := rules.fields[i]; {
		case rules.position && (i == 4 && math.Abs(v) > 90e7 || i == 5 && math.Abs(v) > 180e7):
			a.refuse("its position is not on the globe")
		case !rule.holds(v):
			a.refuse("parameter %d is out of range for %v (%v)", i+1, a.Firmware, float32(v))
		case isBlank(v) || rule.cut(v) == v:
		case rule == unused:
			a.note("%v ignores parameter %d", a.Firmware, i+1)
		default:
			a.note("%v rounds parameter %d down", a.Firmware, i+1)
		}
	}
}

// needAltitude refuses an item that is flown to but has no altitude.
func (a *adaptation) needAltitude(it mission.Item) {
	if math.IsNaN(float64(it.Z)) && mavcmd.Of(it.Command).Navigation && !mavcmd.Of(it.Command).Landing {
		a.refuse("it has no altitude")
	}
}

// itemNotes gathers texts about items, so that one about hundreds is said once.
type itemNotes []itemNote

type itemNote struct {
	text   string
	labels []string
}

func (r *itemNotes) add(label, text string) {
	i := slices.IndexFunc(*r, func(x itemNote) bool { return x.text == text })
	if i < 0 {
		i, *r = len(*r), append(*r, itemNote{text: text})
	}
	(*r)[i].labels = append((*r)[i].labels, label)
}

func (r itemNotes) texts() []string {
	const named = 3
	var texts []string
	for _, x := range r {
		subject := strings.Join(x.labels[:min(named, len(x.labels))], ", ")
		if more := len(x.labels) - named; more > 0 {
			subject += fmt.Sprintf(" and %d more", more)
		}
		texts = append(texts, subject+": "+x.text)
	}
	return texts
}
