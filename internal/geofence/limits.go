package geofence

import (
	"math"

	"github.com/cellpath/cellpath/internal/geo"
)

// Limits returns the heights that the keep-in zones allow at a place. In each group
// it takes the zone with the most room. Bands with no limit are infinite.
func (f *Fence) Limits(p geo.Position) Heights {
	open := Band{math.Inf(-1), math.Inf(1), Known}
	limits := Heights{AboveHome: open, AboveGround: open, AboveSeaLevel: open}
	here := newProbe(f.surface, geo.Segment{Start: p, End: p})
	for _, group := range f.keepIn {
		var best *zone
		for _, z := range group {
			if _, outside := here.breaks(here.fenceOf([]*zone{z}, nil), 0); !outside && (best == nil || roomier(z.Ceiling, best.Ceiling)) {
				best = z
			}
		}
		if best == nil {
			continue
		}
		for _, band := range limits.comparedWith(best.Ceiling) {
			low, _ := best.Ceiling.span()
			band.High = min(band.High, low)
		}
		for _, band := range limits.comparedWith(best.Floor) {
			_, high := best.Floor.span()
			band.Low = max(band.Low, high)
		}
	}
	return limits
}

// roomier reports whether one ceiling is surely above another.
func roomier(a, b Height) bool {
	return b.Above != NoLimit && (a.Above == NoLimit || a.Above == b.Above && a.Metres > b.Metres)
}

// comparedWith returns the bands that a limit applies to.
func (h *Heights) comparedWith(limit Height) []*Band {
	switch limit.Above {
	case NoLimit:
		return nil
	case AboveHome:
		return []*Band{&h.AboveHome}
	case AboveGround:
		return []*Band{&h.AboveGround}
	case Unstated:
		return []*Band{&h.AboveGround, &h.AboveSeaLevel}
	}
	return []*Band{&h.AboveSeaLevel}
}
