package cellmap

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/signal"
	"github.com/cellpath/cellpath/planner"
)

var plane = geo.NewPlane(geo.Position{Lat: 47.4, Lon: 8.5})

func at(x, y float64) geo.Position { return plane.Position(planner.Point{X: x, Y: y}) }

// truth is the signal of a made-up site. NaN is no service.
type truth func(x, y, height float64) float64

func rolling(x, y, height float64) float64 {
	return -85 + 6*math.Sin(x/170)*math.Cos(y/130) - height/40
}

// survey flies four lines of 600 m, 100 m apart, with noise and a shift of the whole flight.
func survey(seed uint64, height float64, site truth) *signal.Flight {
	rng := rand.New(rand.NewPCG(16, seed))
	f, shift := &signal.Flight{Name: "survey", Takeoff: at(0, 0)}, rng.NormFloat64()
	for y := 0.0; y <= 300; y += 100 {
		for x := 0.0; x <= 600; x += 6 {
			level := site(x, y, height) + shift + 1.5*rng.NormFloat64()
			f.Samples = append(f.Samples, signal.Sample{
				Position: at(x, y), Altitude: float32(height), RSRP: float32(level), SINR: float32(level + 90), NoService: math.IsNaN(level),
			})
		}
	}
	return f
}

func learned(tb testing.TB, flights ...*signal.Flight) *Map {
	tb.Helper()
	var m Map
	for _, f := range flights {
		m.Add(f)
	}
	if err := m.Learn(tb.Context(), nil); err != nil {
		tb.Fatal(err)
	}
	return &m
}

func viewOf(t *testing.T, m *Map, risk float64) *View {
	t.Helper()
	v, err := m.View(t.Context(), ViewOptions{Unit: coverage.RSRP, Risk: risk})
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func reading(v *View, x, y, height float64) coverage.Reading { return v.read(keyOf(at(x, y), height)) }

func TestANewFlightKeepsToTheBoundWithTheRiskAskedFor(t *testing.T) {
	m := learned(t, survey(1, 60, rolling))
	for _, risk := range []float64{0.01, 0.2} {
		v := viewOf(t, m, risk)
		var n, below, squares, slack float64
		for seed := range uint64(10) {
			for _, s := range survey(10+seed, 60, rolling).Samples {
				r, _ := v.Read(s.Position, 60)
				miss := float64(s.RSRP) - float64(r.Signal)
				if n, squares, slack = n+1, squares+miss*miss, slack+float64(r.Signal-r.Bound); coverage.Signal(s.RSRP) < r.Bound {
					below++
				}
			}
		}
		if rmse := math.Sqrt(squares / n); !(rmse < 2.5) || below/n > 1.5*risk || slack/n > 8 {
			t.Errorf("risk %v: RMSE %.2f dB, %.1f %% below a bound that is %.1f dB down", risk, rmse, 100*below/n, slack/n)
		}
	}
}

func TestUnflownGroundAndHeightsAreUnknown(t *testing.T) {
	v := viewOf(t, learned(t, survey(1, 30, rolling), survey(2, 80, rolling), survey(3, 400, rolling), survey(4, 500, rolling)), 0.01)
	for _, c := range []struct {
		y, height float64
		known     bool
	}{{150, 30, true}, {150, 55, true}, {150, 90, true}, {150, 110, false}, {150, 250, false}, {150, 450, true}, {150, 530, false}, {390, 30, true}, {450, 30, false}} {
		if r := reading(v, 300, c.y, c.height); r.Source == coverage.Measured != c.known {
			t.Errorf("%+v: %+v", c, r)
		}
		p := at(300, c.y)
		if _, complete, _ := v.Least([4]geo.Position{p, p, p, p}, coverage.Heights{Low: c.height, High: c.height}); complete != c.known {
			t.Errorf("%+v: complete is %v", c, complete)
		}
	}
}

func TestNoServiceMakesAHoleThatAnEarlierFlightDoesNotFill(t *testing.T) {
	holed := func(x, y, height float64) float64 {
		if math.Hypot(x-300, y-150) < 100 {
			return math.NaN()
		}
		return rolling(x, y, height)
	}
	v := viewOf(t, learned(t, survey(1, 60, rolling), survey(2, 60, holed)), 0.01)
	for _, y := range []float64{100, 130, 200} {
		if r := reading(v, 300, y, 60); r.Source != coverage.Measured || !math.IsInf(float64(r.Bound), -1) {
			t.Errorf("at y = %v: %+v", y, r)
		}
	}
	if r := reading(v, 50, 0, 60); !(r.Bound > -100) {
		t.Errorf("far from the hole: %+v", r)
	}
}

func TestWhereFlightsContradictEachOtherTheWorsePrevails(t *testing.T) {
	weakened := func(x, y, height float64) float64 {
		if x > 300 {
			return rolling(x, y, height) - 25
		}
		return rolling(x, y, height)
	}
	v := viewOf(t, learned(t, survey(1, 60, rolling), survey(2, 60, rolling), survey(3, 60, rolling), survey(4, 60, weakened)), 0.01)
	for _, x := range []float64{100, 500} {
		if r, want := reading(v, x, 100, 60), weakened(x, 100, 60); math.Abs(float64(r.Signal)-want) > 3 {
			t.Errorf("at x = %v: %.1f dBm, want %.1f", x, r.Signal, want)
		}
	}
}
