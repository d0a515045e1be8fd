package validate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Difference is how much greater one WLF is than another, on the same stations.
type Difference struct {
	Value, SE float64
	// Margin is half the width of its 95% interval; NaN with under two stations.
	Margin float64
}

// WithinNoise reports whether the interval holds zero.
func (d Difference) WithinNoise() bool { return !(math.Abs(d.Value) > d.Margin) }

// Differ compares two sets of estimates station by station, over those that only marks. It takes the stations'
// differences of squared error to be independent, which neighbours are not quite.
func Differ(z, p, a, b []float64, only []bool) (d Difference) {
	excess := func(i int) float64 { return (a[i]-z[i])*(a[i]-z[i]) - (b[i]-z[i])*(b[i]-z[i]) }
	var weight, squaredWeight, variance float64
	for i, scored := range only {
		if scored {
			weight, squaredWeight, d.Value = weight+p[i], squaredWeight+p[i]*p[i], d.Value+p[i]*excess(i)
		}
	}
	d.Value /= weight
	for i, scored := range only {
		if scored {
			variance += math.Pow(p[i]*(excess(i)-d.Value)/weight, 2)
		}
	}
	effective := weight * weight / squaredWeight // Kish's number of stations
	if !(effective > 1.01) {
		return Difference{d.Value, math.NaN(), math.NaN()}
	}
	d.SE = math.Sqrt(variance * effective / (effective - 1))
	d.Margin = d.SE * distuv.StudentsT{Sigma: 1, Nu: max(1, effective-1)}.Quantile(0.975)
	return d
}

// Debiased returns the estimates less a bias.
func Debiased(estimates []float64, bias float64) []float64 {
	shifted := make([]float64, len(estimates))
	for i, e := range estimates {
		shifted[i] = e - bias
	}
	return shifted
}
