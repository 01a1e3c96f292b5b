package planning

import (
	"context"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/mission"
)

// Service returns the service that gave the result.
func (r *Result) Service() *Service { return r.service }

// Covers reports whether a point is in the coverage that the result rests on.
// The margin is not taken off: it is there to be strayed into. Below the lowest
// altitude of the plan, as in a takeoff, it answers for that altitude.
func (r *Result) Covers(p geo.Position, altitude float64) bool {
	altitude = max(altitude, r.Coverage.Band.Low)
	at := reach{r.service, radio.Band{Low: altitude, High: altitude}}
	for _, site := range at.covering(circle{center: p}, r.level).sites {
		if at.ground.distance(p, at.towers.Position(site)) <= at.radius(site, r.level) {
			return true
		}
	}
	return false
}

// TowersNear returns the towers that may cover ground within a distance of a
// point, with their radii over the altitudes flown, which may be negative.
func (r *Result) TowersNear(center geo.Position, metres float64) []Tower {
	at := reach{r.service, r.Coverage.Band}
	sites := at.covering(circle{center, metres}, r.level).sites
	towers := make([]Tower, len(sites))
	for i, site := range sites {
		towers[i] = at.tower(site, r.level)
	}
	return towers
}

// Signal returns the best tower's signal at a point of a leg, like Leg.Weakest.
func (r *Result) Signal(ctx context.Context, leg mission.Leg, p geo.Position) (float64, error) {
	leg.Start, leg.End, leg.Radius = p, p, 0
	return r.service.weakest(ctx, leg)
}
