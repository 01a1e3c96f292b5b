package mission

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// The speeds that QGroundControl gives a new plan, in metres a second.
const (
	defaultCruiseSpeed = 15
	defaultHoverSpeed  = 5
)

// planWriter writes what has changed since a plan was read, and copies the rest.
type planWriter struct {
	encoder
	*Mission
	file    *planFile // empty for a mission that came from elsewhere
	origins []int
	ids     []float64 // each item's doJumpId
}

func (m *Mission) encodePlan() ([]byte, error) {
	w := planWriter{Mission: m, file: cmp.Or(m.plan, &planFile{}), origins: m.origins()}
	top := w.top()
	if w.err != nil {
		return nil, w.err
	}
	var out bytes.Buffer
	err := json.Indent(&out, top, "", "    ")
	return out.Bytes(), err
}

func (w *planWriter) top() json.RawMessage {
	e, read := &w.encoder, &w.file.read
	top := object{"fileType": encode(e, "Plan"), "groundStation": encode(e, "QGroundControl"), "version": encode(e, 1)}
	maps.Copy(top, w.file.top)
	top["mission"] = encode(e, w.missionSection())
	if !top.has("geoFence") || !reflect.DeepEqual(w.Fence, read.Fence) {
		section := copyOf(top["geoFence"])
		writePlanFence(e, section, w.Fence)
		top["geoFence"] = encode(e, section)
	}
	if !top.has("rallyPoints") || !slices.EqualFunc(w.Rally, read.Rally, Item.Equal) {
		section := copyOf(top["rallyPoints"])
		writePlanRally(e, section, w.Mission)
		top["rallyPoints"] = encode(e, section)
	}
	return encode(e, top)
}

// copyOf returns an object that has been read before, or an empty one for nil.
func copyOf(raw json.RawMessage) object {
	o := object{}
	maps.Copy(o, fieldsOf(raw).object)
	return o
}

func (w *planWriter) missionSection() object {
	e, read := &w.encoder, &w.file.read
	section := object{"version": encode(e, 2)}
	maps.Copy(section, w.file.mission)
	set := func(key string, changed bool, value json.RawMessage) {
		if changed || w.plan == nil {
			section[key] = value
		}
	}
	set("firmwareType", w.Firmware != read.Firmware, encode(e, w.Firmware))
	set("vehicleType", w.Vehicle != read.Vehicle, encode(e, w.Vehicle))
	set("cruiseSpeed", w.CruiseSpeed != read.CruiseSpeed, encode(e, cmp.Or(w.CruiseSpeed, defaultCruiseSpeed)))
	set("hoverSpeed", w.HoverSpeed != read.HoverSpeed, encode(e, cmp.Or(w.HoverSpeed, defaultHoverSpeed)))
	set("plannedHomePosition", !bytes.Equal(encode(e, w.Home), encode(e, read.Home)), writePlanHome(e, w.Mission))
	hasIntFrame := slices.ContainsFunc(w.Items, func(it Item) bool { return it.Frame != it.Frame.Plain() })
	set("items", hasIntFrame || !slices.EqualFunc(w.Items, read.Items, Item.Equal), encode(e, w.entries()))
	return section
}

// number gives each item its doJumpId. QGroundControl needs them only to be
// distinct, so the pilot's stay as they are. But other programs take a jump's
// target for a sequence number, so a mission with jumps is numbered afresh.
func (w *planWriter) number(unexpanded []unexpandedItem) {
	w.ids = make([]float64, len(w.Items))
	afresh := slices.ContainsFunc(w.Items, func(it Item) bool { return it.Command == CmdJump })
	last := 0.0
	for _, s := range w.file.sources {
		if !afresh {
			last = max(last, s.id)
		}
	}
	for i, origin := range w.origins {
		for ; afresh && len(unexpanded) > 0 && unexpanded[0].before == i; unexpanded = unexpanded[1:] {
			last += float64(unexpanded[0].numbers)
		}
		if !afresh && origin >= 0 && w.file.sources[origin].id > 0 {
			w.ids[i] = w.file.sources[origin].id
		} else {
			last++
			w.ids[i] = last
		}
	}
}

