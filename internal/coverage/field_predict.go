package coverage

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/planner"
)

const (
	// shadowGuard is how much lower the corners of a quad are taken to be, as a share
	// of its diagonal. It stands for the shadows that fall between them.
	shadowGuard = 0.05
	// spareTries is how many towers are tried, behind hills, once none could still
	// reach the target. They only refine a signal that is too weak anyway.
	spareTries = 2
	// shadowedInterferers is how many of the strongest interferers get their
	// diffraction loss. The rest are taken to be in sight.
	shadowedInterferers = 6
	noSite              = -1
)

// probe evaluates a sheet, for one goroutine.
type probe struct {
	sheet           *sheet
	samplesPerMetre float64
	// north is the direction of true north in the plane, or NaN until it is needed.
	north float64
	// enough is a signal beyond which no better is looked for.
	enough Signal
	// paths is set while a tile is worked out. corners is its entry for antenna.
	paths   *tilePaths
	corners *[tileCorners]cornerPath
	antenna antenna
	// lastServer served the quad before.
	lastServer *transmitter

	recent [64]struct {
		key  [2]int
		tile *groundTile
	}
	block    *block
	blockKey [2]int
	links    []link
	failure  error
}

func (sh *sheet) newProbe() *probe {
	return &probe{sheet: sh, samplesPerMetre: 2 / sh.key.groundSpacing, north: math.NaN(), enough: Signal(math.Inf(1))}
}

// fail keeps the first error. What could not be read counts as unknown meanwhile.
func (p *probe) fail(err error) { p.failure = cmp.Or(p.failure, err) }

func (p *probe) err() error { return p.failure }

// volume is the air above a quad, between two heights.
type volume struct {
	corners []planner.Point
	ground  [4]float64
	heights Heights
	center  planner.Point
	// reach is half the diagonal in the plane, and scale the plane's.
	reach, scale float64
	// altitudes is NaN if some of the ground is not known.
	altitudes Heights
	// slopes are the model's least and greatest.
	slopes [2]float64
}

func (p *probe) volumeOf(q quad, heights Heights) volume {
	v := volume{corners: q[:], heights: heights, center: q.center(), reach: q[0].Dist(q[2]) / 2}
	if v.scale = p.sheet.Scale(v.center); v.reach == 0 {
		v.corners = q[:1]
	}
	low := p.groundAt(v.center)
	high := low
	for i, corner := range v.corners {
		v.ground[i] = p.groundAt(corner)
		low, high = min(low, v.ground[i]), max(high, v.ground[i])
	}
	v.altitudes = Heights{Low: low + heights.Low, High: high + heights.High}
	if m := p.sheet.source.options.Towers.model; m != nil {
		v.slopes[0], v.slopes[1] = m.Slopes(heights)
	}
	return v
}

// freeSpace returns bounds on a transmitter's signal in a volume, with no hill in the way.
func (p *probe) freeSpace(t *transmitter, v *volume) (least, most Signal) {
	d := p.sheet.source.options.Towers
	var far float64
	for _, corner := range v.corners {
		dx, dy := corner.X-t.at.X, corner.Y-t.at.Y
		far = max(far, dx*dx+dy*dy)
	}
	far = math.Sqrt(far)/v.scale + d.options.PositionError
	none := Signal(math.Inf(-1))
	switch given := !math.IsNaN(t.radius); {
	case given && p.sheet.source.options.Unit == Metres:
		return Signal(t.radius - far), none
	case given && far <= t.radius:
		return -none, none
	case given:
		return none, none
	}
	center := t.at.Dist(v.center)
	near := max(0, (center-v.reach)/v.scale-d.options.PositionError)
	rise := radio.Range{Low: v.altitudes.Low - t.altitude, High: v.altitudes.High - t.altitude}
	if math.IsNaN(rise.Low) {
		// It cannot be counted on, and may yet interfere.
		return none, Signal(t.link.Reference + radio.PeakGain - v.slopes[0]*math.Log10(max(1, near)))
	}
	decades := func(flat, rise float64) float64 { return math.Log10(max(1, flat*flat+rise*rise)) / 2 }
	least = Signal(t.link.Reference - v.slopes[1]*decades(far, max(-rise.Low, rise.High)))
	if most = least; v.reach > 0 || rise.Low != rise.High || near != far {
		most = Signal(t.link.Reference - v.slopes[0]*decades(near, max(0, rise.Low, -rise.High)))
	}
	if !math.IsNaN(t.tilt) {
		const degrees = 180 / math.Pi
		elevation := radio.Range{
			Low:  degrees * min(math.Atan2(rise.Low, near), math.Atan2(rise.Low, far)),
			High: degrees * max(math.Atan2(rise.High, near), math.Atan2(rise.High, far)),
		}
		var azimuth radio.Range
		if spread := v.reach + d.options.PositionError; !math.IsNaN(t.azimuth) {
			off, half := math.Abs(math.Remainder(p.bearing(t, v.center)-t.azimuth, 360)), 180.0
			if spread < center {
				half = degrees * math.Asin(spread/center)
			}
			azimuth = radio.Range{Low: off - half, High: off + half}
		}
		low, high := radio.SectorGain(t.tilt, elevation, azimuth)
		least, most = least+Signal(low), most+Signal(high)
	}
	if far > d.model.Range() {
		least = none
	}
	return least, most
}

