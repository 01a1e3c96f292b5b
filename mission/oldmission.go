package mission

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
)

// isFirstVersion reports whether a .mission file is in QGroundControl's first JSON
// format, in which home is an item and each parameter has a key of its own.
func isFirstVersion(top *fields) bool {
	return top.has("items") && (top.has("MAV_AUTOPILOT") || string(top.object["version"]) == `"1.0"`)
}

// upgradeMission returns such a file as the mission section of a plan.
func upgradeMission(top *fields) (json.RawMessage, error) {
	type entry struct {
		id  float64
		raw json.RawMessage
	}
	var e encoder
	var entries []entry
	for i, raw := range top.list("items") {
		f := fieldsOf(raw)
		entries = append(entries, entry{field(f, "id", float64(i+1)), upgradeItem(&e, f)})
		top.fail(fmt.Sprintf("entry %d of items", i+1), f.err)
	}
	// Surveys are listed apart, and their ids say where they belong.
	for i, raw := range top.list("complexItems") {
		f := fieldsOf(raw)
		id, kind := field(f, "id", float64(MaxItems)), field(f, "type", "")
		if top.fail(fmt.Sprintf("entry %d of complexItems", i+1), f.err); f.object != nil {
			f.object["type"], f.object["complexItemType"] = encode(&e, "ComplexItem"), encode(&e, kind)
			at := slices.IndexFunc(entries, func(other entry) bool { return other.id > id })
			if at < 0 {
				at = len(entries)
			}
			entries = slices.Insert(entries, at, entry{id, encode(&e, f.object)})
		}
	}
	items := make([]json.RawMessage, len(entries))
	for i, entry := range entries {
		items[i] = entry.raw
	}
	section := object{"version": encode(&e, 2), "items": encode(&e, items), "firmwareType": encode(&e, field(top, "MAV_AUTOPILOT", 0.0))}
	if home := field(top, "plannedHomePosition", object{}); home.has("coordinate") {
		section["plannedHomePosition"] = home["coordinate"]
	}
	upgraded := encode(&e, section)
	return upgraded, cmp.Or(top.err, e.err)
}

func upgradeItem(e *encoder, f *fields) json.RawMessage {
	f.require("command", "frame", "coordinate")
	var params []*float64
	for _, key := range [...]string{"param1", "param2", "param3", "param4"} {
		params = append(params, field[*float64](f, key, nil))
	}
	place := field[[]*float64](f, "coordinate", nil)
	if len(place) != 3 {
		f.fail("coordinate", fmt.Errorf("%d numbers, where it has 3", len(place)))
	}
	return encode(e, object{
		"type": encode(e, "SimpleItem"), "command": f.object["command"], "frame": f.object["frame"], "doJumpId": encode(e, field(f, "id", 0.0)),
		"autoContinue": encode(e, field(f, "autoContinue", true)), "params": encode(e, append(params, place...)),
	})
}
