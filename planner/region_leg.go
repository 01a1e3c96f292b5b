package planner

import "math"

// cellLeg is a straight leg, in cells from a raster's origin. Its methods return
// the part of it that lies in a shape, and false if none does.
type cellLeg struct {
	from, dir Point
	length    float64
}

// between narrows a stretch to where a coordinate, which starts somewhere and
// changes at some rate, lies between two limits.
func (s Stretch) between(start, rate, low, high float64) (Stretch, bool) {
	if rate == 0 {
		return s, low <= start && start <= high
	}
	enter, leave := (low-start)/rate, (high-start)/rate
	if rate < 0 {
		enter, leave = leave, enter
	}
	s = Stretch{larger(s.From, enter), smaller(s.To, leave)}
	return s, s.From <= s.To
}

// columnsBetween returns the least and greatest X of the leg between two values of Y.
func (l cellLeg) columnsBetween(low, high float64) (west, east float64, ok bool) {
	s, ok := Stretch{0, l.length}.between(l.from.Y, l.dir.Y, low, high)
	first, last := l.from.X+s.From*l.dir.X, l.from.X+s.To*l.dir.X
	return smaller(first, last), larger(first, last), ok
}

func (l cellLeg) inBox(b box) (Stretch, bool) {
	s, ok := Stretch{0, l.length}.between(l.from.Y, l.dir.Y, b.low.Y, b.high.Y)
	if !ok {
		return s, false
	}
	return s.between(l.from.X, l.dir.X, b.low.X, b.high.X)
}

func (l cellLeg) inDisk(center Point, radius float64) (Stretch, bool) {
	enter, leave, ok := Disk{center, radius}.lineSpan(l.from, l.dir, 0)
	return Stretch{larger(enter, 0), smaller(leave, l.length)}, ok && leave >= 0 && enter <= l.length
}

// nearBox is for the points within reach of a box. That shape is convex, and made
// of two boxes and a disk at each corner.
func (l cellLeg) nearBox(b box, reach float64) (Stretch, bool) {
	wide := b.grown(reach)
	if s, ok := l.inBox(wide); !ok {
		return s, false
	} else if first, last := l.from.X+s.From*l.dir.X, l.from.X+s.To*l.dir.X; smaller(first, last) >= b.low.X && larger(first, last) <= b.high.X {
		return s, true // it passes no corner
	}
	all := Stretch{math.Inf(1), math.Inf(-1)}
	add := func(s Stretch, ok bool) {
		if ok {
			all = Stretch{smaller(all.From, s.From), larger(all.To, s.To)}
		}
	}
	for _, by := range [...]Point{{reach, 0}, {0, reach}} {
		add(l.inBox(box{b.low.sub(by), b.high.add(by)}))
	}
	for _, corner := range [...]Point{b.low, b.high, {b.low.X, b.high.Y}, {b.high.X, b.low.Y}} {
		add(l.inDisk(corner, reach))
	}
	return all, all.From <= all.To
}
