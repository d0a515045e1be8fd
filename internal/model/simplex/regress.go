package simplex

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// ErrSingular means that the samples are too few, or that terms or parts repeat each other.
var ErrSingular = errors.New("simplex: singular model")

// An Effect is the perturbation that one unit of a term makes.
type Effect struct {
	Composition
	// Low and High are the 95% limits of each clr coordinate.
	Low, High []float64
	// P is that of Hotelling's test of no effect, or NaN.
	P float64
}

// gram factorises XᵀX, and refuses a design whose columns are dependent at any scale.
func gram(design *mat.Dense) (*mat.Cholesky, error) {
	var product mat.SymDense
	product.SymOuterK(1, design.T())
	n, terms := design.Dims()
	factor := new(mat.Cholesky)
	if n <= terms || !factor.Factorize(&product) {
		return nil, ErrSingular
	}
	for k := range terms {
		if pivot := factor.RawU().At(k, k); pivot*pivot < 1e-10*product.At(k, k) {
			return nil, ErrSingular
		}
	}
	return factor, nil
}

// Regress fits xᵢ = ⊕ₖ uᵢₖ ⊗ γₖ ⊕ εᵢ by least squares, and returns γ for each column of the design.
func Regress(samples []Composition, design *mat.Dense) ([]Effect, error) {
	factor, err := gram(design)
	if err != nil {
		return nil, err
	}
	var inverse, scatter mat.SymDense
	var moments, b, residuals mat.Dense
	_ = factor.InverseTo(&inverse) // gram has checked the condition, whatever the units
	z := coordinates(samples)
	moments.Mul(design.T(), z)
	b.Mul(&inverse, &moments)
	residuals.Mul(design, &b)
	residuals.Sub(z, &residuals)
	terms, d := b.Dims()
	freedom := float64(len(samples) - terms)
	scatter.SymOuterK(1/freedom, residuals.T())
	var errorFactor mat.Cholesky
	testable := freedom >= float64(d) && errorFactor.Factorize(&scatter)
	t, effects := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975), make([]Effect, terms)
	for k := range effects {
		e := Effect{Composition: FromILR(b.RawRowView(k)), P: math.NaN()}
		for j, v := range centredLogs(b.RawRowView(k)) {
			half := t * math.Sqrt(inverse.At(k, k)*along(&scatter, direction(j, d)))
			e.Low, e.High = append(e.Low, v-half), append(e.High, v+half)
		}
		var solved mat.VecDense
		if testable && errorFactor.SolveVecTo(&solved, b.RowView(k)) == nil {
			t2, rest := mat.Dot(&solved, b.RowView(k))/inverse.At(k, k), freedom-float64(d)+1
			e.P = distuv.Beta{Alpha: rest / 2, Beta: float64(d) / 2}.CDF(freedom / (freedom + max(0, t2)))
		}
		effects[k] = e
	}
	return effects, nil
}

// Autoregress fits afterᵢ = c ⊕ φ ⊗ beforeᵢ ⊕ εᵢ by conditional maximum likelihood, and gives φ with its standard error.
func Autoregress(before, after []Composition) (phi, se float64, err error) {
	if len(before) < 4 || len(before) < len(before[0])+2 {
		return 0, 0, ErrSingular
	}
	centred := func(samples []Composition) *mat.Dense {
		z, mean := coordinates(samples), Fit(samples).Mean
		for i := range samples {
			floats.Sub(z.RawRowView(i), mean)
		}
		return z
	}
	x, y := centred(before), centred(after)
	var xx, xy mat.Dense
	xx.Mul(x.T(), x)
	xy.Mul(x.T(), y)
	for range 50 { // φ and the errors' covariance in turn
		var residuals, cross, square mat.Dense
		var covariance mat.SymDense
		var factor mat.Cholesky
		residuals.Scale(-phi, x)
		residuals.Add(&residuals, y)
		covariance.SymOuterK(1/float64(len(before)-2), residuals.T())
		if !factor.Factorize(&covariance) || factor.SolveTo(&cross, &xy) != nil || factor.SolveTo(&square, &xx) != nil || mat.Trace(&square) <= 0 {
			return 0, 0, ErrSingular
		}
		last := phi
		if phi, se = mat.Trace(&cross)/mat.Trace(&square), 1/math.Sqrt(mat.Trace(&square)); math.Abs(phi-last) < 1e-12 {
			break
		}
	}
	return phi, se, nil
}
