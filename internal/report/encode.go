package report

import (
	"context"
	"fmt"
	"html/template"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
)

// Formats names the extensions that Encode knows, for messages.
const Formats = ".html, .png, .svg or .kml"

// Options adds to what a result says of itself.
type Options struct {
	Tiles Tiles
	// Origin goes at the head of the record: the mission file, the program, the date.
	Origin Facts
	// Here is shown when the result has no legs.
	Here geo.Position
}

// Knows reports whether a file's extension is that of a report.
func Knows(path string) bool {
	return slices.Contains([]string{".html", ".htm", ".png", ".svg", ".kml"}, strings.ToLower(filepath.Ext(path)))
}

// Encode returns a result in the format that a file's extension names.
func Encode(ctx context.Context, path string, r *planning.Result, o Options) ([]byte, error) {
	switch ext := strings.ToLower(filepath.Ext(path)); ext {
	case ".png", ".svg", ".kml":
		d, err := newDrawing(ctx, r, o.Here)
		if err != nil {
			return nil, err
		}
		if ext == ".kml" {
			return kml(r, d)
		}
		return picture(ctx, d, Headline(r), Summarize(r)[0].Text, ext == ".svg")
	case ".html", ".htm":
		scene, err := NewScene(ctx, r, o.Here)
		if err != nil {
			return nil, err
		}
		return scene.page(o)
	}
	return nil, fmt.Errorf("the extension must be %s", Formats)
}

func (s *Scene) page(o Options) ([]byte, error) {
	s.Record = append(slices.Clone(o.Origin), s.Record...)
	return Page{
		Title: "cellpath: " + s.Headline, Body: template.HTML(asset("page/report.html")),
		Script: asset("page/report.js"), Tiles: o.Tiles, Scene: s,
	}.Render()
}
