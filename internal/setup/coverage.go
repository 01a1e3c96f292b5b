package setup

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/cellpath/cellpath/internal/cellmap"
	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/radiomap"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/towers"
)

// targetOf returns the signal target of the settings and its unit, or nil.
func targetOf(p settings.Planning) (*settings.Target, coverage.Unit) {
	switch {
	case p.RSRP != nil:
		return p.RSRP, coverage.RSRP
	case p.SNR != nil:
		return p.SNR, coverage.SNR
	case p.SINR != nil:
		return &settings.Target{Value: *p.SINR}, coverage.SINR
	}
	return nil, coverage.Metres
}

// addTowers reads the tower file, and returns its coverage in free space, or nil with no file.
func addTowers(ctx context.Context, in *planning.Inputs, p settings.Planning) (*coverage.Disks, error) {
	if p.SINR != nil && (p.SNR != nil || p.Radius != nil) {
		return nil, errors.New("--sinr stands alone or beside --rsrp, not beside --snr or --radius")
	}
	if p.Towers == "" {
		return nil, nil
	}
	p.TowerRules.Antennas = p.Tilt != nil || p.SINR != nil
	db, err := towers.Load(ctx, p.Towers, p.TowerRules)
	if err != nil {
		return nil, err
	}
	in.Sources.TowerFile, in.Sources.Towers, in.Sources.TowerFilter, in.Sources.PositionError = p.Towers, db.Summary(), p.TowerRules.Filters(), p.PositionError
	o := coverage.DiskOptions{Radius: p.Radius, Radio: p.Radio, PositionError: p.PositionError}
	if target, unit := targetOf(p); target != nil {
		o.Target, o.Radio.RSRP = new(coverage.Signal(target.Value)), unit == coverage.RSRP
	}
	disks, found, err := coverage.NewDisks(db, o)
	if len(p.RadioMaps) == 0 || !disks.FixedRadii() || o.Target == nil { // a map gives the target its use
		in.Findings = append(in.Findings, found...)
	}
	in.Findings = append(in.Findings, db.Summary().Findings(p.Towers)...)
	return disks, err
}

// addCoverage sets the towers' disks, or the field that the settings make of them.
func addCoverage(ctx context.Context, in *planning.Inputs, disks *coverage.Disks, p settings.Planning) (err error) {
	target, unit := targetOf(p)
	if len(p.RadioMaps) == 0 && disks.FixedRadii() {
		target, unit = nil, coverage.Metres
	}
	in.MaximizeTarget = target != nil && target.Max
	if len(p.RadioMaps) == 0 && in.Terrain == nil && p.Tilt == nil && p.SINR == nil && p.Combine <= 1 {
		in.Coverage = disks
		return nil
	}
	o := coverage.FieldOptions{Towers: disks, Unit: unit, Maximize: in.MaximizeTarget, Terrain: in.Terrain, Tilt: p.Tilt, Combine: p.Combine, Load: p.Load}
	if target != nil {
		o.Target = coverage.Signal(target.Value)
	}
	if unit != coverage.SINR {
		o.MinSINR = p.SINR
	}
	for _, m := range p.RadioMaps {
		opened, err := openRadioMap(ctx, in, m, o, p.Risk)
		if err != nil {
			return err
		}
		o.Maps = append(o.Maps, opened)
	}
	in.Coverage, err = coverage.NewField(o)
	return err
}

func openRadioMap(ctx context.Context, in *planning.Inputs, m settings.RadioMap, o coverage.FieldOptions, risk float64) (coverage.RadioMap, error) {
	switch _, err := os.Stat(m.Path); {
	case err != nil:
		return nil, err
	case o.Unit == coverage.Metres:
		return nil, errors.New("--radio-map needs a target in the map's unit: give --rsrp DBM, --snr DB or --sinr DB")
	case in.Sources.Towers.Planar:
		return nil, errors.New("--radio-map needs towers with latitudes and longitudes, but the tower file has x and y")
	case cellmap.Is(m.Path) && m.Heights != nil:
		return nil, fmt.Errorf("%s: a learned map knows its own heights, so leave out the @", m.Path)
	case cellmap.Is(m.Path) || strings.EqualFold(filepath.Ext(m.Path), ".cellmap"):
		learned, err := cellmap.ReadFile(m.Path)
		if err != nil {
			return nil, err
		}
		return learned.View(ctx, cellmap.ViewOptions{Name: filepath.Base(m.Path), Unit: o.Unit, MinSINR: o.MinSINR, Risk: risk, Terrain: o.Terrain})
	case m.Heights == nil:
		return nil, fmt.Errorf("%s: say between which heights above the ground the map holds, as in --radio-map %[1]s@30-120", m.Path)
	case o.MinSINR != nil:
		in.Findings = append(in.Findings, finding.NewUnchecked("sinr-unchecked", "SINR NOT checked on the imported map",
			"an imported map gives the RSRP alone, so --sinr is not checked where it decides"))
	}
	return radiomap.Open(m.Path, *m.Heights, o.Unit)
}
