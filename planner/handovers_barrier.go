package planner

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// barrier is an interior-point method for PlaceHandovers, a cone program. For a
// falling weight μ it minimises, by Newton's method,
//
//	Σ over legs (t − μ log t) − μ Σ over disks log depth,  t = μ + √(μ² + |leg|²),
//
// which is the usual barrier with each leg's bound t solved for. A point is
// coupled only to its neighbours, so the Hessian is banded.
type barrier struct {
	lenses []lens // the first and last are the ends, which do not move
	mu     float64
	// One for each lens, in its own frame.
	points, step, trial, gradient []Point

	hessian  *mat.SymBandDense
	factor   blas64.TriangularBand
	rhs, sol *mat.VecDense
}

func newBarrier(lenses []lens) *barrier {
	n, size := len(lenses), 2*(len(lenses)-2)
	b := &barrier{
		lenses: lenses,
		points: make([]Point, n), step: make([]Point, n), trial: make([]Point, n), gradient: make([]Point, n),
		hessian: mat.NewSymBandDense(size, min(3, size-1), nil),
		rhs:     mat.NewVecDense(size, nil), sol: mat.NewVecDense(size, nil),
	}
	for i := 1; i < n-1; i++ {
		b.points[i] = lenses[i].middle()
		b.mu = max(b.mu, lenses[i].half/10, soughtGap)
	}
	return b
}

func (b *barrier) solve(ctx context.Context) (gap float64, err error) {
	const maxSteps = 1000
	var length, bound float64
	for range maxSteps {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		decrement, ok := b.newtonStep()
		if !ok {
			break
		}
		var dual float64
		if length, dual = b.bounds(); dual > bound {
			bound = dual
		}
		if length-bound <= soughtGap {
			break
		}
		b.advance(decrement)
		if decrement < 1 {
			b.mu = max(b.mu/8, soughtGap/float64(16*len(b.lenses)))
		}
	}
	if length, _ = b.bounds(); !(length-bound <= promisedGap) {
		return 0, fmt.Errorf("the handover points could be placed only to within %.2g m of the optimum", length-bound)
	}
	return max(0, length-bound), nil
}

// across returns how leg i changes when its ends move by the given local vectors.
func (b *barrier) across(i int, moves []Point) Point {
	return b.lenses[i+1].world(moves[i+1]).sub(b.lenses[i].world(moves[i]))
}

// smoothLeg is a leg's term of the objective.
type smoothLeg struct {
	vector  Point
	t, root float64
}

func (b *barrier) leg(i int, points []Point) smoothLeg {
	v := b.lenses[i+1].origin.sub(b.lenses[i].origin).add(b.across(i, points))
	root := math.Sqrt(b.mu*b.mu + v.dot(v))
	return smoothLeg{v, b.mu + root, root}
}

func (s smoothLeg) gradient() Point { return s.vector.scale(1 / s.t) }

// curve multiplies a vector by the term's Hessian.
func (s smoothLeg) curve(v Point) Point {
	return v.sub(s.vector.scale(s.vector.dot(v) / (s.t * s.root))).scale(1 / s.t)
}

// slopeAt sets gradient for the given points, if they are inside their lenses.
func (b *barrier) slopeAt(points []Point) (inside bool) {
	pull := b.leg(0, points).gradient()
	for i := 1; i < len(points)-1; i++ {
		l, p, next := &b.lenses[i], points[i], b.leg(i, points).gradient()
		g := l.local(pull.sub(next))
		for disk, center := range l.centers {
			depth := l.depth(disk, p)
			if !(depth > 0) {
				return false
			}
			g = g.add(Point{p.X - center, p.Y}.scale(2 * b.mu / depth))
		}
		b.gradient[i], pull = g, next
	}
	return true
}

// fillHessian raises the diagonal by the given fraction, against rounding.
func (b *barrier) fillHessian(damping float64) {
	b.hessian.Zero()
	before := b.leg(0, b.points)
	for i := 1; i < len(b.points)-1; i++ {
		l, p, after, row := &b.lenses[i], b.points[i], b.leg(i, b.points), 2*(i-1)
		for k, unit := range [2]Point{{1, 0}, {0, 1}} {
			v := l.world(unit)
			own := l.local(before.curve(v).add(after.curve(v)))
			for disk, center := range l.centers {
				depth, out := l.depth(disk, p), Point{p.X - center, p.Y}
				own = own.add(unit.add(out.scale(2 * out.dot(unit) / depth)).scale(2 * b.mu / depth))
			}
			b.hessian.SetSymBand(row+k, row+k, own.dot(unit)*(1+damping))
			if k == 0 {
				b.hessian.SetSymBand(row, row+1, own.Y)
			}
			if i < len(b.points)-2 {
				coupling := b.lenses[i+1].local(after.curve(v))
				b.hessian.SetSymBand(row+k, row+2, -coupling.X)
				b.hessian.SetSymBand(row+k, row+3, -coupling.Y)
			}
		}
		before = after
	}
}

// newtonStep sets step and returns the square of the Newton decrement.
func (b *barrier) newtonStep() (decrement float64, ok bool) {
	b.slopeAt(b.points)
	for damping := 1e-15; damping < 1 && !ok; damping *= 100 {
		b.fillHessian(damping)
		b.factor, ok = lapack64.Pbtrf(b.hessian.RawSymBand()) // Cholesky, in place
	}
	if !ok {
		return 0, false
	}
	inner := b.gradient[1 : len(b.gradient)-1]
	for i, g := range inner {
		b.rhs.SetVec(2*i, -g.X)
		b.rhs.SetVec(2*i+1, -g.Y)
	}
	b.sol.CopyVec(b.rhs)
	lapack64.Pbtrs(b.factor, blas64.General{Rows: b.sol.Len(), Cols: 1, Stride: 1, Data: b.sol.RawVector().Data})
	for i := range inner {
		b.step[i+1] = Point{b.sol.AtVec(2 * i), b.sol.AtVec(2*i + 1)}
	}
	return mat.Dot(b.sol, b.rhs) / b.mu, true
}

// advance takes the longest step, by halves, that stays inside and still leads
// downhill. Up to the damped Newton step, a self-concordant function surely falls.
func (b *barrier) advance(decrement float64) {
	safe := 1 / (1 + math.Sqrt(decrement))
	for size := 1.0; size > 1e-12; size /= 2 {
		for i, p := range b.points {
			b.trial[i] = p.add(b.step[i].scale(size))
		}
		if !b.slopeAt(b.trial) {
			continue
		}
		var slope float64
		for i, g := range b.gradient {
			slope += g.dot(b.step[i])
		}
		if slope <= 0 || size <= safe || decrement < 0.1 {
			b.points, b.trial = b.trial, b.points
			return
		}
	}
}

// bounds returns the length of the path, and a lower bound on that of any other.
//
// For any vectors u of at most unit length, a path is no shorter than Σ u·leg.
// That sum is linear in each handover point, so its least value over the lenses
// is known exactly. The u are the legs' gradients as the Newton step predicts them.
func (b *barrier) bounds() (length, dual float64) {
	var before Point
	for i := range len(b.points) - 1 {
		l, leg := &b.lenses[i], b.leg(i, b.points)
		u := leg.gradient().add(leg.curve(b.across(i, b.step)))
		u = u.scale(1 / max(1, u.norm()))
		length += leg.vector.norm()
		dual += u.dot(b.lenses[i+1].origin.sub(l.origin)) - l.support(l.local(u.sub(before)))
		before = u
	}
	return length, dual
}
