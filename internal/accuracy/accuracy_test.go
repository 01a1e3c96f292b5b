package accuracy

import (
	"bytes"
	"math"
	"testing"

	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/signal"
)

// ramp is a model whose RSRP is the longitude, and which knows only the northern hemisphere.
type ramp struct{ coverage.Map }

func (ramp) Describe(coverage.Heights) coverage.Description {
	return coverage.Description{Unit: coverage.RSRP, Target: -100}
}

func (ramp) Read(p geo.Position, _ float64) (coverage.Reading, error) {
	if p.Lat < 0 {
		return coverage.UnknownReading(), nil
	}
	return coverage.Reading{Covered: p.Lon >= -100, Signal: coverage.Signal(p.Lon), Source: coverage.Modelled}, nil
}

func TestAModelThatIsFourDecibelsTooHopeful(t *testing.T) {
	nan := float32(math.NaN())
	f := &signal.Flight{Samples: []signal.Sample{
		{Position: geo.Position{Lon: -80}, RSRP: nan, NoService: true}, {Position: geo.Position{Lat: -1}, RSRP: -70}, {RSRP: nan},
	}}
	for predicted := -119; predicted <= -80; predicted++ {
		f.Samples = append(f.Samples, signal.Sample{Position: geo.Position{Lon: float64(predicted)}, RSRP: float32(predicted - 4)})
	}
	s, err := Of(t.Context(), ramp{}, nil, f)
	if err != nil {
		t.Fatal(err)
	}
	if s.Samples != 42 || s.Unknown != 1 || s.NoService != 1 || s.FalseShare() != 5.0/22 || s.Recall() != 17.0/18 || s.RMSE() != 4 {
		t.Errorf("%+v", s)
	}
	if fit := s.Fit(0.01); *fit != (Fit{Offset: -4}) {
		t.Errorf("%+v", fit)
	}
	if picture, err := s.Plot("svg"); err != nil || !bytes.Contains(picture, []byte("RMSE 4.0 dB")) {
		t.Errorf("the plot lacks its title: %v", err)
	}
}
