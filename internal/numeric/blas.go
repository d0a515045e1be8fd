package numeric

import (
	"context"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
)

// tunedBLAS is gonum's BLAS with this package's product, in which its LAPACK routines spend most of their time.
type tunedBLAS struct{ gonum.Implementation }

func init() { blas64.Use(tunedBLAS{}) }

func (t tunedBLAS) Dgemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	if m*n*k < 1<<12 {
		t.Implementation.Dgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
		return
	}
	view := func(data []float64, rows, cols, step int, transposed blas.Transpose) Matrix {
		if transposed == blas.NoTrans {
			return Matrix{data, rows, cols, step, 1}
		}
		return Matrix{data, rows, cols, 1, step}
	}
	product := view(c, m, n, ldc, blas.NoTrans)
	for i := 0; i < m && beta != 1; i++ {
		if floats.Scale(beta, product.Row(i)); beta == 0 {
			clear(product.Row(i)) // BLAS does not read C then, so it may hold NaN
		}
	}
	if err := AddProduct(context.Background(), product, alpha, view(a, m, k, lda, tA), view(b, k, n, ldb, tB)); err != nil {
		panic(err) // only a panic in a worker comes back, and BLAS has no other way to report it
	}
}
