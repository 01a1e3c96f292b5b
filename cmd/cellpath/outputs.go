package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/atomicfile"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

// outputKind is a family of files that a command can write.
type outputKind struct {
	formats string
	matches func(path string) bool
}

var missionOutput = outputKind{missionFormats, isMissionFile}

const missionFormats = ".plan (QGroundControl), .waypoints or .txt (QGC WPL 110), or .geojson"

func isMissionFile(path string) bool {
	_, ok := mission.FormatOf(path)
	return ok
}

// checkOutputs refuses, before any work, a file that could not be written or
// that would overwrite an input. The pilot's mission is never written over.
func checkOutputs(s settings.Settings, kinds ...outputKind) error {
	inputs := slices.Concat([]string{s.Mission, s.Planning.Towers, s.File}, s.Planning.KeepIn, s.Planning.NoFly)
	for _, path := range s.Out {
		if !slices.ContainsFunc(kinds, func(k outputKind) bool { return k.matches(path) }) {
			var formats []string
			for _, kind := range kinds {
				formats = append(formats, kind.formats)
			}
			return badInput(fmt.Errorf("--out %s: the extension must be %s", path, strings.Join(formats, "; or ")))
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, path) }) {
			return badInput(fmt.Errorf("--out %s would overwrite an input: choose another name", path))
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// writeOutputs writes a result to each file that can show it, and lists those.
func (a *app) writeOutputs(_ context.Context, paths []string, result *planning.Result) (written []string, err error) {
	for _, path := range paths {
		if !result.Feasible {
			a.tell("note", path+" is not written, as there is no route")
			continue
		}
		if err := a.writeMission(path, result.Mission); err != nil {
			return written, err
		}
		written = append(written, path)
	}
	return written, nil
}

func (a *app) writeMission(path string, m *mission.Mission) error {
	format, _ := mission.FormatOf(path)
	data, err := m.Encode(format)
	if err != nil {
		return badInput(fmt.Errorf("%s: %w", path, err))
	}
	return atomicfile.Write(path, data)
}
