package accuracy

import (
	"bytes"
	"errors"
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// mostPlotted is how many pairs a plot shows, taken evenly.
const mostPlotted = 5000

// Plot draws predicted against measured, as "png" or "svg".
func (s *Score) Plot(format string) ([]byte, error) {
	if len(s.Pairs) == 0 {
		return nil, errors.New("no sample has both a predicted and a measured signal to plot")
	}
	var right, wrong plotter.XYs
	target := float64(s.Target)
	low, high := target, target
	for i := range min(len(s.Pairs), mostPlotted) {
		p := s.Pairs[int64(i)*int64(len(s.Pairs))/int64(min(len(s.Pairs), mostPlotted))]
		at := plotter.XY{X: float64(p.Measured), Y: float64(p.Predicted)}
		if low, high = min(low, at.X, at.Y), max(high, at.X, at.Y); at.X < target && at.Y >= target {
			wrong = append(wrong, at)
		} else {
			right = append(right, at)
		}
	}
	low, high = low-2, high+2
	p := plot.New()
	p.Title.Text = fmt.Sprintf("%d samples, RMSE %.1f dB", len(s.Pairs), s.RMSE())
	p.X.Label.Text, p.Y.Label.Text = fmt.Sprintf("measured, %s", s.Unit), fmt.Sprintf("predicted, %s", s.Unit)
	p.Legend.Top, p.Legend.Left = true, true
	dots := func(name string, at plotter.XYs, c color.NRGBA) {
		scatter := &plotter.Scatter{XYs: at, GlyphStyle: draw.GlyphStyle{Color: c, Radius: 2, Shape: draw.CircleGlyph{}}}
		p.Add(scatter)
		p.Legend.Add(name, scatter)
	}
	line := func(name string, dashes []vg.Length, at plotter.XYs) {
		l := &plotter.Line{XYs: at, LineStyle: draw.LineStyle{Color: color.Gray{Y: 70}, Width: 1, Dashes: dashes}}
		if p.Add(l); name != "" {
			p.Legend.Add(name, l)
		}
	}
	dots("sample", right, color.NRGBA{R: 11, G: 92, B: 173, A: 70})
	dots("predicted above the target, measured below", wrong, color.NRGBA{R: 209, G: 51, B: 15, A: 150})
	line("exact", nil, plotter.XYs{{X: low, Y: low}, {X: high, Y: high}})
	line("target", []vg.Length{4, 3}, plotter.XYs{{X: low, Y: target}, {X: high, Y: target}})
	line("", []vg.Length{4, 3}, plotter.XYs{{X: target, Y: low}, {X: target, Y: high}})
	canvas, err := p.WriterTo(16*vg.Centimeter, 16*vg.Centimeter, format)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err = canvas.WriteTo(&out)
	return out.Bytes(), err
}
