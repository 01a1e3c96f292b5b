// Package setup gathers what planning rests on: from the files that the
// settings name, and from a vehicle.
package setup

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/towers"
	"github.com/cellpath/cellpath/internal/zones"
)

// Service reads the files that the settings name, and returns a service for them.
// Every error but the context's is about those files or settings.
func Service(ctx context.Context, p settings.Planning) (*planning.Service, error) {
	if p.Towers == "" {
		return nil, errors.New("no tower file: give one with --towers FILE")
	}
	if len(p.Terrain) > 0 && p.MinClearance >= p.MaxHeight {
		return nil, fmt.Errorf("--min-clearance %g leaves no room below --max-height %g", p.MinClearance, p.MaxHeight)
	}
	db, err := towers.Load(ctx, p.Towers, p.TowerRules)
	if err != nil {
		return nil, err
	}
	in := planning.Inputs{Sources: planning.Sources{
		TowerFile: p.Towers, Towers: db.Summary(), PositionError: p.PositionError, FenceFiles: slices.Concat(p.KeepIn, p.NoFly),
		TowerFilter: p.TowerRules.Filters(),
	}}
	if err := addCoverage(&in, db, p); err != nil {
		return nil, err
	}
	if err := addFences(&in, p.KeepIn, db.Planar(), zones.ReadKeepIn); err != nil {
		return nil, err
	}
	if err := addFences(&in, p.NoFly, db.Planar(), zones.ReadNoFly); err != nil {
		return nil, err
	}
	if err := addTerrain(ctx, &in, p.Terrain, db.Planar()); err != nil {
		return nil, err
	}
	in.Findings = append(in.Findings, db.Summary().Findings(p.Towers)...)
	return planning.New(in, p.Settings), nil
}

func addCoverage(in *planning.Inputs, db *towers.DB, p settings.Planning) error {
	o := coverage.DiskOptions{Radius: p.Radius, Radio: p.Radio, PositionError: p.PositionError}
	target := p.SNR
	if p.RSRP != nil {
		target, o.Radio.RSRP = p.RSRP, true
	}
	if target != nil {
		o.Target = new(coverage.Signal(target.Value))
	}
	disks, found, err := coverage.NewDisks(db, o)
	if err != nil {
		return err
	}
	in.Coverage, in.Findings = disks, append(in.Findings, found...)
	in.MaximizeTarget = target != nil && target.Max && !disks.FixedRadii()
	return nil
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
