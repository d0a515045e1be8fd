package numeric

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestEigenRebuildsItsMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2]int{{1, 1}, {2, 0}, {9, 1}, {37, 37}, {150, 20}} {
		n, a := size[0], NewMatrix(size[0], size[0])
		for range size[1] { // the rank
			v := make([]float64, n)
			for i := range v {
				v[i] = rng.NormFloat64()
			}
			for i := range v {
				floats.AddScaled(a.Row(i), v[i], v)
			}
		}
		rest := slices.Clone(a.Data)
		values, vectors, err := Eigen(t.Context(), a)
		for k, value := range values {
			for i, v := range vectors.Row(k) {
				floats.AddScaled(rest[i*n:][:n], -value*v, vectors.Row(k))
			}
			if math.Abs(floats.Norm(vectors.Row(k), 2)-1) > 1e-12 || k > 0 && (value > values[k-1] || math.Abs(floats.Dot(vectors.Row(k), vectors.Row(k-1))) > 1e-12) {
				t.Fatalf("%v: vector %d is out of order, or not orthonormal", size, k)
			}
		}
		if miss := floats.Norm(rest, math.Inf(1)); err != nil || !(miss < 1e-10) {
			t.Errorf("%v: off by %v, %v", size, miss, err)
		}
	}
}
