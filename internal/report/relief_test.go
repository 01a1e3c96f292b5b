package report

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/terrain"
	"github.com/cellpath/cellpath/planner"
)

func TestThePagesReliefLiesWhereTheGroundDoes(t *testing.T) {
	o := scene(t, checked(t, overHills(t), 90, at(4000, 0))).Overlays[1]
	data, _ := base64.StdEncoding.DecodeString(strings.TrimPrefix(o.Image, "data:image/png;base64,"))
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	// A web map stretches the image evenly between its bounds, in Mercator.
	north := func(lat float64) float64 { return math.Log(math.Tan(math.Pi/4 + lat*math.Pi/360)) }
	tone := func(p geo.Position) uint8 {
		x := math.Mod(p.Lon-o.Bounds[0][1]+720, 360) / (o.Bounds[1][1] - o.Bounds[0][1])
		y := (north(o.Bounds[1][0]) - north(p.Lat)) / (north(o.Bounds[1][0]) - north(o.Bounds[0][0]))
		return img.(*image.Paletted).ColorIndexAt(int(x*float64(img.Bounds().Dx())), int(y*float64(img.Bounds().Dy())))
	}
	lit, shaded, level, void := tone(at(1975, 25)), tone(at(2025, -25)), tone(at(4000, 2000)), tone(at(0, 2000))
	if lit <= levelGround || lit >= hatchLine || shaded >= levelGround || level != levelGround || void < hatchLine {
		t.Errorf("north-west of the top %d, south-east %d, on the level %d, in the void %d", lit, shaded, level, void)
	}
	if len(o.Key) != 2 || o.Key[1].Name != "Ground unknown" {
		t.Errorf("the key is %v", o.Key)
	}
}

func TestPicturesShowRelief(t *testing.T) {
	r := checked(t, overHills(t), 90, at(4000, 0))
	img, err := png.Decode(bytes.NewReader(encode(t, "map.png", r, Options{})))
	if err != nil {
		t.Fatal(err)
	}
	// The hill's top is in the middle of the map.
	grey := func(dx, dy int) uint8 {
		return color.GrayModel.Convert(img.At(pictureWidth+dx, (img.Bounds().Dy()+2*headerHeight-2*(2*legendRow+padding))/2+dy)).(color.Gray).Y
	}
	if lit, shaded := grey(-25, -45), grey(25, 45); lit < shaded+30 {
		t.Errorf("the lit side is %d, and the shaded side %d", lit, shaded)
	}
	if svg := encode(t, "map.svg", r, Options{}); !bytes.Contains(svg, []byte("<image")) || !slices.Contains(texts(t, svg)["text"], "Relief") {
		t.Error("the SVG has no relief")
	}
}

func TestOverFineFilesOnlyABandIsShaded(t *testing.T) {
	const side, step = 500, 1e-5 // about a metre
	ground := terrain.FromGrid("fine", geo.Position{}, step, step, side, make([]float32, side*side))
	r := newRelief(ground, line{{Lat: 0.002, Lon: 0.002}, {Lat: 0.002, Lon: 0.2}})
	p, err := r.paint(t.Context(), newLattice(geo.NewPlane(geo.Position{}), planner.Point{}, planner.Point{X: 10_000, Y: 10_000}, 40, maxPixels))
	if err != nil || len(p.notes) != 1 || !strings.Contains(p.notes[0], "only within 800 m") {
		t.Fatal(err, p.notes)
	}
	if img := p.image.(*image.Paletted); img.ColorIndexAt(400, 250) < hatchLine || img.ColorIndexAt(400, 100) != levelGround {
		t.Error("unknown ground near the route must be hatched, and ground that was left out must not")
	}
}
