package mission

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/textfile"
)

const transectKey = "TransectStyleComplexItem"

func parsePlan(data []byte) (*Mission, error) {
	if err := checkJSON(data); err != nil {
		return nil, err
	}
	top, err := planSections(data)
	if err != nil {
		return nil, err
	}
	section := fieldsOf(top.object["mission"])
	p := &planFile{top: top.object, mission: section.object}
	p.readSettings(section)
	section.require("items")
	entries := section.list("items")
	if top.fail("mission", section.err); top.err != nil {
		return nil, top.err
	}
	if err := p.readEntries(entries); err != nil {
		return nil, err
	}
	p.read.Fence, p.read.Rally = readPlanFence(top), readPlanRally(top)
	if top.err != nil {
		return nil, top.err
	}
	m := p.read
	m.Items, m.Rally, m.plan = slices.Clone(m.Items), slices.Clone(m.Rally), p
	m.Fence = readPlanFence(top) // one that shares nothing with p.read
	if m.Home != nil {
		m.Home = new(*m.Home)
	}
	return &m, nil
}

// planSections returns the top of a plan, or says what else the JSON is.
func planSections(data []byte) (*fields, error) {
	top := fieldsOf(data)
	kind := field(top, "fileType", "")
	switch {
	case top.err != nil:
		return nil, fmt.Errorf("not a QGroundControl plan: %w", top.err)
	case top.has("mission"):
		return top, nil
	case isFirstVersion(top):
		section, err := upgradeMission(top)
		return &fields{object: object{"mission": section}}, err
	case top.has("items") && top.has("plannedHomePosition"):
		// An older .mission file is the mission section alone.
		return &fields{object: object{"mission": data}}, nil
	case kind != "":
		return nil, fmt.Errorf(`not a whole plan: this QGroundControl file of type %s has no "mission"`, textfile.Quote(kind))
	}
	if name := loneComplexItem(top); name != "" {
		return nil, fmt.Errorf(`not a whole plan but a fragment: a lone %s item with no "mission" around it; save the whole plan from QGroundControl`, textfile.Quote(name))
	}
	return nil, errors.New(`not a QGroundControl plan: it has no "mission"`)
}

// loneComplexItem returns the type of a complex item that is the object or one
// of its values.
func loneComplexItem(top *fields) string {
	name := field(top, "complexItemType", "")
	for _, raw := range top.object {
		name = max(name, field(fieldsOf(raw), "complexItemType", ""))
	}
	return name
}

func (p *planFile) readSettings(f *fields) {
	m := &p.read
	if v := field(f, "firmwareType", 0.0); v == float64(PX4) || v == float64(ArduPilot) {
		m.Firmware = Firmware(v)
	}
	if v := field(f, "vehicleType", 0.0); isWhole(v, math.MaxUint8) {
		m.Vehicle = VehicleType(v)
	}
	m.CruiseSpeed, m.HoverSpeed = max(0, field(f, "cruiseSpeed", 0.0)), max(0, field(f, "hoverSpeed", 0.0))
	if f.has("plannedHomePosition") {
		position, altitude, err := coordinate(f.object["plannedHomePosition"])
		if err == nil {
			m.Home, err = newHome(position, altitude)
		}
		f.fail("plannedHomePosition", err)
	}
}

func (p *planFile) readEntries(entries []json.RawMessage) error {
	for i, raw := range entries {
		if err := p.readEntry(raw, i+1); err != nil {
			return fmt.Errorf("entry %d of mission.items: %w", i+1, err)
		}
		if len(p.read.Items) > MaxItems {
			return errTooMany
		}
	}
	p.countUnexpandedNumbers()
	return p.resolveJumps()
}

func (p *planFile) readEntry(raw json.RawMessage, number int) error {
	f := fieldsOf(raw)
	entry := planEntry{raw: raw, first: len(p.read.Items)}
	switch kind := field(f, "complexItemType", ""); {
	case kind == "" && field(f, "type", "") != "ComplexItem":
		f.err = p.readSimple(raw)
	case kind == "fwLandingPattern" || kind == "vtolLandingPattern":
		entry.kind = landingEntry
		for _, it := range landingPattern(f, kind == "vtolLandingPattern") {
			p.add(it, itemSource{})
		}
	default:
		entry.kind = surveyEntry
		if p.readTransects(f); len(p.read.Items) == entry.first {
			name := fmt.Sprintf("complex item %s (entry %d of the plan)", textfile.Quote(kind), number)
			p.unexpanded = append(p.unexpanded, unexpandedItem{raw: raw, name: name, before: entry.first})
		}
	}
	entry.count = len(p.read.Items) - entry.first
	p.entries = append(p.entries, entry)
	return f.err
}

