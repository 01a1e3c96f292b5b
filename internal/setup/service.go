// Package setup gathers what planning rests on: from the files that the
// settings name, and from a vehicle.
package setup

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/zones"
)

// Service reads the files that the settings name, and returns a service for them.
// Every error but the context's is about those files or settings.
func Service(ctx context.Context, p settings.Planning) (*planning.Service, error) {
	if p.Towers == "" && len(p.RadioMaps) == 0 {
		return nil, errors.New("no tower file: give one with --towers FILE, or a map with --radio-map FILE")
	}
	if len(p.Terrain) > 0 && p.MinClearance >= p.MaxHeight {
		return nil, fmt.Errorf("--min-clearance %g leaves no room below --max-height %g", p.MinClearance, p.MaxHeight)
	}
	in := planning.Inputs{Sources: planning.Sources{FenceFiles: slices.Concat(p.KeepIn, p.NoFly)}}
	disks, err := addTowers(ctx, &in, p)
	if err != nil {
		return nil, err
	}
	planar := disks != nil && disks.Surface() == geo.Flat
	if err := addFences(&in, p.KeepIn, planar, zones.ReadKeepIn); err != nil {
		return nil, err
	}
	if err := addFences(&in, p.NoFly, planar, zones.ReadNoFly); err != nil {
		return nil, err
	}
	if err := addTerrain(ctx, &in, p.Terrain, planar); err != nil {
		return nil, err
	}
	if err := addCoverage(ctx, &in, disks, p); err != nil {
		return nil, err
	}
	return planning.New(in, p.Settings), nil
}

func addFences(in *planning.Inputs, paths []string, planar bool, read func(path string, planar bool) (geofence.Airspace, finding.List, error)) error {
	for _, path := range paths {
		fence, found, err := read(path, planar)
		if err != nil {
			return err
		}
		in.Airspace, in.Findings = in.Airspace.And(fence), append(in.Findings, found...)
	}
	return nil
}