// behindHills returns the least that the ground leaves of a transmitter's signal in a
// volume. A tower with a radius covers only what it can see.
func (p *probe) behindHills(t *transmitter, v *volume, signal Signal) Signal {
	var worst float64
	for i, corner := range v.corners {
		// Corners that a tile's cells share get the very same altitude.
		guard := math.Round(2*shadowGuard*v.reach*1000) / 1000
		loss := p.loss(t, corner, v.ground[i]+v.heights.Low-guard)
		if math.IsNaN(t.radius) {
			worst = max(worst, loss.decibels)
		} else if !loss.inSight {
			return Signal(math.Inf(-1))
		}
	}
	return signal - Signal(worst)
}

// link is a transmitter's signal in the volume at hand.
type link struct {
	from        *transmitter
	least, most Signal
	// shadowed says that least has had the ground's loss taken off.
	shadowed bool
}

// prediction is the towers' signal in a volume, at its worst.
type prediction struct {
	// signal is in the Field's unit, and sinr is NaN unless interference counts.
	signal Signal
	sinr   float64
	// server is the strongest site, or noSite.
	server  int
	unknown bool
}

// predict bounds the signal in a volume. If only is not noSite, that site must serve.
func (p *probe) predict(q quad, heights Heights, only int) prediction {
	o, v := &p.sheet.source.options, p.volumeOf(q, heights)
	out := prediction{signal: Signal(math.Inf(-1)), sinr: math.NaN(), server: noSite, unknown: math.IsNaN(v.altitudes.Low)}
	if out.unknown {
		return out
	}
	if t := p.lastServer; t != nil && only == noSite && !o.interferes() {
		if least, _ := p.freeSpace(t, &v); least >= p.enough {
			if least = p.behindHills(t, &v, least); least >= p.enough {
				out.signal, out.server = least, t.site
				return out
			}
		}
	}
	b := p.blockAt(v.center)
	servers := p.strongest(b, &v, only)
	if len(servers) == 0 {
		return out
	}
	out.signal, out.server, p.lastServer = servers[0].least, servers[0].from.site, servers[0].from
	if len(servers) > 1 {
		var sum float64
		for _, s := range servers {
			sum += linear(s.least)
		}
		out.signal = Signal(10 * math.Log10(sum))
	}
	if o.interferes() {
		out.sinr = float64(out.signal) - 10*math.Log10(linear(Signal(o.Towers.model.Noise()))+o.Load*p.interference(b, &v, servers))
		if o.Unit == SINR {
			out.signal = Signal(out.sinr)
		}
	}
	return out
}

func linear(s Signal) float64 { return math.Exp(float64(s) * (math.Ln10 / 10)) }

// strongest returns the links that serve a volume, best first: one for each of the
// sites that combine. It works out shadows only for those that could be among them.
func (p *probe) strongest(b *block, v *volume, only int) (servers []link) {
	o := &p.sheet.source.options
	p.links = p.links[:0]
	for next, spare := 0, spareTries; len(servers) < o.Combine; {
		best, signal := -1, Signal(math.Inf(-1))
		for i := 0; i < len(p.links) || next < len(b.servers) && b.servers[next].best > signal; i++ {
			if i == len(p.links) {
				l := link{from: &b.servers[next], shadowed: o.Terrain == nil}
				if l.least, l.most = p.freeSpace(l.from, v); only != noSite && l.from.site != only || math.IsNaN(l.from.altitude) {
					l.least = Signal(math.Inf(-1))
				}
				p.links, next = append(p.links, l), next+1
			}
			if l := &p.links[i]; l.least > signal && !slices.ContainsFunc(servers, func(s link) bool { return s.from.site == l.from.site }) {
				best, signal = i, l.least
			}
		}
		if best < 0 {
			break
		}
		switch l := &p.links[best]; {
		case l.shadowed:
			servers = append(servers, *l)
		case spare == 0:
			l.least = Signal(math.Inf(-1))
		default:
			if l.least < o.Target && o.Combine == 1 {
				spare--
			}
			l.least, l.shadowed = p.behindHills(l.from, v, l.least), true
		}
	}
	return servers
}

// interference returns the most that the other cells on the serving carrier add at
// full load, in linear units.
func (p *probe) interference(b *block, v *volume, servers []link) float64 {
	o, frequency := &p.sheet.source.options, servers[0].from.link.FrequencyMHz
	for i := len(p.links); i < len(b.servers); i++ {
		if l := (link{from: &b.servers[i]}); l.from.link.FrequencyMHz == frequency {
			l.least, l.most = p.freeSpace(l.from, v)
			p.links = append(p.links, l)
		}
	}
	others := slices.DeleteFunc(p.links, func(l link) bool {
		return l.from.link.FrequencyMHz != frequency || slices.ContainsFunc(servers, func(s link) bool { return s.from == l.from })
	})
	if o.Terrain != nil {
		slices.SortFunc(others, func(a, b link) int { return cmp.Compare(b.most, a.most) })
	}
	sum := p.distantInterference(b, v.heights, frequency)
	for i, l := range others {
		if o.Terrain != nil && i < shadowedInterferers && !math.IsNaN(l.from.altitude) {
			least := math.Inf(1)
			for k := 0; k < len(v.corners) && least > 0; k++ {
				least = min(least, p.loss(l.from, v.corners[k], v.ground[k]+v.heights.High+2*shadowGuard*v.reach).decibels)
			}
			l.most -= Signal(least)
		}
		sum += linear(l.most)
	}
	return sum
}
