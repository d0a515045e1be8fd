package numeric

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func randomMatrix(rows, cols int) Matrix {
	m, rng := NewMatrix(rows, cols), rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

func naiveProduct(a, b Matrix) Matrix {
	c := NewMatrix(a.Rows, b.Cols)
	for i := range c.Rows {
		for j := range c.Cols {
			for k := range a.Cols {
				c.Row(i)[j] += a.At(i, k) * b.At(k, j)
			}
		}
	}
	return c
}

// positive returns a covariance of n points on a line.
func positive(n int) Matrix {
	a := NewMatrix(n, n)
	for i := range a.Data {
		a.Data[i] = math.Exp(-math.Abs(float64(i/n-i%n)) / 30)
	}
	return a
}

func TestExpAgreesWithMath(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		x := floats.Span(make([]float64, 20003), -699, 699)
		got := append(slices.Clone(x), -701, math.Inf(-1), 0, math.NaN())
		Exp(got)
		for i, v := range x {
			if math.Abs(got[i]/math.Exp(v)-1) > 4.5e-16 {
				t.Fatalf("exp(%v) = %v, want %v", v, got[i], math.Exp(v))
			}
		}
		if !floats.Same(got[len(x):], []float64{0, 0, 1, math.NaN()}) {
			t.Errorf("got %v", got[len(x):])
		}
	})
}

func TestProductAgreesWithItsDefinition(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		for _, size := range [][3]int{{1, 1, 1}, {8, 24, 5}, {7, 25, 257}, {403, 251, 33}} {
			m, n, k := size[0], size[1], size[2]
			for _, a := range []Matrix{randomMatrix(m, k), randomMatrix(k, m).T()} {
				for _, b := range []Matrix{randomMatrix(k, n), randomMatrix(n, k).T()} {
					c := randomMatrix(m, n)
					want := floats.AddScaledTo(make([]float64, m*n), c.Data, -0.5, naiveProduct(a, b).Data)
					if err := AddProduct(t.Context(), c, -0.5, a, b); err != nil || !floats.EqualApprox(c.Data, want, 1e-12) {
						t.Fatalf("%v differs (%v)", size, err)
					}
				}
			}
		}
	})
}

func TestCholeskyFactorsAndSolves(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		for _, n := range []int{1, 30, 97, 333} {
			var c Cholesky
			if err := c.Factor(t.Context(), positive(n)); err != nil {
				t.Fatal(err)
			}
			b := randomMatrix(21, n)
			for i := range b.Rows {
				clear(b.Row(i)[:n/2])
			}
			x := Matrix{slices.Clone(b.Data), b.Rows, n, n, 1}
			c.SolveRows(x, n/2)
			for i := range x.Rows {
				c.SolveTransposed(x.Row(i))
			}
			wantLogDet := float64(n-1) * math.Log(1-math.Exp(-2.0/30))
			if !floats.EqualApprox(naiveProduct(x, positive(n)).Data, b.Data, 1e-10) || math.Abs(c.LogDet()-wantLogDet) > 1e-9 {
				t.Errorf("n = %d: the solution or the determinant is wrong", n)
			}
			singular := positive(n + 1)
			copy(singular.Row(n), singular.Row(n-1))
			singular.Row(n)[n] = 1
			if err := c.Factor(t.Context(), singular); !errors.Is(err, ErrNotPositive) {
				t.Errorf("n = %d: got %v", n, err)
			}
		}
	})
}

func TestGonumRunsOnTheKernels(t *testing.T) {
	a, b := randomMatrix(70, 50), randomMatrix(70, 40)
	c := mat.NewDense(50, 40, slices.Repeat([]float64{math.NaN()}, 2000))
	if c.Mul(mat.NewDense(70, 50, a.Data).T(), mat.NewDense(70, 40, b.Data)); !floats.EqualApprox(c.RawMatrix().Data, naiveProduct(a.T(), b).Data, 1e-12) {
		t.Error("the product differs")
	}
	var factor mat.Cholesky
	if !factor.Factorize(mat.NewSymDense(300, positive(300).Data)) || math.Abs(factor.LogDet()-299*math.Log(1-math.Exp(-2.0/30))) > 1e-9 {
		t.Error("LAPACK's factor differs")
	}
}

func BenchmarkDense(b *testing.B) {
	const n = 1000
	x, covariance, room := randomMatrix(n, n), positive(n), NewMatrix(n, n)
	var c Cholesky
	for _, job := range []struct {
		name       string
		operations float64
		run        func() error
	}{
		{"product", 2 * n * n * n, func() error { return AddProduct(b.Context(), room, 1, x, x.T()) }},
		{"cholesky", n * n * n / 3, func() error { copy(room.Data, covariance.Data); return c.Factor(b.Context(), room) }},
		{"solve", n * n * n, func() error {
			return byPanels(b.Context(), n, n*n*n, func(first, rows int) { c.SolveRows(refilled(x, covariance, first, rows), 0) })
		}},
	} {
		b.Run(job.name, func(b *testing.B) {
			for b.Loop() {
				if err := job.run(); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(job.operations*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOPS")
		})
	}
}

// refilled returns some rows of to, after copying them from from.
func refilled(to, from Matrix, first, rows int) Matrix {
	copy(to.Data[first*to.Cols:][:rows*to.Cols], from.Data[first*to.Cols:])
	return to.Part(first, 0, rows, to.Cols)
}

func TestMinusRootAgreesWithMath(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		x := append([]float64{math.NaN()}, floats.Span(make([]float64, 100), 0, 50)...)
		got := slices.Clone(x)
		MinusRoot(got, 30)
		for i, v := range x {
			x[i] = -math.Sqrt(min(v, 30))
		}
		if !floats.Same(got, x) {
			t.Errorf("got %v, want %v", got, x)
		}
	})
}
