package compat_test

import (
	"maps"
	"path"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/internal/testkit/apirecord"
)

const module = "github.com/cellpath/cellpath"

func TestThePublicPackagesStayCompatible(t *testing.T) {
	dependOnSources(t)
	released, current := apirecord.Records{}, apirecord.Records{}
	for _, name := range []string{"planner", "mission", "mavlink"} {
		released[module+"/"+name] = readRecord(t, "go/"+name+".txt")
	}
	paths := slices.Collect(maps.Keys(released))
	compiled, err := apirecord.Compiled(t.Context(), paths...)
	must(t, err)
	for _, p := range paths {
		pkg, err := compiled.Import(p)
		must(t, err)
		current[p], err = apirecord.Write(pkg)
		must(t, err)
		if *recording && released[p] == "" {
			released[p] = current[p]
		}
	}
	changes, err := apirecord.Incompatible(released, current, compiled)
	must(t, err)
	for _, change := range changes {
		t.Error(change)
	}
	for p, record := range current {
		writeRecord(t, "go/"+path.Base(p)+".txt", record)
	}
}
