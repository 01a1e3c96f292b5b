package planner

import (
	"iter"
	"math"
	"math/bits"
	"slices"
	"sort"
)

// box is a closed rectangle with sides parallel to the axes.
type box struct{ low, high Point }

func emptyBox() box {
	return box{Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}}
}

func boxAround(p Point, reach float64) box { return box{p, p}.grown(reach) }

func boxOfSegment(a, b Point) box { return box{a, a}.union(box{b, b}) }

func (b box) grown(by float64) box {
	return box{Point{b.low.X - by, b.low.Y - by}, Point{b.high.X + by, b.high.Y + by}}
}

func (b box) union(c box) box {
	return box{
		Point{smaller(b.low.X, c.low.X), smaller(b.low.Y, c.low.Y)},
		Point{larger(b.high.X, c.high.X), larger(b.high.Y, c.high.Y)},
	}
}

func (b box) meets(c box) bool {
	return b.low.X <= c.high.X && c.low.X <= b.high.X && b.low.Y <= c.high.Y && c.low.Y <= b.high.Y
}

func (b box) center() Point { return b.low.add(b.high).scale(0.5) }

// reachAlong returns how far the box extends from its centre in a unit direction.
func (b box) reachAlong(dir Point) float64 {
	return (math.Abs(dir.X)*(b.high.X-b.low.X) + math.Abs(dir.Y)*(b.high.Y-b.low.Y)) / 2
}

func (b box) distTo(p Point) float64 {
	return p.Dist(Point{smaller(larger(p.X, b.low.X), b.high.X), smaller(larger(p.Y, b.low.Y), b.high.Y)})
}

// boxTree is a hierarchy of bounding boxes over items in Z order. Unlike a grid
// it copes with dense cities in empty country and with items of any size, and
// it is built in linear time. Nodes are stored depth first, so a walk needs no
// stack. It is read-only once built.
type boxTree []boxNode

type boxNode struct {
	box
	begin, end int32 // the slots of the items below this node
	after      int32 // the first node that is not below this one
}

const boxLeafSize = 8

// newBoxTree indexes the given items, and sorts them into the order of its slots.
func newBoxTree(items []int32, boxOf func(item int32) box) boxTree {
	if len(items) == 0 {
		return nil
	}
	b := boxTreeBuilder{
		tree: make(boxTree, 0, len(items)/2+1), items: items, boxOf: boxOf,
		keys: make([]uint64, len(items)), spare: make([]uint64, len(items)),
	}
	b.build(0, len(items))
	return b.tree
}

type boxTreeBuilder struct {
	tree        boxTree
	items       []int32
	boxOf       func(item int32) box
	keys, spare []uint64 // the Z-order code above the item
}

// build adds the subtree for a range of slots and returns its bounds.
func (b *boxTreeBuilder) build(begin, end int) box {
	n, bounds := len(b.tree), emptyBox()
	b.tree = append(b.tree, boxNode{})
	if end-begin <= boxLeafSize {
		for _, item := range b.items[begin:end] {
			bounds = bounds.union(b.boxOf(item))
		}
	} else {
		middle := b.split(begin, end)
		bounds = b.build(begin, middle)
		bounds = bounds.union(b.build(middle, end))
	}
	b.tree[n] = boxNode{bounds, int32(begin), int32(end), int32(len(b.tree))}
	return bounds
}

// split parts a range at the highest bit in which its codes differ. A range
// that the codes cannot tell apart is first coded afresh, at its own scale.
func (b *boxTreeBuilder) split(begin, end int) int {
	keys := b.keys[begin:end]
	differing := func() uint64 { return (keys[0] ^ keys[len(keys)-1]) >> 32 }
	if differing() == 0 {
		b.order(begin, end)
		if differing() == 0 {
			return (begin + end) / 2
		}
	}
	bit := uint64(1) << (31 + bits.Len64(differing()))
	return begin + sort.Search(len(keys), func(i int) bool { return keys[i]&bit != 0 })
}

// order sorts a range of items along a Z curve through their centres.
func (b *boxTreeBuilder) order(begin, end int) {
	items, keys, bounds := b.items[begin:end], b.keys[begin:end], emptyBox()
	for _, item := range items {
		c := b.boxOf(item).center()
		bounds = bounds.union(box{c, c})
	}
	scale := (1<<zOrderBits - 1) / max(bounds.high.X-bounds.low.X, bounds.high.Y-bounds.low.Y, Tolerance)
	for i, item := range items {
		c := b.boxOf(item).center().sub(bounds.low).scale(scale)
		keys[i] = uint64(spreadBits(uint32(c.X))|spreadBits(uint32(c.Y))<<1)<<32 | uint64(item)
	}
	if len(keys) < 200 {
		slices.Sort(keys)
	} else {
		radixPass(b.spare[begin:end], keys, 32)
		radixPass(keys, b.spare[begin:end], 32+zOrderBits)
	}
	for i, key := range keys {
		items[i] = int32(uint32(key))
	}
}

// zOrderBits is the resolution of each axis, and the width of a radix pass.
const zOrderBits = 11

// spreadBits moves bit i of a 16-bit number to bit 2i.
func spreadBits(x uint32) uint32 {
	x = (x | x<<8) & 0x00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f
	x = (x | x<<2) & 0x33333333
	return (x | x<<1) & 0x55555555
}

// radixPass copies keys, in stable order of one digit.
func radixPass(to, from []uint64, shift uint) {
	const mask = 1<<zOrderBits - 1
	var next [mask + 1]int32
	for _, key := range from {
		next[key>>shift&mask]++
	}
	var sum int32
	for digit, count := range next {
		next[digit], sum = sum, sum+count
	}
	for _, key := range from {
		to[next[key>>shift&mask]] = key
		next[key>>shift&mask]++
	}
}

func (t boxTree) isLeaf(n int32) bool { return t[n].after == n+1 }

// inBox yields ranges of slots that include every item that meets the box.
func (t boxTree) inBox(b box) iter.Seq2[int32, int32] {
	return func(yield func(begin, end int32) bool) {
		for n := 0; n < len(t); {
			node := &t[n]
			if !node.meets(b) {
				n = int(node.after)
			} else if n++; int(node.after) == n && !yield(node.begin, node.end) {
				return
			}
		}
	}
}

// nearSegment yields slots that include every item within reach of the segment ab.
func (t boxTree) nearSegment(a, b Point, reach float64) iter.Seq[int32] {
	return func(yield func(slot int32) bool) {
		bounds, normal := boxOfSegment(a, b).grown(reach), b.sub(a).direction().turnedLeft()
		for n := 0; n < len(t); {
			node := &t[n]
			if !node.meets(bounds) || math.Abs(node.center().sub(a).dot(normal)) > node.reachAlong(normal)+reach {
				n = int(node.after)
			} else if n++; int(node.after) == n {
				for slot := node.begin; slot < node.end; slot++ {
					if !yield(slot) {
						return
					}
				}
			}
		}
	}
}

// smaller and larger are min and max for numbers that are not NaN, at a
// fraction of the cost.
func smaller(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

func larger(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}
