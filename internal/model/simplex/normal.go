package simplex

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

// A Normal is a logistic normal fitted to N compositions: their mean and sample covariance in ilr coordinates.
type Normal struct {
	N          int
	Mean       []float64
	Covariance *mat.SymDense
}

func coordinates(samples []Composition) *mat.Dense {
	z := mat.NewDense(len(samples), len(samples[0])-1, nil)
	for i, x := range samples {
		z.SetRow(i, x.ILR())
	}
	return z
}

// Fit needs two samples of two parts.
func Fit(samples []Composition) Normal {
	z, f := coordinates(samples), Normal{N: len(samples), Covariance: new(mat.SymDense)}
	for k := range len(samples[0]) - 1 {
		f.Mean = append(f.Mean, stat.Mean(mat.Col(nil, k, z), nil))
	}
	stat.CovarianceMatrix(f.Covariance, z, nil)
	return f
}

// Centre is the closed geometric mean.
func (f Normal) Centre() Composition { return FromILR(f.Mean) }

// TotalVariance is the sum of the variances of the clr coordinates.
func (f Normal) TotalVariance() float64 { return mat.Trace(f.Covariance) }

// Variance is that of a part's clr coordinate.
func (f Normal) Variance(part int) float64 { return along(f.Covariance, direction(part, len(f.Mean))) }

// Variation is the variance of ln(xᵢ/xⱼ).
func (f Normal) Variation(i, j int) float64 {
	v := direction(i, len(f.Mean))
	floats.Sub(v, direction(j, len(f.Mean)))
	return along(f.Covariance, v)
}

func along(m mat.Matrix, direction []float64) float64 {
	v := mat.NewVecDense(len(direction), direction)
	return max(0, mat.Inner(v, m, v))
}

// A Region is the compositions whose squared Mahalanobis distance from the centre is at most a bound.
type Region struct {
	centre []float64
	factor mat.Cholesky
	bound  float64
}

// Confidence is Hotelling's region for the centre; nil if the covariance is singular.
func (f Normal) Confidence(level float64) *Region { return f.region(level, 1/float64(f.N)) }

// Prediction is the region for one more sample; nil if the covariance is singular.
func (f Normal) Prediction(level float64) *Region { return f.region(level, 1+1/float64(f.N)) }

// region uses T² = (n−1) B/(1−B), with B ~ Beta(d/2, (n−d)/2).
func (f Normal) region(level, scale float64) *Region {
	r, n, d := &Region{centre: f.Mean}, float64(f.N), float64(len(f.Mean))
	if n <= d || !r.factor.Factorize(f.Covariance) {
		return nil
	}
	b := mathext.InvRegIncBeta(d/2, (n-d)/2, level)
	r.bound = scale * (n - 1) * b / (1 - b)
	return r
}

// Outline is the closed edge of a region of three parts.
func (r *Region) Outline(points int) (edge []Composition) {
	var l mat.TriDense
	r.factor.LTo(&l)
	for i := range points + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(points))
		u, v := math.Sqrt(r.bound)*cos, math.Sqrt(r.bound)*sin
		edge = append(edge, FromILR([]float64{r.centre[0] + l.At(0, 0)*u, r.centre[1] + l.At(1, 0)*u + l.At(1, 1)*v}))
	}
	return edge
}
