// Package planning is the service that the command line and the daemon share.
// It turns towers and settings into disks, has the planner find a path in a
// local plane, and lets the verifier judge the result on the ground.
package planning

import (
	"context"
	"errors"
	"fmt"
	"slices"

	findings "github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/radio"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/towers"
	"github.com/cellpath/cellpath/internal/zones"
	"github.com/cellpath/cellpath/mission"
)

// InputError is a request that cannot be taken as it stands.
type InputError struct{ error }

// Unwrap returns the cause.
func (e InputError) Unwrap() error { return e.error }

func inputError(text string) error { return InputError{errors.New(text)} }

// Service answers requests against one tower file and one set of settings. It
// keeps nothing between requests, and is safe for concurrent use.
type Service struct {
	settings settings.Planning
	towers   *towers.DB
	ground   surface
	// model and target are nil when radii are given and not derived.
	model  *radio.Model
	target *settings.Target
	fence  mission.Fence
	// warnings and notes go into every result.
	warnings, notes []string
}

// New reads the tower and fence files that the settings name. Every error but
// the context's is about those files or settings.
func New(ctx context.Context, p settings.Planning) (*Service, error) {
	if p.Towers == "" {
		return nil, errors.New("no tower file: give one with --towers FILE")
	}
	db, err := towers.Load(ctx, p.Towers, p.TowerRules)
	if err != nil {
		return nil, err
	}
	s := &Service{settings: p, towers: db, ground: globe{}}
	if db.Planar() {
		s.ground = flat{}
	}
	if err := s.chooseModel(); err != nil {
		return nil, err
	}
	if err := s.readFences(p.KeepIn, zones.ReadKeepIn); err != nil {
		return nil, err
	}
	if err := s.readFences(p.NoFly, zones.ReadNoFly); err != nil {
		return nil, err
	}
	for _, skip := range db.Summary().Skips {
		s.warnings = append(s.warnings, fmt.Sprintf("%s: skipped %v", p.Towers, skip))
	}
	for _, warning := range db.Summary().Warnings {
		s.warnings = append(s.warnings, p.Towers+": "+warning)
	}
	return s, nil
}

func (s *Service) chooseModel() (err error) {
	p := s.settings
	some := slices.ContainsFunc(s.towers.Kinds(), hasOwnRadius)
	all := !slices.ContainsFunc(s.towers.Kinds(), func(c towers.Cell) bool { return !hasOwnRadius(c) })
	target := p.SNR
	if p.RSRP != nil {
		target, p.Radio.RSRP = p.RSRP, true
	}
	switch given := target != nil || p.Radius != nil; {
	case !given && !some:
		return errors.New("say how far coverage reaches: give --radius M, --snr DB or --rsrp DBM, or a tower file with a radius column")
	case !given && !all:
		s.warnings = append(s.warnings, "towers with no radius in the file give no coverage; --radius or --snr would give them one")
	case given && all:
		s.warnings = append(s.warnings, "every tower has its own radius in the file, so --radius, --snr and --rsrp have no effect")
	case target != nil:
		s.target = target
		s.model, err = radio.New(p.Radio)
	}
	return err
}

func (s *Service) readFences(paths []string, read func(path string, planar bool) (mission.Fence, findings.List, error)) error {
	for _, path := range paths {
		fence, notes, err := read(path, s.towers.Planar())
		if err != nil {
			return err
		}
		s.fence, s.notes = s.fence.And(fence), append(s.notes, notes.Notes()...)
	}
	return nil
}

// Settings returns the settings that the service was made with.
func (s *Service) Settings() settings.Planning { return s.settings }

// Towers says how the tower file was read.
func (s *Service) Towers() towers.Summary { return s.towers.Summary() }

// Planar reports whether positions are x and y in metres, held in Lon and Lat.
func (s *Service) Planar() bool { return s.towers.Planar() }

// Position reads a pair as it is typed: LAT,LON, or X,Y with planar towers.
func (s *Service) Position(p settings.Pair) geo.Position {
	if s.Planar() {
		return geo.Position{Lon: p[0], Lat: p[1]}
	}
	return p.Position()
}

// Pair is the inverse of Position.
func (s *Service) Pair(p geo.Position) settings.Pair {
	if s.Planar() {
		return settings.Pair{p.Lon, p.Lat}
	}
	return settings.Pair{p.Lat, p.Lon}
}
