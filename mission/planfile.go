package mission

import (
	"encoding/json"
	"slices"
	"sort"
)

// planFile is a .plan as it was read, so that it can be written back.
type planFile struct {
	top, mission object
	// read is a private copy of what the file gave, to tell what has changed.
	read       Mission
	sources    []itemSource // one for each of read.Items
	entries    []planEntry
	unexpanded []unexpandedItem
}

// itemSource tells where in the file an item came from.
type itemSource struct {
	raw   json.RawMessage // nil for the items of a landing pattern
	id    float64         // its doJumpId, or 0
	entry int
}

type entryKind uint8

const (
	simpleEntry entryKind = iota
	surveyEntry
	landingEntry
)

// planEntry is an element of the file's list of items that gave Items.
type planEntry struct {
	raw          json.RawMessage
	kind         entryKind
	first, count int
}

// unexpandedItem is a complex item whose waypoints the file does not hold.
type unexpandedItem struct {
	raw  json.RawMessage
	name string
	// before is the index of the item that follows it.
	before int
	// numbers is how many item numbers it takes up in QGroundControl.
	numbers int
}

// origins returns, for each item, the index that it was read with, or -1. It
// goes by content, so that it holds however Items was edited.
func (m *Mission) origins() []int {
	origins := slices.Repeat([]int{-1}, len(m.Items))
	if m.plan == nil {
		return origins
	}
	read, next := m.plan.read.Items, 0
	for i, it := range m.Items {
		if next < len(read) && identity(it) == identity(read[next]) {
			origins[i] = next
			next++
		}
	}
	if next == len(read) {
		return origins // items have only been added
	}
	where := map[itemKey][]int{}
	for i, it := range read {
		where[identity(it)] = append(where[identity(it)], i)
	}
	next = 0
	for i, it := range m.Items {
		origins[i] = -1
		equal := where[identity(it)]
		if k := sort.SearchInts(equal, next); k < len(equal) {
			origins[i], next = equal[k], equal[k]+1
		}
	}
	return origins
}

// identity is what an item keeps when the mission is renumbered.
func identity(it Item) itemKey {
	if it.Command == CmdJump {
		it.Params[0] = 0
	}
	return it.key()
}

// unexpanded returns the complex items that Items lacks, placed among them.
func (m *Mission) unexpanded() []unexpandedItem {
	if m.plan == nil || len(m.plan.unexpanded) == 0 {
		return nil
	}
	placed, origins, i := slices.Clone(m.plan.unexpanded), m.origins(), 0
	for k := range placed {
		for i < len(origins) && origins[i] < placed[k].before {
			i++
		}
		placed[k].before = i
	}
	return placed
}

// surveys returns, for each item, the entry of its survey or corridor scan, or -1.
func (m *Mission) surveys() []int {
	surveys := m.origins()
	for i, origin := range surveys {
		if origin < 0 {
			continue
		}
		if surveys[i] = m.plan.sources[origin].entry; m.plan.entries[surveys[i]].kind != surveyEntry {
			surveys[i] = -1
		}
	}
	return surveys
}

// complexAt returns the complex item that starts at index i, if all its items
// are still there, one after another.
func (p *planFile) complexAt(origins []int, i int) (e planEntry, ok bool) {
	if origins[i] < 0 {
		return e, false
	}
	e = p.entries[p.sources[origins[i]].entry]
	if e.kind == simpleEntry || i+e.count > len(origins) {
		return e, false
	}
	for k := range e.count {
		if origins[i+k] != e.first+k {
			return e, false
		}
	}
	return e, true
}

// bendsComplexItem reports whether only part of some complex item is left whole.
func (m *Mission) bendsComplexItem() bool {
	origins := m.origins()
	for i := 0; i < len(origins); i++ {
		e, whole := m.plan.complexAt(origins, i)
		if whole {
			i += e.count - 1
		} else if e.kind != simpleEntry {
			return true
		}
	}
	return false
}
