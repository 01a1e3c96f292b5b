package cellmap

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// neighbours is how many boxes a prediction is made from, and neighbourReach how
	// far away they may be, in metres.
	neighbours, neighbourReach = 32, 600
	// flightShift is the standard deviation, in dB, by which a whole flight differs
	// from another through the same air.
	flightShift = 1.5
	// leastDeviation, in dB, is what a modem's rounding and noise leave in any case.
	leastDeviation = 1
)

// covariance is the shape of the signal's correlation: exp(-d/Length), where heights
// count Anisotropy times, plus Nugget for what is not correlated at all.
type covariance struct {
	Anisotropy float64 `json:"anisotropy"`
	Length     float64 `json:"length_m"`
	Nugget     float64 `json:"nugget"`
}

func (c covariance) between(p, q *point) float64 {
	across, up := p.apart(q)
	return math.Exp(-math.Sqrt(across+c.Anisotropy*c.Anisotropy*up*up) / c.Length)
}

// kriging predicts one quantity.
type kriging struct {
	index    index
	quantity int
	// mean and variance are those of all boxes.
	mean, variance float64
}

func newKriging(quantity int, list points) *kriging {
	k := &kriging{index: newIndex(list), quantity: quantity}
	for _, p := range list {
		k.mean += k.value(p) / float64(len(list))
	}
	for _, p := range list {
		k.variance += (k.value(p) - k.mean) * (k.value(p) - k.mean) / float64(len(list))
	}
	return k
}

func (k *kriging) value(p *point) float64 { return decodeLevel(p.box.Mean[k.quantity]) }

// predict returns the estimate at p from some neighbours, and its standard deviation.
// That grows with the distance from them, and with how much they disagree.
func (k *kriging) predict(c covariance, p *point, near points) (estimate, deviation float64) {
	n := len(near)
	if n == 0 {
		return k.mean, math.Sqrt(1.5*k.variance + leastDeviation)
	}
	var room [neighbours * (neighbours + 2)]float64
	matrix, towards, weights := room[:n*n], room[n*n:][:n], room[n*n+n:][:n]
	for i, a := range near {
		towards[i], matrix[i*n+i] = c.between(p, a), 1+c.Nugget
		for j, b := range near[:i] {
			matrix[i*n+j] = c.between(a, b)
		}
	}
	// With the nugget the matrix is positive definite, and well conditioned.
	factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: n, Stride: n, Data: matrix})
	if !ok {
		return k.predict(c, p, nil)
	}
	copy(weights, towards)
	for _, transpose := range []blas.Transpose{blas.NoTrans, blas.Trans} {
		blas64.Trsv(transpose, factor, blas64.Vector{N: n, Inc: 1, Data: weights})
	}
	var total, local, squares float64
	for i, a := range near {
		w, v := towards[i], k.value(a)-k.mean
		estimate += weights[i] * v
		total, local, squares = total+w, local+w*v, squares+w*v*v
	}
	spread := max(0, squares/total-local*local/(total*total))
	unexplained := 1 + c.Nugget - floats.Dot(weights, towards)
	return k.mean + estimate, math.Sqrt(unexplained*(spread+k.variance/2) + leastDeviation*leastDeviation)
}
