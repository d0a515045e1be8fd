// Package validate scores estimators on stations that they were not fitted to.
package validate

import (
	"cmp"
	"math"
	"slices"

	"github.com/aqtui/aqtui/internal/model/surface"
)

// Measures are Johnson's four losses. With r = e − z, weights u that sum to one, and z̄ the plain mean:
//
//	LF = Σur²   RSE = LF / Σu(z − z̄)²   MAE = 100 Σu|r| / |z̄|   MPE = 100 Σu|r/z|
type Measures struct{ LF, RSE, MAE, MPE float64 }

// A Loss scores estimates. What is undefined is NaN.
type Loss struct {
	// Estimated counts the stations that have an estimate, and N those that were scored.
	Estimated, N    int
	Plain, Weighted Measures
	// Bias is the plain mean of r.
	Bias float64
}

// Scoring says which estimates count.
type Scoring struct {
	// Only, if not nil, marks the stations that may be scored.
	Only []bool
	// Trim is the share of residuals dropped from each end, below one half.
	Trim float64
}

// Score compares estimates with the observed z, whose weights are p.
func (s Scoring) Score(z, p, estimates []float64) Loss {
	var loss Loss
	scored := make([]int, 0, len(z))
	for i, e := range estimates {
		if !math.IsNaN(e) {
			if loss.Estimated++; s.Only == nil || s.Only[i] {
				scored = append(scored, i)
			}
		}
	}
	if cut := int(s.Trim*float64(len(scored)) + 1e-9); cut > 0 {
		slices.SortStableFunc(scored, func(i, j int) int { return cmp.Compare(estimates[i]-z[i], estimates[j]-z[j]) })
		scored = scored[cut : len(scored)-cut]
	}
	centred, mean := surface.Centred(surface.Pick(z, scored))
	var plain, weighted sums
	for k, i := range scored {
		r := estimates[i] - z[i]
		plain.add(1, r, z[i], centred[k])
		weighted.add(p[i], r, z[i], centred[k])
	}
	loss.N, loss.Bias = len(scored), ratio(plain.residual, plain.weight)
	loss.Plain, loss.Weighted = plain.measures(mean), weighted.measures(mean)
	return loss
}

type sums struct{ weight, residual, squared, absolute, relative, spread float64 }

func (s *sums) add(u, r, z, centred float64) {
	s.weight += u
	s.residual += u * r
	s.squared += u * r * r
	s.absolute += u * math.Abs(r)
	s.relative += u * math.Abs(r/z)
	s.spread += u * centred * centred
}

func (s *sums) measures(mean float64) Measures {
	return Measures{ratio(s.squared, s.weight), ratio(s.squared, s.spread), ratio(100*s.absolute, s.weight*math.Abs(mean)), ratio(100*s.relative, s.weight)}
}

// ratio is NaN wherever the quotient is not finite.
func ratio(a, b float64) float64 {
	if q := a / b; !math.IsInf(q, 0) {
		return q
	}
	return math.NaN()
}

// Common marks the stations that every set of estimates has.
func Common(estimates [][]float64) []bool {
	common := slices.Repeat([]bool{true}, len(estimates[0]))
	for _, set := range estimates {
		for i, e := range set {
			common[i] = common[i] && !math.IsNaN(e)
		}
	}
	return common
}
