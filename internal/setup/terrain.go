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
	in.Terrain, in.Sources.TerrainPaths = model, paths
	skip := func(what string) {
		in.Findings = append(in.Findings, finding.NewAssumed("terrain-file-skipped", "left out "+what).AsWarning())
	}
	skipped := model.Summary().Skipped
	for _, why := range skipped[:min(len(skipped), maxSkippedListed)] {
		skip(why.Error())
	}
	if more := len(skipped) - maxSkippedListed; more > 0 {
		skip(fmt.Sprintf("%d more terrain files", more))
	}
	return nil
}
