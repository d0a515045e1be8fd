package krige

import (
	"math"

	"github.com/aqtui/aqtui/internal/numeric"
)

// The Matérn's smoothness is kept within these bounds.
const (
	LeastSmoothness = 0.05
	MostSmoothness  = 50.0
)

// scaledMatern is ρ(u)·eᵘ for u > 0, from K_ν(u) = ∫₀^∞ exp(−u cosh t) cosh νt dt. The integrand falls off doubly
// exponentially, so the trapezoid rule is exact to rounding. It reuses the memory of terms.
func scaledMatern(nu, u float64, terms []float64) (float64, []float64) {
	logGamma, _ := math.Lgamma(nu)
	front, step := (1-nu)*math.Ln2+nu*math.Log(u)-logGamma, min(0.25, 0.6/math.Sqrt(u+nu))
	growth, power := math.Exp(step/2), 1.0
	terms = append(terms[:0], front)
	for t, peak := step, front; ; t += step {
		power *= growth
		base := front - u*(power-1/power)*(power-1/power)/2 // cosh t − 1 = 2 sinh²(t/2)
		if peak = max(peak, base+nu*t); base+nu*t < peak-38 {
			break
		}
		terms = append(terms, base+nu*t, base-nu*t)
	}
	numeric.Exp(terms)
	sum := 0.0
	for _, v := range terms {
		sum += v
	}
	return sum * step / 2, terms
}

// A maternTable holds polynomials for ρ(u)·eᵘ, two in each octave of u, found from the bits of u.
type maternTable struct {
	nu     float64
	pieces [2 * (maternHigh - maternLow)][numeric.ChebyshevTerms]float64
}

// The table spans u from 2^maternLow to 2^maternHigh. Below that the integral is used, and above it ρ is nothing.
const maternLow, maternHigh = -16, 8

func newMaternTable(nu float64) *maternTable {
	t := &maternTable{nu: nu}
	var terms []float64
	for i := range t.pieces {
		t.pieces[i] = numeric.ChebyshevFit(func(s float64) (v float64) {
			v, terms = scaledMatern(nu, math.Ldexp(1+float64(i%2)/2+(s+1)/4, i/2+maternLow), terms)
			return v
		})
	}
	return t
}

func (t *maternTable) correlate(u2 []float64) {
	var room [64]float64
	for ; len(u2) > 0; u2 = u2[min(len(u2), len(room)):] {
		part := u2[:min(len(u2), len(room))]
		for i, v := range part {
			u := math.Sqrt(capped(v, 255*255))
			room[i], part[i] = -u, t.scaled(u)
		}
		numeric.Exp(room[:len(part)])
		for i := range part {
			part[i] *= room[i]
		}
	}
}

func (t *maternTable) scaled(u float64) float64 {
	const fraction = 1<<51 - 1
	bits := math.Float64bits(u)
	piece := int(bits>>51) - 2*(1023+maternLow)
	switch {
	case u < 1e-100:
		return 1
	case piece < 0:
		v, _ := scaledMatern(t.nu, u, nil)
		return v
	}
	s, c := float64(bits&fraction)/(1<<50)-1, &t.pieces[piece]
	s2, even, odd := s*s, 0.0, 0.0
	for j := len(c) - 2; j >= 0; j -= 2 {
		even, odd = even*s2+c[j], odd*s2+c[j+1]
	}
	return even + s*odd
}
