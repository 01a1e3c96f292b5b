package towers

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/cellpath/cellpath/internal/geo"
)

// entry is a kept row, and after merging a site. It is small and free of
// pointers because there are millions.
type entry struct {
	x, y         float64 // longitude and latitude, unless planar
	row, profile uint32
}

// entryList grows in blocks, so that growing never copies.
type entryList struct {
	blocks [][]entry
	n      int
}

func (l *entryList) add(e entry) {
	const block = 1 << 12
	if l.n%block == 0 {
		l.blocks = append(l.blocks, make([]entry, 0, block))
	}
	last := &l.blocks[len(l.blocks)-1]
	*last = append(*last, e)
	l.n++
}

// box is a rectangle in a file's coordinates.
type box struct{ south, west, north, east float64 }

func (b *box) include(x, y float64) {
	// Plain comparisons are cheaper than min and max, and there is no NaN.
	if x < b.west {
		b.west = x
	}
	if x > b.east {
		b.east = x
	}
	if y < b.south {
		b.south = y
	}
	if y > b.north {
		b.north = y
	}
}

func emptyBox() box { return box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)} }

// index keeps sites in bands from south to north, each sorted from west to
// east. A query costs a binary search for each band that it touches.
type index struct {
	sites    []entry
	starts   []int // of each band in sites, and the end
	bounds   box
	perUnitY float64 // bands
	planar   bool
}

const (
	bandMetres = 1750
	maxBands   = 1 << 14
	// The least radius of curvature of WGS84, rounded down: a geodesic turns
	// the vertical by no more than its length over this.
	leastEarthRadius = 6_335_000
	degreesPerRadian = 180 / math.Pi
)

// newIndex sorts entries, which all lie within bounds, and merges those at one
// position.
func newIndex(ctx context.Context, entries entryList, bounds box, planar bool, merge func([]entry) entry) (index, error) {
	height := float64(bandMetres)
	if !planar {
		height *= degreesPerRadian / leastEarthRadius
	}
	ix := index{bounds: bounds, planar: planar, perUnitY: 1 / max(height, (bounds.north-bounds.south)/maxBands)}
	ix.distribute(entries)
	var sorter bandSorter
	kept := 0
	for b := range len(ix.starts) - 1 {
		if err := ctx.Err(); err != nil {
			return index{}, err
		}
		band := ix.sites[ix.starts[b]:ix.starts[b+1]]
		sorter.sort(band, 0)
		ix.starts[b] = kept
		kept += mergeRuns(ix.sites[kept:], band, merge)
	}
	ix.starts[len(ix.starts)-1] = kept
	if ix.sites = ix.sites[:kept]; kept < entries.n/2 {
		ix.sites = slices.Clone(ix.sites)
	}
	return ix, nil
}

func (ix *index) band(y float64) int { return int((y - ix.bounds.south) * ix.perUnitY) }

// distribute puts entries into their bands with a counting sort.
func (ix *index) distribute(entries entryList) {
	ix.starts = make([]int, ix.band(ix.bounds.north)+2)
	for _, block := range entries.blocks {
		for _, e := range block {
			ix.starts[ix.band(e.y)+1]++
		}
	}
	for b := 1; b < len(ix.starts); b++ {
		ix.starts[b] += ix.starts[b-1]
	}
	next := slices.Clone(ix.starts)
	ix.sites = make([]entry, entries.n)
	for _, block := range entries.blocks {
		for _, e := range block {
			b := ix.band(e.y)
			ix.sites[next[b]] = e
			next[b]++
		}
	}
}

// mergeRuns writes one site to out for each position in sorted, which out may
// overlap from below, and returns how many.
func mergeRuns(out, sorted []entry, merge func([]entry) entry) int {
	n := 0
	for ; len(sorted) > 0; n++ {
		site, run := sorted[0], 1
		for run < len(sorted) && sorted[run].x == site.x && sorted[run].y == site.y {
			run++
		}
		if run > 1 {
			site = merge(sorted[:run])
		}
		out[n], sorted = site, sorted[run:]
	}
	return n
}

