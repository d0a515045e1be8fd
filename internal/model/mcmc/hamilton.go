package mcmc

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Gradient returns the log density at x, and writes its gradient.
type Gradient func(x, gradient []float64) float64

// Hamilton runs Hamiltonian Monte Carlo from start, with paths of about so many leapfrog steps. The warm-up learns each
// coordinate's scale, and the step at which three paths in four are accepted. It calls visit with every state, those of
// the warm-up first; the state is reused, and an error from visit ends the chain.
func Hamilton(density Gradient, start []float64, warmUp, draws, steps int, rng *rand.Rand, visit func(t int, x []float64) error) error {
	const wanted = 0.75
	vector := func() []float64 { return make([]float64, len(start)) }
	at, slope, next, nextSlope, momentum := slices.Clone(start), vector(), vector(), vector(), vector()
	scale, places, slopes, seen := slices.Repeat([]float64{1}, len(at)), make([]moments, len(at)), make([]moments, len(at)), 0.0
	height, size, window, first := density(at, slope), 0.01, max(8, warmUp/10), true
	for t := range warmUp + draws {
		for i := range momentum {
			momentum[i] = rng.NormFloat64()
		}
		copy(next, at)
		copy(nextSlope, slope)
		energy, step, reached := floats.Dot(momentum, momentum)/2-height, size*(0.5+0.7*rng.Float64()), height
		for k := range steps {
			leap(next, momentum, nextSlope, scale, step*min(float64(k)+0.5, 1), step)
			reached = density(next, nextSlope)
		}
		leap(next, momentum, nextSlope, scale, step/2, 0)
		chance := math.Exp(min(0, energy+reached-floats.Dot(momentum, momentum)/2))
		if math.IsNaN(chance) || math.IsInf(reached, 0) {
			chance = 0
		}
		if rng.Float64() < chance {
			at, next, slope, nextSlope, height = next, at, nextSlope, slope, reached
		}
		if err := visit(t, at); err != nil {
			return err
		}
		if t >= warmUp {
			continue
		}
		seen++
		size *= math.Exp((chance - wanted) * 1.5 / math.Pow(seen, 0.6))
		for i := range at {
			places[i].add(at[i])
			slopes[i].add(slope[i])
		}
		// The gradient's spread gives the scale with the others held, and the states' spread that with them free.
		if int(seen) == window && t < warmUp*4/5 {
			for i := range scale {
				held := 1 / math.Sqrt(0.25+slopes[i].variance(seen))
				scale[i] = math.Sqrt(held * max(held, math.Sqrt(places[i].variance(seen))))
			}
			if first {
				size, first = 0.1, false
			}
			clear(places)
			clear(slopes)
			seen, window = 0, 2*window
		}
	}
	return nil
}

// leap pushes the momentum for one time, and then moves the state for another.
func leap(x, momentum, slope, scale []float64, push, move float64) {
	x, momentum, slope = x[:len(scale)], momentum[:len(scale)], slope[:len(scale)]
	for i, s := range scale {
		momentum[i] += push * s * slope[i]
		x[i] += move * s * momentum[i]
	}
}

type moments struct{ sum, squares float64 }

func (m *moments) add(v float64) { m.sum, m.squares = m.sum+v, m.squares+v*v }

func (m moments) variance(n float64) float64 { return max(0, (m.squares-m.sum*m.sum/n)/n) }

// Climb moves the first free coordinates of x uphill by Adam's rule, and returns the last log density.
func Climb(density Gradient, x []float64, free, steps int) (height float64) {
	slope, mean, square := make([]float64, len(x)), make([]float64, free), make([]float64, free)
	for t := range steps {
		height = density(x, slope)
		rate := 0.2 * (1 - float64(t)/float64(steps))
		for i, g := range slope[:free] {
			mean[i], square[i] = 0.9*mean[i]+0.1*g, 0.97*square[i]+0.03*g*g
			x[i] += rate * mean[i] / (math.Sqrt(square[i]) + 1e-8)
		}
	}
	return height
}
