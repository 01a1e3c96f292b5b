package setup

import (
	"context"
	"errors"
	"fmt"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/terrain"
)

// maxSkippedListed is how many unusable terrain files are named.
const maxSkippedListed = 5

func addTerrain(ctx context.Context, in *planning.Inputs, paths []string, planar bool) error {
	if len(paths) == 0 {
		return nil
	}
	if planar {
		return errors.New("--terrain needs towers with latitudes and longitudes, but the tower file has x and y")
	}
	model, err := terrain.Open(ctx, paths)
	if err != nil {
		return err
	}
	in.Terrain, in.Sources.TerrainPaths, in.Sources.Terrain = model, paths, model.Summary()
	for i, why := range model.Summary().Skipped {
		text := fmt.Sprintf("left out %v", why)
		if i >= maxSkippedListed {
			text = fmt.Sprintf("left out %d more terrain files", len(model.Summary().Skipped)-i)
		}
		if in.Findings = append(in.Findings, finding.NewAssumed("terrain-file-skipped", text).AsWarning()); i >= maxSkippedListed {
			break
		}
	}
	return nil
}