// bandSorter orders entries by x and then y. It deals them into buckets of
// equal width, which is several times faster than comparing them.
type bandSorter struct {
	scratch []entry
	ends    [3][]int32 // of the buckets, at each depth
}

func (s *bandSorter) sort(list []entry, depth int) {
	const few, tooMany = 24, 1 << 18
	if len(list) <= few {
		insertionSort(list)
		return
	}
	span := emptyBox()
	for _, e := range list {
		span.include(e.x, 0)
	}
	scale := float64(len(list)/2) / (span.east - span.west)
	if depth == len(s.ends) || len(list) > tooMany || math.IsInf(scale, 0) {
		slices.SortFunc(list, func(a, b entry) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
		return
	}
	ends := append(s.ends[depth][:0], make([]int32, len(list)/2+2)...)
	s.ends[depth], s.scratch = ends, append(s.scratch[:0], list...)
	for _, e := range list {
		ends[int((e.x-span.west)*scale)+1]++
	}
	for b := 1; b < len(ends); b++ {
		ends[b] += ends[b-1]
	}
	for _, e := range s.scratch {
		b := int((e.x - span.west) * scale)
		list[ends[b]] = e
		ends[b]++
	}
	start := int32(0)
	for _, end := range ends {
		if end-start > few {
			s.sort(list[start:end], depth+1)
		}
		start = end
	}
	insertionSort(list) // moves entries only within the small buckets
}

func insertionSort(list []entry) {
	for i := 1; i < len(list); i++ {
		e, j := list[i], i
		for ; j > 0 && (e.x < list[j-1].x || e.x == list[j-1].x && e.y < list[j-1].y); j-- {
			list[j] = list[j-1]
		}
		list[j] = e
	}
}

// Near returns, in rising order, every site within metres of center and some
// further ones: those in the box around that circle. It overwrites buf.
func (ix *index) Near(center geo.Position, metres float64, buf []int) []int {
	buf = buf[:0]
	b := ix.boxAround(center, metres)
	south, north := max(b.south, ix.bounds.south), min(b.north, ix.bounds.north)
	if !(south <= north) { // also for NaN
		return buf
	}
	for band, last := ix.band(south), ix.band(north); band <= last; band++ {
		if b.west <= b.east {
			buf = ix.appendWithin(buf, band, b)
			continue
		}
		buf = ix.appendWithin(buf, band, box{south, -180, north, b.east})
		buf = ix.appendWithin(buf, band, box{south, b.west, north, 180})
	}
	return buf
}

// boxAround returns a box that holds the circle. Across the antimeridian its
// west is greater than its east.
func (ix *index) boxAround(c geo.Position, metres float64) box {
	metres += 1e-3 // against rounding
	if ix.planar {
		return box{c.Lat - metres, c.Lon - metres, c.Lat + metres, c.Lon + metres}
	}
	angle := metres / leastEarthRadius
	b := box{c.Lat - angle*degreesPerRadian, -180, c.Lat + angle*degreesPerRadian, 180}
	if b.south > -90 && b.north < 90 {
		half := math.Asin(min(1, math.Sin(angle)/math.Cos(c.Lat/degreesPerRadian))) * degreesPerRadian
		b.west, b.east = math.Remainder(c.Lon-half, 360), math.Remainder(c.Lon+half, 360)
	}
	return b
}

func (ix *index) appendWithin(buf []int, band int, b box) []int {
	start := ix.starts[band]
	sites := ix.sites[start:ix.starts[band+1]]
	i := sort.Search(len(sites), func(i int) bool { return sites[i].x >= b.west })
	for ; i < len(sites) && sites[i].x <= b.east; i++ {
		if y := sites[i].y; b.south <= y && y <= b.north {
			buf = append(buf, start+i)
		}
	}
	return buf
}
