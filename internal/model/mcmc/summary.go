package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A Summary is a quantity's posterior mean, its 95% credible interval, and its diagnostics.
type Summary struct{ Mean, Low, High, RHat, Effective float64 }

// Summarise describes each quantity of draws[chain][draw][quantity].
func Summarise(draws [][][]float64) []Summary {
	all, chains := make([]Summary, len(draws[0][0])), make([][]float64, len(draws))
	for q := range all {
		for c := range chains {
			chains[c] = chains[c][:0]
			for _, draw := range draws[c] {
				chains[c] = append(chains[c], draw[q])
			}
		}
		pooled := slices.Concat(chains...)
		slices.Sort(pooled)
		all[q] = Summary{Mean: stat.Mean(pooled, nil), Low: stat.Quantile(0.025, stat.Empirical, pooled, nil), High: stat.Quantile(0.975, stat.Empirical, pooled, nil)}
		all[q].RHat, all[q].Effective = Diagnose(chains)
	}
	return all
}

// Worst returns the greatest R-hat and the least effective sample size of the quantities that vary.
func Worst(all []Summary) (rHat, effective float64) {
	effective = math.Inf(1)
	for _, s := range all {
		if !math.IsNaN(s.RHat) {
			rHat, effective = max(rHat, s.RHat), min(effective, s.Effective)
		}
	}
	return rHat, effective
}
