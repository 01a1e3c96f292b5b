package coverage

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/lru"
	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/planner"
)

const (
	// blockSide is in metres. A quad belongs to the block that holds its centre, and
	// reaches at most blockApron beyond it.
	blockSide, blockApron = 500.0, 50.0
	// mostServers is how many of the strongest transmitters a block keeps. Those
	// beyond serve nowhere in it, and interfere as one.
	mostServers = 96
	// weakestHeard is how far below the target, in dB, a tower still counts.
	// With radii, that is so many metres beyond them.
	weakestHeard, furthestBeyond = 30, 3000
	// furthestTower is in metres.
	furthestTower = 100_000
)

// transmitter is one cell of a site, placed in a sheet.
type transmitter struct {
	site int
	at   planner.Point
	// ground and altitude are those of its foot and of its antenna, or NaN.
	ground, altitude float64
	link             radio.Link
	// radius is NaN unless it was given. azimuth is NaN unless it was, and tilt is NaN
	// with no sector antenna.
	radius, azimuth, tilt float64
	// best is a signal that it does not exceed anywhere in its block.
	best Signal
}

// block holds the transmitters that matter in a square of a sheet.
type block struct {
	center planner.Point
	// servers are sorted, best first.
	servers []transmitter
	// distant has the interference of the other transmitters at some heights, by
	// frequency, in linear units.
	distant *lru.Cache[Heights, map[float64]float64]
}

func (p *probe) blockAt(at planner.Point) *block {
	key := [2]int{int(math.Floor(at.X / blockSide)), int(math.Floor(at.Y / blockSide))}
	if p.block == nil || p.blockKey != key {
		b, _ := p.sheet.blocks.Get(key, func() (*block, error) {
			b := &block{center: planner.Point{X: (float64(key[0]) + 0.5) * blockSide, Y: (float64(key[1]) + 0.5) * blockSide}}
			all := p.transmittersNear(b.center)
			b.servers = slices.Clone(all[:min(len(all), mostServers)])
			b.distant = lru.New[Heights](8<<10, func(sums map[float64]float64) int { return 32 * len(sums) })
			p.standOnGround(b.servers)
			return b, nil
		})
		p.block, p.blockKey = b, key
	}
	return p.block
}

// transmittersNear returns all that can be heard in the block about a point, best first.
func (p *probe) transmittersNear(center planner.Point) (all []transmitter) {
	o, d := &p.sheet.source.options, p.sheet.source.options.Towers
	const blockReach = (blockSide/2 + blockApron) * math.Sqrt2
	heard := d.target - weakestHeard
	if d.model == nil {
		heard = d.target - furthestBeyond
	} else if o.interferes() {
		heard = min(heard, Signal(d.model.Noise())-weakestHeard/2)
	}
	var gain, slope float64
	if o.Tilt != nil {
		gain = radio.PeakGain
	}
	if d.model != nil {
		slope, _ = d.model.Slopes(Heights{High: math.Inf(1)})
	}
	_, reach := d.radiusSpan(Heights{Low: 300, High: 300}, heard-Signal(gain))
	reach = min(reach, furthestTower) + d.options.PositionError + blockReach
	scale := p.sheet.Scale(center)
	for _, site := range d.towers.Near(p.sheet.Position(center), reach, nil) {
		at := p.sheet.Point(d.towers.Position(site))
		distance := max(1, at.Dist(center)/scale-blockReach-d.options.PositionError)
		if distance > reach || d.leavesOut(site) {
			continue
		}
		for _, cell := range d.towers.Cells(site) {
			t := transmitter{site: site, at: at, radius: cell.Radius, azimuth: cell.Azimuth, tilt: math.NaN(), link: d.linkOf(cell)}
			if math.IsNaN(t.radius) && d.options.Radius != nil {
				t.radius = *d.options.Radius
			}
			if o.Tilt != nil {
				if t.tilt = cell.Tilt; math.IsNaN(t.tilt) {
					t.tilt = *o.Tilt
				}
			}
			switch given := !math.IsNaN(t.radius); {
			case given && o.Unit == Metres:
				t.best = Signal(t.radius - distance + 1)
			case given && distance <= t.radius+1:
				t.best = Signal(math.Inf(1))
			case given || d.model == nil:
				continue
			default:
				t.best = Signal(t.link.Reference + gain - slope*math.Log10(distance))
				if spread := blockReach + d.options.PositionError; o.Tilt != nil && !math.IsNaN(t.azimuth) && distance > 1 {
					off := math.Abs(math.Remainder(p.bearing(&t, center)-t.azimuth, 360)) - math.Asin(spread/(distance+spread))*180/math.Pi
					t.best -= Signal(radio.OffAxisLoss(max(0, off)))
				}
			}
			all = append(all, t)
		}
	}
	slices.SortFunc(all, func(a, b transmitter) int { return cmp.Or(cmp.Compare(b.best, a.best), a.site-b.site) })
	return all
}

// standOnGround sets the transmitters' altitudes. They come from the terrain itself,
// so that a tower which is never asked costs no tile of the ground.
func (p *probe) standOnGround(list []transmitter) {
	o := &p.sheet.source.options
	for i := range list {
		t := &list[i]
		if o.Terrain != nil {
			var err error
			if t.ground, err = o.Terrain.Height(o.Towers.towers.Position(t.site)); err != nil {
				t.ground = math.NaN()
			}
		}
		t.altitude = t.ground + t.link.Height
	}
}

// distantInterference returns the most that the transmitters beyond a block's servers
// add on a frequency. It ignores shadows, and so errs high.
func (p *probe) distantInterference(b *block, heights Heights, frequency float64) float64 {
	if len(b.servers) < mostServers {
		return 0
	}
	const step = 30 // metres; nearby heights share the sum
	heights = Heights{Low: step * math.Floor(heights.Low/step), High: step * (math.Floor(heights.High/step) + 1)}
	sums, _ := b.distant.Get(heights, func() (map[float64]float64, error) {
		const half = blockSide/2 + blockApron
		c := b.center
		v := p.volumeOf(quad{{X: c.X - half, Y: c.Y - half}, {X: c.X + half, Y: c.Y - half}, {X: c.X + half, Y: c.Y + half}, {X: c.X - half, Y: c.Y + half}}, heights)
		others, sums := p.transmittersNear(c)[mostServers:], map[float64]float64{}
		p.standOnGround(others)
		for i := range others {
			_, most := p.freeSpace(&others[i], &v)
			sums[others[i].link.FrequencyMHz] += linear(most)
		}
		return sums, nil
	})
	return sums[frequency]
}

// bearing returns the direction from a transmitter to a point, in degrees from true north.
func (p *probe) bearing(t *transmitter, to planner.Point) float64 {
	if math.IsNaN(p.north) {
		// The plane's north barely turns within a tower's range.
		if p.north = 0; p.sheet.source.surface == geo.Globe {
			at := p.sheet.Position(to)
			from, up := p.sheet.Point(at), p.sheet.Point(geo.Position{Lat: at.Lat + 1e-4, Lon: at.Lon})
			p.north = math.Atan2(up.X-from.X, up.Y-from.Y)
		}
	}
	return (math.Atan2(to.X-t.at.X, to.Y-t.at.Y) - p.north) * 180 / math.Pi
}
