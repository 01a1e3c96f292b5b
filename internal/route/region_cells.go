package route

import (
	"context"
	"errors"
	"iter"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

const (
	// thinnestLayer is in metres. Layers are thicker where there would otherwise be
	// more than mostEvenLayers. A lattice's levels add to those, up to mostLayers.
	thinnestLayer              = 15
	mostEvenLayers, mostLayers = 8, 16
)

// layerSet has a bit for each layer of a tileSet, from the lowest up.
type layerSet uint16

// cellIndex is the column and the row of a cell, and tileIndex those of a tile.
type (
	cellIndex [2]int
	tileIndex [2]int
)

// tile returns the tile that holds a cell, and the cell's place in it.
func (c cellIndex) tile() (tileIndex, int) {
	const side = coverage.TileSide
	// The side is a power of two, so this holds for negative cells too.
	col, row := c[0]&(side-1), c[1]&(side-1)
	return tileIndex{(c[0] - col) / side, (c[1] - row) / side}, row*side + col
}

type tileSetKey struct {
	middle  geo.Position
	heights coverage.Heights
}

// tileSet is the tiles that have been asked of a lattice, for some heights. It holds
// for every target. Where a route chooses its heights, they are divided into layers.
type tileSet struct {
	lattice coverage.Lattice
	// cuts holds the bottom of each layer, and the top of the last.
	cuts  []float64
	tiles map[tileIndex]*knownTile
	// last is the tile that was looked up last, and lastIndex its place.
	last      *knownTile
	lastIndex tileIndex
}

// knownTile is a tile at all of the heights at once. It gets each layer's as well
// once a search meets a cell that is not covered at all of them.
type knownTile struct {
	whole  *coverage.Tile
	layers []*coverage.Tile
}

func newTileSet(lattice coverage.Lattice, h coverage.Heights, layered bool) *tileSet {
	s := &tileSet{lattice: lattice, cuts: []float64{h.Low, h.High}, tiles: map[tileIndex]*knownTile{}}
	if !layered {
		return s
	}
	thickness := float64(thinnestLayer)
	for (h.High-h.Low)/thickness >= mostEvenLayers-1 {
		thickness *= 2
	}
	// Round heights, at which people fly, then lie inside a layer and not between two.
	cuts := slices.Clone(lattice.Levels())
	for at := (math.Floor(h.Low/thickness) + 0.5) * thickness; at < h.High; at += thickness {
		cuts = append(cuts, at)
	}
	for _, at := range cuts {
		if i, found := slices.BinarySearch(s.cuts, at); !found && at > h.Low && at < h.High && len(s.cuts) <= mostLayers {
			s.cuts = slices.Insert(s.cuts, i, at)
		}
	}
	return s
}

func (s *tileSet) layerCount() int { return len(s.cuts) - 1 }

func (s *tileSet) allLayers() layerSet { return layerSet(1<<s.layerCount() - 1) }

// fetch takes each tile one step further: from unknown to whole, or from whole to
// layers. It uses every processor.
func (s *tileSet) fetch(ctx context.Context, wanted []tileIndex) error {
	known, errs := make([]knownTile, len(wanted)), make([]error, len(wanted))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(len(wanted), runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for i := int(next.Add(1) - 1); i < len(wanted) && ctx.Err() == nil; i = int(next.Add(1) - 1) {
				if known[i], errs[i] = s.refined(ctx, wanted[i]); errs[i] != nil {
					return
				}
			}
		})
	}
	workers.Wait()
	if i := slices.IndexFunc(errs, func(err error) bool { return err != nil }); i >= 0 {
		return errs[i]
	} else if ctx.Err() != nil {
		return ctx.Err()
	}
	for i, at := range wanted {
		s.tiles[at], s.last = &known[i], nil
	}
	return nil
}

func (s *tileSet) refined(ctx context.Context, at tileIndex) (t knownTile, err error) {
	old := s.tiles[at]
	if old == nil {
		t.whole, err = s.lattice.Tile(ctx, at[0], at[1], coverage.Heights{Low: s.cuts[0], High: s.cuts[s.layerCount()]})
		if s.layerCount() == 1 {
			t.layers = []*coverage.Tile{t.whole}
		}
		return t, err
	}
	t = knownTile{old.whole, make([]*coverage.Tile, s.layerCount())}
	for i := 0; i < len(t.layers) && err == nil; i++ {
		t.layers[i], err = s.lattice.Tile(ctx, at[0], at[1], coverage.Heights{Low: s.cuts[i], High: s.cuts[i+1]})
	}
	return t, err
}

// cells is a tileSet at one target.
type cells struct {
	*tileSet
	target coverage.Signal
}

// layersOf returns the layers in which a cell of a tile is covered. If that has yet
// to be asked, it returns all of them and false.
func (c cells) layersOf(t *knownTile, cell int) (set layerSet, known bool) {
	if t == nil || coverage.Signal(t.whole[cell]) >= c.target || t.layers == nil {
		return c.allLayers(), t != nil && coverage.Signal(t.whole[cell]) >= c.target
	}
	for i, layer := range t.layers {
		if coverage.Signal(layer[cell]) >= c.target {
			set |= 1 << i
		}
	}
	return set, true
}

func (c cells) layersAt(at cellIndex) (set layerSet, known bool) {
	tile, cell := at.tile()
	if c.last == nil || tile != c.lastIndex {
		c.last, c.lastIndex = c.tiles[tile], tile
	}
	return c.layersOf(c.last, cell)
}

// isKnown reports whether nothing more is to be asked about a tile.
func (c cells) isKnown(at tileIndex) bool {
	t := c.tiles[at]
	return t != nil && (t.layers != nil || coverage.Signal(slices.Min(t.whole[:])) >= c.target)
}

// unknownNear returns the tiles of the cells within reach of a path that have yet to be asked.
func (c cells) unknownNear(path []planner.Point, reach float64) (tiles []tileIndex) {
	for i := 1; i < len(path); i++ {
		for cell := range c.near(path[i-1], path[i], reach) {
			if _, known := c.layersAt(cell); !known {
				if tile, _ := cell.tile(); !slices.Contains(tiles, tile) {
					tiles = append(tiles, tile)
				}
			}
		}
	}
	return tiles
}

// learn asks for all that is within reach of a path.
func (c cells) learn(ctx context.Context, path []planner.Point, reach float64) error {
	for {
		wanted := c.unknownNear(path, reach)
		if len(wanted) == 0 {
			return nil
		}
		if err := c.fetch(ctx, wanted); err != nil {
			return err
		}
	}
}

// near yields the cells within reach of a line, and some a little further away.
func (s *tileSet) near(a, b planner.Point, reach float64) iter.Seq[cellIndex] {
	return func(yield func(cellIndex) bool) {
		size, reach := s.lattice.Spacing(), reach+2*planner.Tolerance
		if a.Y > b.Y {
			a, b = b, a
		}
		for row := math.Floor((a.Y - reach) / size); row*size <= b.Y+reach; row++ {
			first, last := a.X, b.X
			if rise := b.Y - a.Y; rise > 0 {
				first = a.Lerp(b, max(0, (row*size-reach-a.Y)/rise)).X
				last = a.Lerp(b, min(1, ((row+1)*size+reach-a.Y)/rise)).X
			}
			for col := math.Floor((min(first, last) - reach) / size); col*size <= max(first, last)+reach; col++ {
				if !yield(cellIndex{int(col), int(row)}) {
					return
				}
			}
		}
	}
}

// errTooManyCells is the limit of one search.
var errTooManyCells = LimitError{errors.New("the leg spans more than 64 million cells of coverage: divide it into shorter legs")}
