// Package apirecord writes down the exported API of Go packages, and finds the
// incompatible changes between two such records with apidiff.
//
// A record is Go source that holds only declarations. Unlike the compiler's
// export data, it can be reviewed, names no file, and is read by every later Go.
package apirecord

import (
	"bytes"
	"context"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// Records holds the record of each package, by import path.
type Records map[string]string

// Compiled returns an importer for the named packages and all that they import,
// as the go command builds them from the working directory.
func Compiled(ctx context.Context, paths ...string) (types.Importer, error) {
	var stderr bytes.Buffer
	list := exec.CommandContext(ctx, "go", append([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, paths...)...)
	list.Stderr = &stderr
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w: %s", err, &stderr)
	}
	files := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		files[path] = file
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) }), nil
}

// Incompatible lists the changes from old to current that could break a caller.
// Packages that the records import, and do not hold, come from others.
func Incompatible(old, current Records, others types.Importer) ([]string, error) {
	before, after := newLoader(old, others), newLoader(current, others)
	var changes []string
	for _, path := range slices.Sorted(maps.Keys(old)) {
		if current[path] == "" {
			changes = append(changes, path+": removed")
			continue
		}
		was, err := before.Import(path)
		if err != nil {
			return nil, fmt.Errorf("the old record: %w", err)
		}
		is, err := after.Import(path)
		if err != nil {
			return nil, fmt.Errorf("the current record: %w", err)
		}
		for _, change := range apidiff.Changes(was, is).Changes {
			if !change.Compatible {
				changes = append(changes, was.Name()+": "+change.Message)
			}
		}
		changes = append(changes, lostImplementations(was, is)...)
	}
	return changes, nil
}

// lostImplementations covers a gap in apidiff, which asks whether a type still
// implements the package's interfaces, but not whether a pointer to it does.
func lostImplementations(was, is *types.Package) (changes []string) {
	implements := func(pkg *types.Package, typeName, interfaceName string) bool {
		t, i := pkg.Scope().Lookup(typeName), pkg.Scope().Lookup(interfaceName)
		_, isType := i.(*types.TypeName)
		return t != nil && isType && types.IsInterface(i.Type()) && types.AssignableTo(types.NewPointer(t.Type()), i.Type())
	}
	names := slices.DeleteFunc(was.Scope().Names(), func(name string) bool { return !token.IsExported(name) })
	for _, t := range names {
		for _, i := range names {
			if implements(was, t, i) && !implements(is, t, i) {
				changes = append(changes, fmt.Sprintf("%s: *%s: no longer implements %s", was.Name(), t, i))
			}
		}
	}
	return changes
}

// loader type-checks records, each once.
type loader struct {
	records Records
	others  types.Importer
	loaded  map[string]*types.Package
}

func newLoader(records Records, others types.Importer) loader {
	return loader{records, others, map[string]*types.Package{}}
}

func (l loader) Import(path string) (*types.Package, error) {
	source, recorded := l.records[path]
	if !recorded {
		return l.others.Import(path)
	}
	if pkg := l.loaded[path]; pkg != nil {
		return pkg, nil
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: l, IgnoreFuncBodies: true}
	l.loaded[path], err = config.Check(path, files, []*ast.File{file}, nil)
	return l.loaded[path], err
}
