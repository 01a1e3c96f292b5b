package report

import (
	"bytes"
	"crypto/sha256"
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/internal/setup"
	"github.com/cellpath/cellpath/mission"
	"github.com/cellpath/cellpath/planner"
)

// markup is a name that would run, or end a script, if it were not kept as text.
const markup = `</script><img src=x onerror=window.ran=1>&amp;]]>`

// The fixture lies across the antimeridian.
var fixturePlane = geo.NewPlane(geo.Position{Lat: -17, Lon: 179.98})

func at(x, y float64) geo.Position { return fixturePlane.Position(planner.Point{X: x, Y: y}).Round() }

// towerFile has coverage from (0,0) to (4000,0) only by way of the north.
func towerFile() string {
	csv := "lat,lon,name\n"
	for _, p := range [][2]float64{{0, 0}, {500, 1500}, {2000, 2000}, {3500, 1500}, {4000, 0}} {
		csv += fmt.Sprintf("%v,%s\n", at(p[0], p[1]), markup)
	}
	return csv
}

func service(t *testing.T, csv string, snr float64, changes ...func(*settings.Planning)) *planning.Service {
	t.Helper()
	p := settings.Defaults().Planning
	p.Towers, p.SNR = filepath.Join(t.TempDir(), "towers.csv"), &settings.Target{Value: snr}
	for _, change := range changes {
		change(&p)
	}
	if err := os.WriteFile(p.Towers, []byte(csv), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := setup.Service(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// rerouted is a mission bent round the hole and a keep-out zone, inside a fence.
func rerouted(t *testing.T) *planning.Result {
	t.Helper()
	m := mission.New([]geo.Position{at(0, 0), at(4000, 0)}, 90, 10)
	m.Fence.KeepOut = []mission.Zone{{Name: markup, Center: at(2000, 1200), Radius: 300}}
	m.Fence.KeepIn = [][]mission.Zone{{{Outer: []geo.Position{at(-400, -500), at(4400, -500), at(4400, 2300), at(-400, 2300)}}}}
	r, err := service(t, towerFile(), 20).Reroute(t.Context(), m, planning.Conditions{})
	if err != nil || !r.Feasible {
		t.Fatal(err, r)
	}
	return r
}

func route(t *testing.T, s *planning.Service, from, to geo.Position) *planning.Result {
	t.Helper()
	r, err := s.Route(t.Context(), from, to, planning.Conditions{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func blocked(t *testing.T) *planning.Result {
	t.Helper()
	return route(t, service(t, towerFile(), 22.5), at(0, 0), at(4000, 0))
}

func encode(t *testing.T, name string, r *planning.Result, o Options) []byte {
	t.Helper()
	data, err := Encode(t.Context(), name, r, o)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestTheSceneHasEveryLayerInOnePiece(t *testing.T) {
	r := rerouted(t)
	s, err := NewScene(t.Context(), r, geo.Position{})
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, l := range s.Layers {
		names = append(names, l.Name)
	}
	want := "Covered area, Tower, Keep-in fence, Keep-out zone, Original route, Not covered or not allowed, Covered route, Handover, Pilot's waypoint"
	if got := strings.Join(names, ", "); got != want || len(s.Towers) != 5 {
		t.Errorf("%d towers, and %s", len(s.Towers), got)
	}
	if slices.ContainsFunc(s.Focus, func(p point) bool { return math.Abs(p[1]-s.Focus[0][1]) > 0.1 }) {
		t.Errorf("torn at the antimeridian: %v", s.Focus)
	}
	lowest := func(samples []Sample) float64 {
		return *slices.MinFunc(samples, func(a, b Sample) int { return int(100 * (*a.Value - *b.Value)) }).Value
	}
	if p := s.Profile; p.Threshold != 20 || lowest(p.Route) < 20 || lowest(p.Original) > 15 || math.Abs(p.Route[len(p.Route)-1].Metres-r.Flight.Length) > 0.1 {
		t.Errorf("the route falls to %v dB and the original to %v", lowest(p.Route), lowest(p.Original))
	}
	if hash := fmt.Sprintf("%x", sha256.Sum256([]byte(towerFile()))); !slices.Contains(s.Record, Fact{"SHA-256", hash}) {
		t.Errorf("the record lacks the tower file's hash: %v", s.Record)
	}
}

func TestPicturesShowTheRouteOrTheGap(t *testing.T) {
	routeBlue, gapMagenta := parseColor("#0b5cad", 1), parseColor("#b5007d", 1)
	planar := route(t, service(t, "x,y\n0,0\n1200,1000\n2400,0\n", 20), geo.Position{}, geo.Position{Lon: 2400})
	for name, c := range map[string]struct {
		result     *planning.Result
		has, lacks color.NRGBA
	}{"rerouted": {rerouted(t), routeBlue, gapMagenta}, "blocked": {blocked(t), gapMagenta, routeBlue}, "planar": {planar, routeBlue, gapMagenta}} {
		image, err := png.Decode(bytes.NewReader(encode(t, "map.PNG", c.result, Options{})))
		if err != nil {
			t.Fatal(err)
		}
		pixels := map[color.Color]int{}
		for y := 2 * headerHeight; y < image.Bounds().Dy()-140; y += 2 { // the map, without its legend
			for x := 0; x < image.Bounds().Dx(); x += 2 {
				pixels[color.NRGBAModel.Convert(image.At(x, y))]++
			}
		}
		if pixels[c.has] < 20 || pixels[c.lacks] > 0 || pixels[parseColor("#c4e5cf", 1)] < 10_000 {
			t.Errorf("%s: %d pixels of what it should show, and %d of what it should not", name, pixels[c.has], pixels[c.lacks])
		}
	}
	if _, err := Encode(t.Context(), "map.kml", planar, Options{}); err == nil {
		t.Error("planar towers were put on the globe")
	}
}

// texts returns the text of each kind of element, and fails on broken XML.
func texts(t *testing.T, data []byte) map[string][]string {
	t.Helper()
	found, decoder, element := map[string][]string{}, xml.NewDecoder(bytes.NewReader(data)), ""
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			element = token.Name.Local
		case xml.CharData:
			found[element] = append(found[element], string(token))
		}
	}
}

func TestSVGAndKMLAreWellFormedAndNamesStayText(t *testing.T) {
	r := rerouted(t)
	if got := texts(t, encode(t, "map.svg", r, Options{}))["text"]; !slices.Contains(got, Headline(r)) || !slices.Contains(got, "Covered route") {
		t.Errorf("the SVG says %q", got)
	}
	got := texts(t, encode(t, "map.kml", r, Options{}))
	if !slices.Contains(got["name"], markup) || !slices.Contains(got["name"], "Keep-out zone") || got["img"] != nil {
		t.Errorf("the KML names %q", got["name"])
	}
	if end := at(4000, 0); !strings.Contains(strings.Join(got["coordinates"], " "), fmt.Sprintf("%.7f,%.7f", end.Lon, end.Lat)) {
		t.Error("the KML lacks the destination as LON,LAT")
	}
}

func TestNumbersAsText(t *testing.T) {
	for got, want := range map[string]string{
		Length(27485.4): "27,485 m", Length(-123456): "-123,456 m", Length(0.256): "0.26 m", Length(0): "0 m",
		Count(1, "leg"): "1 leg", Count(1200, "leg"): "1,200 legs",
		flightTime(59.6): "1 min 0 s", flightTime(3900): "1 h 5 min", signalText(coverage.Signal(math.Inf(-1)), "dB"): "none",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
