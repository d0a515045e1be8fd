package numeric

import "math"

// Exp's argument is clamped to this size. Below it the result is 0, which keeps slow subnormal numbers away.
const expLimit = 700

// expTable holds the constants of the vector kernel, each filling a vector: exp x = 2ᵏ exp r, with
// r = x − k ln 2 and exp r by its series to the 13th power.
var expTable = func() (table [20]Lanes) {
	const ln2High = 6.93147180369123816490e-01 // its low bits are 0, so that k times it is exact
	rows := []float64{-expLimit, expLimit, math.Log2E, 3<<51 + 1023, ln2High, math.Ln2 - ln2High}
	for power := 13.0; power >= 0; power-- {
		rows = append(rows, 1/math.Gamma(power+1))
	}
	for i, v := range rows {
		table[i] = inAllLanes(v)
	}
	return table
}()

// Exp replaces each value by its exponential, to within two units in the last place.
func Exp(x []float64) {
	if kernels == plainGo {
		for i, v := range x {
			if x[i] = math.Exp(min(v, expLimit)); v <= -expLimit {
				x[i] = 0
			}
		}
		return
	}
	whole := len(x) &^ 7
	if whole > 0 {
		expVector(x[:whole])
	}
	if whole < len(x) {
		var tail [8]float64
		copy(tail[:], x[whole:])
		expVector(tail[:])
		copy(x[whole:], tail[:])
	}
}

// MinusRoot replaces each value by −√min(value, most).
func MinusRoot(x []float64, most float64) {
	if whole := len(x) &^ 7; kernels != plainGo && whole > 0 {
		minusRootVector(x[:whole], most)
		x = x[whole:]
	}
	for i, v := range x {
		x[i] = -math.Sqrt(min(v, most))
	}
}
