package mcmc

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestWalkFindsANarrowRidge(t *testing.T) {
	// x has variance 4, and y is x plus noise of variance 0.01.
	density := func(p []float64) (float64, error) { return -p[0]*p[0]/8 - (p[1]-p[0])*(p[1]-p[0])/0.02, nil }
	states, err := Walk(density, []float64{1, 0}, 1000, 20000, rand.New(rand.NewPCG(1, 1)))
	var x, gap []float64
	for _, s := range states {
		x, gap = append(x, s[0]), append(gap, s[1]-s[0])
	}
	rHat, effective := Diagnose([][]float64{x})
	if err != nil || math.Abs(stat.Variance(x, nil)/4-1) > 0.1 || math.Abs(stat.Variance(gap, nil)/0.01-1) > 0.1 || rHat > 1.01 || effective < 1500 {
		t.Errorf("variances %v and %v, R-hat %v, effective size %v", stat.Variance(x, nil), stat.Variance(gap, nil), rHat, effective)
	}
}

func TestDiagnoseOnKnownChains(t *testing.T) {
	const n, rho = 20000, 0.8
	rng, chains := rand.New(rand.NewPCG(2, 2)), make([][]float64, 4)
	for c := range chains {
		for x := 0.0; len(chains[c]) < n; chains[c] = append(chains[c], x) {
			x = rho*x + rng.NormFloat64()
		}
	}
	if rHat, effective := Diagnose(chains); rHat > 1.005 || math.Abs(effective/(4*n*(1-rho)/(1+rho))-1) > 0.1 {
		t.Errorf("mixed: R-hat %v, effective size %v", rHat, effective)
	}
	for i := range chains[0] {
		chains[0][i] += 3
	}
	if rHat, effective := Diagnose(chains); rHat < 1.2 || effective > 100 {
		t.Errorf("stuck apart: R-hat %v, effective size %v", rHat, effective)
	}
}
