package krige

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/aqtui/aqtui/internal/numeric"
)

// A regression is least squares by modified Gram-Schmidt. A term that the others already hold is dropped, as
// happens in a small neighbourhood where a covariate does not vary.
type regression struct {
	// basis has an orthonormal row for each term, or zeros for one that was dropped. Row j of loadings gives term j
	// in that basis; the last row gives the fitted values.
	basis, loadings numeric.Matrix
	residual        []float64
	dropped         int
}

// fit regresses the last row of columns on the others, in place.
func (r *regression) fit(columns numeric.Matrix) {
	const independent = 1e-9 // the share of its length that a term must have left
	terms := columns.Rows - 1
	r.basis, r.residual, r.loadings, r.dropped = columns.Part(0, 0, terms, columns.Cols), columns.Row(terms), r.loadings.Reuse(terms+1, terms), 0
	for j := range terms + 1 {
		row, loading := columns.Row(j), r.loadings.Row(j)
		whole := math.Sqrt(floats.Dot(row, row))
		for k := range j {
			loading[k] = floats.Dot(row, columns.Row(k))
			floats.AddScaled(row, -loading[k], columns.Row(k))
		}
		if j == terms {
			return
		}
		if loading[j] = math.Sqrt(floats.Dot(row, row)); loading[j] > independent*whole {
			floats.Scale(1/loading[j], row)
		} else {
			clear(row)
			loading[j], r.dropped = math.Inf(1), r.dropped+1
		}
	}
}

// inBasis replaces a target's terms by their coordinates in the basis, and returns the fitted mean there.
func (r *regression) inBasis(x []float64) (mean float64) {
	for j := range x {
		loading := r.loadings.Row(j)
		x[j] = (x[j] - floats.Dot(loading[:j], x[:j])) / loading[j]
		mean += x[j] * r.loadings.At(len(x), j)
	}
	return mean
}

// coefficients returns those of the terms, and their standard errors if the columns were whitened.
func (r *regression) coefficients() (values, errors []float64) {
	for j := range r.basis.Rows {
		unit := make([]float64, r.basis.Rows)
		unit[j] = 1
		values = append(values, r.inBasis(unit))
		errors = append(errors, floats.Norm(unit, 2))
	}
	return values, errors
}

// A deviance holds the parts of −2 ln L that depend on the covariance.
type deviance struct {
	// logDet is ln|Σ|, logDetX is ln|XᵀΣ⁻¹X|, and squares is the generalised residual sum of squares.
	logDet, logDetX, squares float64
}

func (r *regression) deviance(logDet float64) (deviance, error) {
	d := deviance{logDet: logDet, squares: floats.Dot(r.residual, r.residual)}
	for j := range r.basis.Rows {
		d.logDetX += 2 * math.Log(r.loadings.At(j, j))
	}
	if r.dropped > 0 {
		return d, ErrCollinear
	}
	return d, nil
}
