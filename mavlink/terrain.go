package mavlink

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/mission"
)

const (
	// terrainWindow is how many places are asked for at once. ArduPilot caches only
	// 12 blocks of terrain, so asking far ahead would evict blocks before their use.
	terrainWindow = 12
	// terrainLoadTime is how long ArduPilot is given to load a block from its card, or
	// to get it from a ground station, which it asks every 2 s.
	terrainLoadTime = 3 * time.Second
	terrainRetry    = 200 * time.Millisecond
	// terrainGap is the distance in metres from a place without data within which
	// others are put off until the end. Blocks are 2.4 km long at the default spacing.
	terrainGap = 1000
)

// Terrain is what ArduPilot knows of the ground at some places.
type Terrain struct {
	// Heights are in metres above sea level, one for each place: NaN where the
	// autopilot has none. It interpolates its grid, so sharp peaks read low.
	Heights []float64
	// Spacing is the grid's, in metres, or 0 if no height is known.
	Spacing float64
}

// TerrainHeights asks ArduPilot for the height of the ground at places, which are
// best given in order along a route. Asking makes it load the data that it lacks,
// so a place is asked for again for some seconds before it counts as unknown.
//
// The error matches errors.ErrUnsupported on PX4, which has no terrain data, and
// ErrNoAnswer on an ArduPilot that was built without it.
func (v *Vehicle) TerrainHeights(ctx context.Context, places []mission.Position) (Terrain, error) {
	if fw := v.State().Firmware; fw != mission.ArduPilot {
		return Terrain{}, fmt.Errorf("%v has no terrain data: %w", fw, errors.ErrUnsupported)
	}
	if i := slices.IndexFunc(places, func(p mission.Position) bool { return !p.Valid() }); i >= 0 {
		return Terrain{}, fmt.Errorf("place %d, %v, is not on the globe", i+1, places[i])
	}
	in := v.openInbox()
	defer v.closeInbox(in)
	q := terrainQuery{Terrain: Terrain{Heights: slices.Repeat([]float64{math.NaN()}, len(places))}, places: places, heardAt: time.Now()}
	for i, p := range places {
		at := mission.Item{}.At(p)
		q.queue = append(q.queue, &openPlace{index: i, check: TerrainCheck{at.X, at.Y}})
	}
	for q.fillWindow() {
		if time.Since(q.heardAt) > replyTimeout {
			return Terrain{}, fmt.Errorf("asking for terrain heights: %w", v.noAnswer())
		}
		for _, open := range q.window {
			v.trySend(ctx, &open.check)
		}
		asked, replies := len(q.window), 0
		_, err := v.await(ctx, in, v.retryAfter(asked), func(m Message) bool {
			if report, ok := m.(*TerrainReport); ok && q.record(report) {
				replies++
			}
			return replies == asked || len(q.window) == 0
		})
		if err == nil && len(q.window) == asked {
			err = v.sleep(ctx, terrainRetry)
		}
		if err != nil {
			return Terrain{}, err
		}
	}
	return q.Terrain, nil
}

// terrainQuery is the state of one call of TerrainHeights.
type terrainQuery struct {
	Terrain
	places []mission.Position
	// window holds the places being asked for, and queue those still to come.
	window, queue []*openPlace
	// gaps are places that were waited for in vain.
	gaps    []mission.Position
	heardAt time.Time
}

// openPlace is a place whose height is being asked for.
type openPlace struct {
	index int
	check TerrainCheck
	// missingSince is when the autopilot first said that it has no height.
	missingSince time.Time
}

// fillWindow adds the next places to the window, and reports whether any is open.
func (q *terrainQuery) fillWindow() bool {
	n := min(terrainWindow-len(q.window), len(q.queue))
	q.window, q.queue = append(q.window, q.queue[:n]...), q.queue[n:]
	return len(q.window) > 0
}

// record takes in a report, and says whether it answers a check. ArduPilot also
// streams reports about its own position.
func (q *terrainQuery) record(report *TerrainReport) bool {
	i := slices.IndexFunc(q.window, func(p *openPlace) bool { return p.check == TerrainCheck{report.Lat, report.Lon} })
	if i < 0 {
		return false
	}
	q.heardAt = time.Now()
	open := q.window[i]
	place := q.places[open.index]
	switch {
	case report.Spacing > 0:
		q.Heights[open.index], q.Spacing = float64(report.TerrainHeight), max(q.Spacing, float64(report.Spacing))
	case open.missingSince.IsZero():
		open.missingSince = q.heardAt
		if !slices.ContainsFunc(q.gaps, func(gap mission.Position) bool { return geo.Distance(gap, place) < terrainGap }) {
			return true
		}
		q.queue = append(q.queue, open)
	case time.Since(open.missingSince) < terrainLoadTime:
		return true
	default:
		q.gaps = append(q.gaps, place)
	}
	q.window = slices.Delete(q.window, i, i+1)
	return true
}
