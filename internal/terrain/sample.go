package terrain

import (
	"fmt"
	"math"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/planner"
)

const (
	// sampleReach is the side, in metres, of the squares in which a lattice is sampled.
	sampleReach = 8000
	// sampleTolerance is how far a sample may be from its place, as a share of the lattice's spacing.
	sampleTolerance = 1e-3
)

// Sample fills dst with the heights on a lattice of a plane: cols points a row,
// spacing metres apart, row by row from origin northwards. Unknown ground is NaN.
func (m *Model) Sample(plane geo.Projection, origin planner.Point, spacing float64, cols, rows int, dst []float32) error {
	if !(spacing > 0) || cols < 0 || rows < 0 || len(dst) < cols*rows {
		return fmt.Errorf("terrain: a lattice of %d by %d points, %g m apart, does not fit %d heights", cols, rows, spacing, len(dst))
	}
	side := int(max(16, min(256, sampleReach/spacing)))
	for top := 0; top < rows; top += side {
		for left := 0; left < cols; left += side {
			corner := planner.Point{X: origin.X + float64(left)*spacing, Y: origin.Y + float64(top)*spacing}
			if err := m.sampleSquare(plane, corner, spacing, min(side, cols-left), min(side, rows-top), dst[top*cols+left:], cols); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *Model) sampleSquare(plane geo.Projection, origin planner.Point, spacing float64, cols, rows int, dst []float32, stride int) error {
	halfX, halfY := float64(cols-1)*spacing/2, float64(rows-1)*spacing/2
	views := m.views(plane, planner.Point{X: origin.X + halfX, Y: origin.Y + halfY}, max(halfX, halfY), sampleTolerance*spacing)
	for j := range rows {
		row, y := dst[j*stride:][:cols], origin.Y+float64(j)*spacing
		for i := range row {
			p, height := planner.Point{X: origin.X + float64(i)*spacing, Y: y}, math.NaN()
			for k := 0; k < len(views) && math.IsNaN(height); k++ {
				height = views[k].height(views[k].locate(p))
			}
			row[i] = float32(height)
		}
	}
	return firstError(views)
}

func firstError(views []view) error {
	for i := range views {
		if views[i].err != nil {
			return views[i].err
		}
	}
	return nil
}
