package numeric

import "math"

// ChebyshevTerms is the length of a fit: enough for a smooth function to 13 digits or more.
const ChebyshevTerms = 14

// chebyshevCosines holds cos(jθᵢ) at the nodes' angles.
var chebyshevCosines = func() (table [ChebyshevTerms][ChebyshevTerms]float64) {
	for j := range table {
		for i := range table[j] {
			table[j][i] = math.Cos(float64(j) * math.Pi * (float64(i) + 0.5) / ChebyshevTerms)
		}
	}
	return table
}()

// ChebyshevFit interpolates f at the Chebyshev nodes of [−1, 1], and returns the coefficients of 1, s, s², ….
func ChebyshevFit(f func(s float64) float64) (power [ChebyshevTerms]float64) {
	var values, previous, current [ChebyshevTerms]float64
	centre := f(0) // fitted apart, so that rounding in the sums scales with the variation alone
	for i := range values {
		values[i] = f(chebyshevCosines[1][i]) - centre
	}
	current[0], previous[1] = 1, 1 // T₀, and T₋₁ = T₁
	for j := range ChebyshevTerms {
		c := 0.0
		for i, v := range values {
			c += v * chebyshevCosines[j][i] * 2 / ChebyshevTerms
		}
		if j == 0 {
			c = c/2 + centre
		}
		var next [ChebyshevTerms]float64
		for m := range ChebyshevTerms {
			power[m] += c * current[m]
			next[m] = -previous[m]
			if m > 0 {
				next[m] += 2 * current[m-1]
			}
		}
		previous, current = current, next
	}
	return power
}
