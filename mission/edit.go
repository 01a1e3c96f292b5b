package mission

import "slices"

// withItems returns a copy of m with other items. place gives the new index of
// each old item, for mending the jump targets among them.
func (m *Mission) withItems(items []Item, place []int) *Mission {
	for i, it := range items {
		if target, ok := jumpTarget(it, len(m.Items)); ok && place[target] != target {
			items[i].Params[0] = float32(place[target] + 1)
		} else if it.Command == CmdJump && it.Params[0] >= float32(len(m.Items)+1) {
			items[i].Params[0] += float32(len(items) - len(m.Items)) // stays past the end
		}
	}
	out := *m
	out.Items = items
	return &out
}

// with returns a copy of m in which added[i] comes before item i. Jumps to item i
// still reach it directly.
func (m *Mission) with(added map[int][]Item) *Mission {
	var items []Item
	var place []int
	for i, it := range m.Items {
		items = append(items, added[i]...)
		place = append(place, len(items))
		items = append(items, it)
	}
	return m.withItems(append(items, added[len(m.Items)]...), place)
}

// Without returns a copy of m that lacks the items with the given indices, and
// so undoes Reroute. Jumps still reach the same items; one whose target is
// removed reaches the item after it. Indices out of range are ignored.
func (m *Mission) Without(items []int) *Mission {
	removed := slices.Sorted(slices.Values(items))
	var kept []Item
	place := make([]int, len(m.Items))
	for i, it := range m.Items {
		place[i] = len(kept)
		if _, found := slices.BinarySearch(removed, i); !found {
			kept = append(kept, it)
		}
	}
	return m.withItems(kept, place)
}
