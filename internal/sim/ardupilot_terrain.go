package sim

import (
	"math"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	// terrainBlock is the side of a block of terrain, in 1e-7 degrees: about 2.4 km.
	terrainBlock = 216000
	// terrainLoadTime is how long after it was first asked for a block is there.
	terrainLoadTime = time.Second
)

// terrainReport answers a check. The first one in a block only has it loaded.
func (a *ardupilot) terrainReport(m *mavlink.TerrainCheck) *mavlink.TerrainReport {
	report := &mavlink.TerrainReport{Lat: m.Lat, Lon: m.Lon}
	if a.cfg.Terrain == nil || a.param("TERRAIN_ENABLE") == 0 {
		return report
	}
	block := [2]int32{m.Lat / terrainBlock, m.Lon / terrainBlock}
	if a.terrainAsked == nil {
		a.terrainAsked = map[[2]int32]time.Time{}
	}
	if a.terrainAsked[block].IsZero() {
		a.terrainAsked[block] = a.now
	}
	height := a.cfg.Terrain(mission.Item{X: m.Lat, Y: m.Lon}.Position())
	if a.now.Sub(a.terrainAsked[block]) >= terrainLoadTime && !math.IsNaN(height) {
		report.TerrainHeight, report.Spacing = float32(height), uint16(a.param("TERRAIN_SPACING"))
	}
	return report
}
