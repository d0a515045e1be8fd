package numeric

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/aqtui/aqtui/internal/work"
)

// ErrNoEigenvalues means that the iteration did not converge, which takes a matrix that holds NaN.
var ErrNoEigenvalues = errors.New("numeric: the eigenvalues did not converge")

// Eigen returns the eigenvalues of a symmetric matrix, descending, and its eigenvectors as rows. It overwrites a.
//
// LAPACK makes it tridiagonal. Its QL iteration would then turn columns of a row-major matrix, one rotation at a time;
// this one records the rotations, and applies them to strips that fit the cache, on all cores.
func Eigen(ctx context.Context, a Matrix) (values []float64, vectors Matrix, err error) {
	n, lapack := a.Rows, gonum.Implementation{}
	d, e, tau, room := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, 64*n)
	lapack.Dsytrd(blas.Upper, n, a.Data, n, d, e, tau, room, len(room))
	lapack.Dorgtr(blas.Upper, n, a.Data, n, tau, room, len(room))
	sweeps, err := diagonalise(d, e)
	if err != nil {
		return nil, a, err
	}
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(d[j], d[i]) })
	for _, k := range order {
		values = append(values, d[k])
	}
	const width = 8
	vectors = NewMatrix(n, n)
	return values, vectors, work.Each(ctx, (n+width-1)/width, func(part int) error {
		strip, first := make([][width]float64, n), part*width
		for j := range min(width, n-first) {
			for i, v := range a.Row(first + j) {
				strip[i][j] = v
			}
		}
		for _, s := range sweeps {
			for k, turn := range s.turns {
				upper, lower := &strip[s.from-k], &strip[s.from-k+1]
				for j := range width {
					upper[j], lower[j] = turn.cos*upper[j]-turn.sin*lower[j], turn.sin*upper[j]+turn.cos*lower[j]
				}
			}
		}
		for row, k := range order {
			copy(vectors.Row(row)[first:], strip[k][:])
		}
		return nil
	})
}

// A sweep turns rows from and from+1, then from−1 and from, and so on.
type sweep struct {
	from  int
	turns []rotation
}

type rotation struct{ cos, sin float64 }

// diagonalise runs the QL iteration with Wilkinson's shift on diagonal d and off-diagonal e, whose last is 0.
func diagonalise(d, e []float64) (sweeps []sweep, err error) {
	norm := 0.0
	for i := range d {
		norm = max(norm, math.Abs(d[i])+math.Abs(e[i]))
	}
	for top := 0; top < len(d); {
		end := top
		for end < len(d)-1 && !(math.Abs(e[end]) <= 0x1p-52*norm) {
			end++
		}
		if end == top {
			top++
			continue
		}
		if len(sweeps) > 30*len(d) {
			return nil, ErrNoEigenvalues
		}
		g := (d[top+1] - d[top]) / (2 * e[top])
		g = d[end] - d[top] + e[top]/(g+math.Copysign(math.Hypot(g, 1), g))
		s, turn, shift := sweep{end - 1, make([]rotation, 0, end-top)}, rotation{1, 1}, 0.0
		for i := end - 1; i >= top; i-- {
			bulge, b := turn.sin*e[i], turn.cos*e[i]
			e[i+1] = math.Hypot(bulge, g)
			turn, g = rotation{g / e[i+1], bulge / e[i+1]}, d[i+1]-shift
			r := (d[i]-g)*turn.sin + 2*turn.cos*b
			shift = turn.sin * r
			d[i+1], g, s.turns = g+shift, turn.cos*r-b, append(s.turns, turn)
		}
		d[top], e[top], e[end], sweeps = d[top]-shift, g, 0, append(sweeps, s)
	}
	return sweeps, nil
}
