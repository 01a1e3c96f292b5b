package setup

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/testkit/terraintest"
)

func TestUnusableTerrainFilesAreNamedUpToALimit(t *testing.T) {
	dir := filepath.Dir(terraintest.Write(t, geo.Position{Lat: 47, Lon: 8}, 100, 30, func(geo.Position) float64 { return 400 }))
	for i := range maxSkippedListed + 3 {
		terraintest.Save(t, filepath.Join(dir, fmt.Sprintf("N4%dE008.hgt", i)), []byte("cut short"))
	}
	var in planning.Inputs
	if err := addTerrain(t.Context(), &in, []string{dir}, false); err != nil || in.Terrain == nil {
		t.Fatal(err)
	}
	if got := in.Findings.Warnings(); len(got) != maxSkippedListed+1 || !strings.Contains(got[0], "N40E008.hgt: it has 9 bytes") || got[maxSkippedListed] != "left out 3 more terrain files" {
		t.Errorf("got %q", got)
	}
	if err := addTerrain(t.Context(), &in, []string{dir}, true); err == nil {
		t.Error("terrain was taken for planar towers")
	}
}
