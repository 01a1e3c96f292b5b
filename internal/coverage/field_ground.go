package coverage

import (
	"math"
	"sync"

	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/planner"
)

const (
	// A groundTile has 2^groundShift cells each way.
	groundShift = 6
	groundSide  = 1<<groundShift + 1
	// voidSlope is how steeply unknown ground is taken to rise from the known ground
	// on either side of it.
	voidSlope = 1
	// mostPathSamples bounds the work on a long path, whose samples lie further apart.
	mostPathSamples = 1000
)

// groundTile holds the terrain on a square of a sheet, twice as densely as the files
// do. Neighbours share their edges.
type groundTile [groundSide * groundSide]float32

// groundAt returns the height of the ground: 0 with no terrain, and NaN if unknown.
func (p *probe) groundAt(at planner.Point) float64 {
	sh := p.sheet
	if sh.key.groundSpacing == 0 {
		return 0
	}
	x, y := at.X*p.samplesPerMetre, at.Y*p.samplesPerMetre
	col, row := math.Floor(x), math.Floor(y)
	key := [2]int{int(col) >> groundShift, int(row) >> groundShift}
	recent := &p.recent[key[0]&7<<3|key[1]&7]
	if recent.tile == nil || recent.key != key {
		tile, err := sh.ground.Get(key, func() (*groundTile, error) {
			spacing, tile := 1/p.samplesPerMetre, new(groundTile)
			origin := planner.Point{X: float64(key[0]<<groundShift) * spacing, Y: float64(key[1]<<groundShift) * spacing}
			return tile, sh.source.options.Terrain.Sample(sh, origin, spacing, groundSide, groundSide, tile[:])
		})
		if p.fail(err); err != nil {
			return math.NaN()
		}
		recent.key, recent.tile = key, tile
	}
	const rest = 1<<groundShift - 1
	h, dx, dy := recent.tile[(int(row)&rest)*groundSide+int(col)&rest:], x-col, y-row
	south := float64(h[0]) + dx*float64(h[1]-h[0])
	north := float64(h[groundSide]) + dx*float64(h[groundSide+1]-h[groundSide])
	return south + dy*(north-south)
}

type pathLoss struct {
	decibels float64
	inSight  bool
}

// tileCorners is the number of corners that the cells of a Tile have between them.
const tileCorners = (TileSide + 1) * (TileSide + 1)

// antenna is what the paths of a site's sectors have in common.
type antenna struct {
	site                   int
	altitude, frequencyMHz float64
}

// tilePaths remembers the paths from antennas to the corners of one tile. Its cells
// share corners, and it is asked for at several heights. One probe holds its lock.
type tilePaths struct {
	sync.Mutex
	origin planner.Point
	from   map[antenna]*[tileCorners]cornerPath
}

// cornerPath has the altitude above which a corner loses nothing, and the loss at the
// altitude that was asked for last.
type cornerPath struct {
	clearAbove, altitude, decibels float32
	traced, inSight                bool
}

// loss returns what the ground does to the signal from a transmitter to a point at
// some altitude.
func (p *probe) loss(t *transmitter, to planner.Point, altitude float64) pathLoss {
	if p.paths == nil {
		loss, _ := p.trace(t, to, altitude)
		return loss
	}
	if key := (antenna{t.site, t.altitude, t.link.FrequencyMHz}); p.corners == nil || key != p.antenna {
		if p.antenna, p.corners = key, p.paths.from[key]; p.corners == nil {
			p.corners = new([tileCorners]cornerPath)
			p.paths.from[key] = p.corners
		}
	}
	col, row := math.Round((to.X-p.paths.origin.X)/p.sheet.key.spacing), math.Round((to.Y-p.paths.origin.Y)/p.sheet.key.spacing)
	c := &p.corners[int(row)*(TileSide+1)+int(col)]
	switch {
	case c.traced && float32(altitude) > c.clearAbove:
		return pathLoss{inSight: true}
	case !c.traced || c.altitude != float32(altitude):
		loss, clearAbove := p.trace(t, to, altitude)
		*c = cornerPath{float32(clearAbove), float32(altitude), float32(loss.decibels), true, loss.inSight}
	}
	return pathLoss{float64(c.decibels), c.inSight}
}

// trace follows the ground from a transmitter to a point. It also returns the altitude
// there above which nothing is lost.
func (p *probe) trace(t *transmitter, to planner.Point, altitude float64) (loss pathLoss, clearAbove float64) {
	length := t.at.Dist(to)
	steps := min(math.Ceil(length/p.sheet.key.groundSpacing), mostPathSamples)
	if !(steps > 1) || p.sheet.key.groundSpacing == 0 {
		return pathLoss{inSight: true}, math.Inf(-1)
	}
	path, step := radio.NewPath(length, t.altitude, altitude, t.link.FrequencyMHz), length/steps
	dx, dy := (to.X-t.at.X)/steps, (to.Y-t.at.Y)/steps
	lastKnown, lastGround := 0.0, t.ground
	for i := 1.0; i <= steps; i++ {
		ground := p.groundAt(planner.Point{X: t.at.X + i*dx, Y: t.at.Y + i*dy})
		if math.IsNaN(ground) && i < steps {
			continue
		}
		for void := lastKnown + 1; void < i; void++ {
			path.Add(void*step, min(lastGround+voidSlope*step*(void-lastKnown), ground+voidSlope*step*(i-void)))
		}
		if lastKnown, lastGround = i, ground; i < steps {
			path.Add(i*step, ground)
		}
	}
	return pathLoss{path.Loss(), path.InSight()}, path.ClearAbove()
}