func (p *planFile) add(it Item, source itemSource) {
	source.entry = len(p.entries)
	p.read.Items, p.sources = append(p.read.Items, it), append(p.sources, source)
}

// readTransects reads the items that surveys and corridor scans carry.
func (p *planFile) readTransects(f *fields) {
	transects := &fields{object: field(f, transectKey, object{})}
	for i, raw := range transects.list("Items") {
		if err := p.readSimple(raw); err != nil {
			transects.fail(fmt.Sprintf("entry %d of Items", i+1), err)
			break
		}
	}
	f.fail(transectKey, transects.err)
}

func (p *planFile) readSimple(raw json.RawMessage) error {
	f := fieldsOf(raw)
	f.require("command", "frame", "params")
	params := readParams(f, "params")
	if f.has("coordinate") { // the form before 2018
		var err error
		params, err = withCoordinate(params, readParams(f, "coordinate"))
		f.fail("coordinate", err)
	}
	if len(params) != 7 {
		f.fail("params", fmt.Errorf("%d numbers, where an item has 7", len(params)))
	}
	frame, command := field(f, "frame", 0.0), field(f, "command", 0.0)
	autoContinue, id := field(f, "autoContinue", true), field(f, "doJumpId", 0.0)
	if f.err != nil {
		return f.err
	}
	it, err := newItem(frame, command, [7]float64(params), autoContinue)
	p.add(it, itemSource{raw: raw, id: id})
	return err
}

// withCoordinate completes an item's parameters with its coordinate. Some programs
// write that beside seven parameters, and leave the last three blank.
func withCoordinate(params, coordinate []float64) ([]float64, error) {
	if len(params) != 7 {
		return append(params, coordinate...), nil
	}
	if len(coordinate) != 2 && len(coordinate) != 3 {
		return nil, errors.New("expected latitude, longitude and perhaps altitude")
	}
	blank := func(v float64) bool { return v == 0 || math.IsNaN(v) }
	for i, v := range coordinate {
		tolerance := [...]float64{1e-6, 1e-6, 0.05}[i] // degrees, or metres
		switch param := &params[4+i]; {
		case blank(v):
		case blank(*param):
			*param = v
		case math.Abs(*param-v) > tolerance:
			return nil, fmt.Errorf("it says %v where parameter %d says %v, so the item's place is in doubt", v, 5+i, *param)
		}
	}
	return params, nil
}

func readParams(f *fields, key string) []float64 {
	values, err := numbers(f.object[key])
	f.fail(key, err)
	return values
}

// countUnexpandedNumbers reads, from the gaps between doJumpIds, how many items
// QGroundControl makes of each unexpanded one.
func (p *planFile) countUnexpandedNumbers() {
	for i := range p.unexpanded {
		u := &p.unexpanded[i]
		if u.before == len(p.sources) || i > 0 && p.unexpanded[i-1].before == u.before {
			continue
		}
		gap := p.sources[u.before].id - 1
		if u.before > 0 {
			gap -= p.sources[u.before-1].id
		}
		if isWhole(gap, MaxItems) {
			u.numbers = int(gap)
		}
	}
}

// resolveJumps turns the doJumpId that each jump names into an item number. As
// in QGroundControl, the first simple item with that id is meant.
func (p *planFile) resolveJumps() error {
	index := map[float32]int{}
	for _, kind := range [...]entryKind{surveyEntry, simpleEntry} {
		for i, s := range slices.Backward(p.sources) {
			if s.id > 0 && p.entries[s.entry].kind == kind {
				index[float32(s.id)] = i
			}
		}
	}
	for i, it := range p.read.Items {
		if it.Command != CmdJump || len(index) == 0 {
			continue
		}
		target, found := index[it.Params[0]]
		if found {
			p.read.Items[i].Params[0] = float32(target + 1)
		} else if _, mistakable := jumpTarget(it, len(p.sources)); mistakable {
			return fmt.Errorf("entry %d of mission.items: it jumps to doJumpId %v, which no item has", p.sources[i].entry+1, it.Params[0])
		}
	}
	return nil
}
