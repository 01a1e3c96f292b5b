package terrain

import (
	"math"
	"unsafe"
)

const (
	blockShift = 6
	// blockCells is the cells along a block's side, and blockNodes the nodes.
	blockCells = 1 << blockShift
	blockNodes = blockCells + 1
)

// hair is the part of a cell within which a point counts as on its edge.
const hair = 1e-6

// block is a square of a grid's nodes, with every corner of each of its cells.
type block struct {
	heights [blockNodes * blockNodes]float32
	// lowest and highest are of each row, and NaN if it has a void.
	lowest, highest [blockNodes]float32
}

type blockKey struct {
	grid     *grid
	col, row int
}

func (b *block) size() int { return int(unsafe.Sizeof(*b)) }

func (m *Model) loadBlock(key blockKey) (*block, error) {
	g, b := key.grid, new(block)
	for i := range b.heights {
		b.heights[i] = void
	}
	left, top := key.col*blockCells, key.row*blockCells
	u, v := max(left, 1), max(top, 1)
	own := window{g.firstCol + u - 1, v - 1, min(left+blockCells, g.cols) - u + 1, min(top+blockCells, g.rows) - v + 1}
	if own.cols > 0 && own.rows > 0 {
		if err := m.copyWindow(b.heights[(v-top)*blockNodes+u-left:], blockNodes, g.raster, own); err != nil {
			return nil, err
		}
	}
	for j := range blockNodes {
		row := b.heights[j*blockNodes:][:blockNodes]
		b.lowest[j], b.highest[j] = highestGround, lowestGround
		for i := range row {
			if u, v := left+i, top+j; (u == 0 || u == g.cols+1) && v <= g.rows+1 || (v == 0 || v == g.rows+1) && u <= g.cols+1 {
				height, err := m.borderHeight(g, point{float64(u), float64(v)})
				if err != nil {
					return nil, err
				}
				row[i] = float32(height)
			}
			b.lowest[j], b.highest[j] = min(b.lowest[j], row[i]), max(b.highest[j], row[i])
		}
	}
	return b, nil
}

// cursor reads a grid, and remembers the blocks that it used last. After an
// error, which it keeps, all ground reads as unknown.
type cursor struct {
	model  *Model
	grid   *grid
	err    error
	recent [16]recentBlock
}

type recentBlock struct {
	col, row int
	block    *block
}

// voidBlock stands in for a block that cannot be read.
var voidBlock = func() *block {
	b := new(block)
	for i := range b.heights {
		b.heights[i], b.lowest[i%blockNodes], b.highest[i%blockNodes] = void, void, void
	}
	return b
}()

// block returns the block that holds the cell whose first corner is node u, v.
func (c *cursor) block(u, v int) *block {
	col, row := u>>blockShift, v>>blockShift
	r := &c.recent[col&3|row&3<<2]
	if r.block == nil || r.col != col || r.row != row {
		*r = recentBlock{col, row, c.fetch(blockKey{c.grid, col, row})}
	}
	return r.block
}

func (c *cursor) fetch(key blockKey) (b *block) {
	if c.err == nil {
		b, c.err = c.model.blocks.Get(key, func() (*block, error) { return c.model.loadBlock(key) })
	}
	if c.err != nil {
		return voidBlock
	}
	return b
}

// patch is the ground in a cell: base + du·u + dv·v + twist·u·v, with u and v
// from 0 to 1. twist is NaN if any corner is unknown.
type patch struct{ base, du, dv, twist float64 }

func (p patch) at(u, v float64) float64 { return p.base + p.du*u + (p.dv+p.twist*u)*v }

func (p patch) known() bool { return !math.IsNaN(p.twist) }

func (b *block) patch(u, v int) patch {
	h := b.heights[v&(blockCells-1)*blockNodes+u&(blockCells-1):][:blockNodes+2]
	base, right, below := float64(h[0]), float64(h[1]), float64(h[blockNodes])
	return patch{base, right - base, below - base, float64(h[blockNodes+1]) - right - below + base}
}

// height returns the ground at a point, or NaN. The edge of a known cell is known.
func (c *cursor) height(at point) float64 {
	if !c.grid.holds(at, 1-hair) {
		return math.NaN()
	}
	u, v := int(at.u), int(at.v)
	if p := c.block(u, v).patch(u, v); p.known() {
		return p.at(at.u-float64(u), at.v-float64(v))
	}
	for v := int(at.v - hair); v <= min(int(at.v+hair), c.grid.rows); v++ {
		for u := int(at.u - hair); u <= min(int(at.u+hair), c.grid.cols); u++ {
			if p := c.block(u, v).patch(u, v); p.known() {
				return p.at(at.u-float64(u), at.v-float64(v))
			}
		}
	}
	return math.NaN()
}