func (w *planWriter) entries() []json.RawMessage {
	unexpanded := w.unexpanded()
	w.number(unexpanded)
	targets := map[int]bool{}
	for _, it := range w.Items {
		if target, ok := jumpTarget(it, len(w.Items)); ok {
			targets[target] = true
		}
	}
	entries := []json.RawMessage{}
	for i := 0; ; {
		for ; len(unexpanded) > 0 && unexpanded[0].before <= i; unexpanded = unexpanded[1:] {
			entries = append(entries, unexpanded[0].raw)
		}
		if i == len(w.Items) {
			return entries
		}
		raw, count := w.entry(i, targets)
		entries, i = append(entries, raw), i+count
	}
}

// entry returns the entry that starts at item i, and how many items it holds.
func (w *planWriter) entry(i int, targets map[int]bool) (raw json.RawMessage, count int) {
	e, whole := w.file.complexAt(w.origins, i)
	if !whole {
		return w.simple(i), 1
	}
	if e.kind == landingEntry {
		for k := range e.count {
			if targets[i+k] { // a pattern has no doJumpId to jump to
				return w.simple(i), 1
			}
		}
		return e.raw, e.count
	}
	items := make([]json.RawMessage, e.count)
	for k := range items {
		items[k] = w.simple(i + k)
	}
	survey := copyOf(e.raw)
	transects := copyOf(survey[transectKey])
	transects["Items"] = encode(&w.encoder, items)
	survey[transectKey] = encode(&w.encoder, transects)
	return encode(&w.encoder, survey), e.count
}

func (w *planWriter) simple(i int) json.RawMessage {
	e, it := &w.encoder, w.Items[i]
	var o object
	origin := w.origins[i]
	fromFile := origin >= 0 && w.file.sources[origin].raw != nil
	if fromFile {
		o = copyOf(w.file.sources[origin].raw)
	} else {
		params, err := it.paramTexts("null")
		if err != nil {
			e.fail(fmt.Errorf("%s: %w", w.Label(i), err))
			return json.RawMessage("null")
		}
		o = object{
			"type": encode(e, "SimpleItem"), "command": encode(e, it.Command),
			"autoContinue": encode(e, it.AutoContinue), "params": json.RawMessage("[" + strings.Join(params[:], ",") + "]"),
		}
	}
	if !fromFile || it.Frame != it.Frame.Plain() {
		writeFrame(e, o, it)
	}
	o["doJumpId"] = encode(e, w.ids[i])
	if it.Command == CmdJump {
		params := (&fields{object: o}).list("params")
		params[0] = encode(e, jsonFloat(it.Params[0]))
		if target, ok := jumpTarget(it, len(w.Items)); ok {
			params[0] = encode(e, w.ids[target])
		}
		o["params"] = encode(e, params)
	}
	return encode(e, o)
}

// altitudeModes gives QGroundControl's AltitudeMode for each frame.
var altitudeModes = map[Frame]int{FrameRelative: 1, FrameSeaLevel: 2, FrameTerrain: 4}

// writeFrame gives a simple item its frame as QGroundControl needs it. That does
// not know the Int frames, in which PX4 reports items, and would show their
// altitudes as above sea level. It takes the three keys for an altitude only together.
func writeFrame(e *encoder, o object, it Item) {
	o["frame"] = encode(e, it.Frame.Plain())
	if mode, ok := altitudeModes[it.Frame.Plain()]; ok && it.facts().Destination && it.Z == it.Z {
		o["AltitudeMode"], o["Altitude"], o["AMSLAltAboveTerrain"] = encode(e, mode), encode(e, it.Z), json.RawMessage("null")
	}
}
