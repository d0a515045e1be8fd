package design

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/aqtui/aqtui/internal/model/modeltest"
	"github.com/aqtui/aqtui/internal/numeric"
)

// objectives returns each criterion for 14 random sites, the first two of which have two variables.
func objectives(t *testing.T) (map[string]Objective, numeric.Matrix) {
	rng, blocks := rand.New(rand.NewPCG(1, 1)), [][]int{{0, 1}, {2, 3}}
	var x [][2]float64
	for i := range 16 {
		if x = append(x, [2]float64{rng.Float64(), rng.Float64()}); i >= 4 {
			blocks = append(blocks, []int{i})
		}
	}
	sigma, squared := numeric.NewMatrix(16, 16), numeric.NewMatrix(14, 16)
	for i, a := range x {
		for j, b := range x {
			d := math.Hypot(a[0]-b[0], a[1]-b[1])
			sigma.Row(i)[j], squared.Row(max(0, i-2))[j] = math.Exp(-2*d), d*d
		}
	}
	draws := []numeric.Matrix{sigma}
	return map[string]Objective{"entropy": Entropy(draws, blocks), "information": modeltest.Must(Information(t.Context(), draws, blocks)),
		"variance": Variance(sigma, sigma, 1, blocks), "coverage": Coverage(squared)}, sigma
}

func TestScoresAreTheirDefinitions(t *testing.T) {
	all, sigma := objectives(t)
	kept, rest := []int{0, 1, 5, 9}, []int{2, 3, 4, 6, 7, 8, 10, 11, 12, 13, 14, 15}
	logDet := func(rows []int) float64 {
		return math.Log(mat.Det(mat.NewDense(len(rows), len(rows), sigma.Pick(rows).Data)))
	}
	variance := 0.0
	for _, i := range rest {
		variance += math.Exp(logDet(append(slices.Clone(kept), i))-logDet(kept)) / 16
	}
	for name, want := range map[string]float64{"entropy": logDet(kept) / 2, "information": (logDet(kept) + logDet(rest) - logDet(slices.Concat(kept, rest))) / 2, "variance": -variance} {
		modeltest.Same(t, name, []float64{all[name].Score([]int{0, 3, 7})}, []float64{want}, 1e-10)
	}
}

func TestUpdatesEqualScoringAfresh(t *testing.T) {
	all, _ := objectives(t)
	for name, o := range all {
		rng, order := rand.New(rand.NewPCG(2, 2)), rand.New(rand.NewPCG(3, 3)).Perm(14)
		chosen, rest := order[:5], order[5:]
		p := (&Problem{Objective: o}).With(chosen)
		for range 60 {
			i, j, before := rng.IntN(5), rng.IntN(9), o.Score(chosen)
			got := []float64{p.Gain(chosen[i], None), p.Gain(None, rest[j]), p.Gain(chosen[i], rest[j])}
			want := []float64{o.Score(slices.Delete(slices.Clone(chosen), i, i+1)) - before, o.Score(append(slices.Clone(chosen), rest[j])) - before}
			p.swap(chosen, rest, i, j)
			modeltest.Same(t, name, got, append(want, o.Score(chosen)-before), 1e-8)
		}
	}
}

func TestTheSearchesFindTheOptimumWithinABudget(t *testing.T) {
	all, _ := objectives(t)
	for name, o := range all {
		p := &Problem{Objective: o, Fixed: []int{13}, Free: []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12},
			Costs: []float64{5, 4, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 0}, Budget: 8, Gamma: 0.002}
		start, _, _ := p.With(nil).Greedy(t.Context(), 4, 4)
		best := p.Worth(modeltest.Must(p.Exact(t.Context(), 4)))
		found := []float64{p.Worth(modeltest.Must(p.Exchange(t.Context(), start, 100, 1))), p.Worth(modeltest.Must(p.Genetic(t.Context(), start, 1)))}
		if modeltest.Same(t, name, found, []float64{best, best}, 1e-10); len(start) != 4 || p.Cost(start...) > 8 {
			t.Errorf("%s: the greedy choice is %v", name, start)
		}
	}
}

func TestFewTimesAreShrunkAndPlentyAreNot(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for times, shrunk := range map[int]bool{8: true, 400: false} {
		z := numeric.NewMatrix(12, times)
		for i := range z.Data {
			z.Data[i] = math.Sin(float64(i%times)) + rng.NormFloat64()
		}
		s := modeltest.Must(NewSample(t.Context(), z))
		if !isPositive(t.Context(), s.Covariance, 1e-3) || (s.Shrinkage > 0) != shrunk {
			t.Errorf("%d times: shrinkage %v", times, s.Shrinkage)
		}
	}
}
