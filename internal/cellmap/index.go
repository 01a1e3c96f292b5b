package cellmap

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"

	"github.com/cellpath/cellpath/internal/geo"
)

// searchAnisotropy is how many metres sideways a metre of height counts as, when
// neighbours are chosen.
const searchAnisotropy = 2

// point is a box in space: three coordinates in metres from the middle of the map,
// on a sphere, and then its height above the ground times searchAnisotropy.
type point struct {
	at     [4]float32
	flight int32
	box    *box
}

func (p *point) Compare(c kdtree.Comparable, d kdtree.Dim) float64 {
	return float64(p.at[d] - c.(*point).at[d])
}

func (p *point) Dims() int { return len(p.at) }

func (p *point) Distance(c kdtree.Comparable) float64 {
	across, up := p.apart(c.(*point))
	return across + searchAnisotropy*searchAnisotropy*up*up
}

// apart returns the square of the horizontal distance to q, and how far q is above p.
func (p *point) apart(q *point) (acrossSquared, up float64) {
	x, y, z := float64(p.at[0]-q.at[0]), float64(p.at[1]-q.at[1]), float64(p.at[2]-q.at[2])
	return x*x + y*y + z*z, float64(q.at[3]-p.at[3]) / searchAnisotropy
}

func (p *point) beyond(metres float64, q *point) bool {
	across, _ := p.apart(q)
	return across >= metres*metres
}

func (p *point) height() float64 { return float64(p.at[3]) / searchAnisotropy }

// frame places points. Its origin keeps their coordinates small.
type frame struct{ origin [3]float64 }

func cartesian(p geo.Position) [3]float64 {
	const radius = 6_371_000
	sinLat, cosLat := math.Sincos(p.Lat * math.Pi / 180)
	sinLon, cosLon := math.Sincos(p.Lon * math.Pi / 180)
	return [3]float64{radius * cosLat * cosLon, radius * cosLat * sinLon, radius * sinLat}
}

func (f frame) place(p geo.Position, height float64) [4]float32 {
	c := cartesian(p)
	return [4]float32{float32(c[0] - f.origin[0]), float32(c[1] - f.origin[1]), float32(c[2] - f.origin[2]), float32(searchAnisotropy * height)}
}

// points is what gonum builds a tree of.
type points []*point

func (p points) Index(i int) kdtree.Comparable       { return p[i] }
func (p points) Len() int                            { return len(p) }
func (p points) Slice(from, to int) kdtree.Interface { return p[from:to] }

// Pivot splits at the median of a regular sample, so that the same points always give
// the same tree.
func (p points) Pivot(d kdtree.Dim) int {
	var sample [15]int
	for i := range sample {
		sample[i] = (2*i + 1) * len(p) / (2 * len(sample))
	}
	slices.SortFunc(sample[:], func(a, b int) int { return cmp.Compare(p[a].at[d], p[b].at[d]) })
	last := len(p) - 1
	p[sample[len(sample)/2]], p[last] = p[last], p[sample[len(sample)/2]]
	// Equal values go to both sides in turn, since level flight makes many.
	split, turn := 0, false
	for i := range last {
		if p[i].at[d] == p[last].at[d] {
			turn = !turn
		}
		if p[i].at[d] < p[last].at[d] || p[i].at[d] == p[last].at[d] && turn {
			p[i], p[split] = p[split], p[i]
			split++
		}
	}
	p[split], p[last] = p[last], p[split]
	return split
}

// index finds the points near a place.
type index struct {
	points points
	tree   *kdtree.Tree
}

func newIndex(list points) index { return index{list, kdtree.New(slices.Clone(list), false)} }

// nearest returns up to n points within some metres of p that pass a test, nearest first.
func (x index) nearest(p *point, n int, metres float64, accept func(*point) bool) points {
	if len(x.points) == 0 {
		return nil
	}
	k := &keeper{limit: n, reach: metres * metres, accept: accept}
	x.tree.NearestSet(k, p)
	found := make(points, len(k.Heap))
	for i, c := range k.Heap {
		found[i] = c.Comparable.(*point)
	}
	return found
}

// keeper is a kdtree.Keeper with a limit on both the count and the distance.
type keeper struct {
	kdtree.Heap
	limit  int
	reach  float64
	accept func(*point) bool
}

func (k *keeper) Max() kdtree.ComparableDist {
	if len(k.Heap) < k.limit {
		// gonum drops a result whose Max has no point.
		return kdtree.ComparableDist{Comparable: (*point)(nil), Dist: k.reach}
	}
	return k.Heap[0]
}

func (k *keeper) Keep(c kdtree.ComparableDist) {
	switch {
	case c.Dist >= k.Max().Dist || k.accept != nil && !k.accept(c.Comparable.(*point)):
	case len(k.Heap) < k.limit:
		heap.Push(&k.Heap, c)
	default:
		k.Heap[0] = c
		heap.Fix(&k.Heap, 0)
	}
}
