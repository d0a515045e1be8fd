package receptor

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The priors, as standard deviations of logarithms.
const (
	unknownSpread = 1.5  // of an unknown profile about the centre of the samples
	meanSpread    = 1.0  // of the sources' typical shares
	usualError    = 0.2  // the median of a species' error; its logarithm has deviation 1
	leastError    = 0.02 // no species is fitted more closely
	swingSpread   = 0.5  // of the logarithm of a source's swing from sample to sample, whose median is 1
)

// Only ratios have a density, so each vector's level is pinned by a term of its own, which changes no ratio.
const profilePin, samplePin = 0.02, 0.1

// A state names the pieces of a chain's vector. All are logarithms.
type state struct{ profiles, mixes, means, swings, errors []float64 }

// A posterior is the model with room to work; each chain has its own.
type posterior struct {
	Model
	logs, priorMeans                           [][]float64
	species                                    int
	profiles, profileSlopes                    []float64
	mix, fitted, residuals, variances, scratch []float64
	swings, errors, errorSlopes                []float64
}

func (m Model) posterior(logs, priorMeans [][]float64) *posterior {
	k := len(logs[0])
	room := func(n int) []float64 { return make([]float64, n) }
	return &posterior{m, logs, priorMeans, k, room(k * m.Sources), room(k * m.Sources), room(m.Sources), room(k), room(k), room(k), room(k), room(m.Sources), room(k), room(k)}
}

func (p *posterior) size() int { return p.Sources*(p.species+len(p.logs)+2) + p.species }

func (p *posterior) split(x []float64) state {
	take := func(n int) (piece []float64) { piece, x = x[:n], x[n:]; return piece }
	return state{take(p.Sources * p.species), take(p.Sources * len(p.logs)), take(p.Sources), take(p.Sources), take(p.species)}
}

// ratios is the log density of independent normal residuals with their common level integrated out: a logistic normal.
// It overwrites the residuals and the variances with its derivatives by them.
func ratios(residuals, variances []float64) (density float64) {
	total, level, product := 0.0, 0.0, 1.0
	for j, v := range variances {
		w := 1 / v
		variances[j], total, level, product = w, total+w, level+w*residuals[j], product*w
		if product > 1e100 || product < 1e-100 {
			density, product = density+math.Log(product), 1
		}
	}
	level, density = level/total, density+math.Log(product/total)
	inverse := 1 / total
	for j, w := range variances {
		d := residuals[j] - level
		density -= w * d * d
		residuals[j], variances[j] = -w*d, w*(w*(d*d+inverse)-1)/2
	}
	return density / 2
}

// pin writes the closed exp(logs), and returns the log density and the slope that hold the logarithm of their sum near 0.
func pin(shares, logs []float64, spread float64) (density, slope float64) {
	for j, v := range logs {
		shares[j] = math.Exp(v)
	}
	sum := floats.Sum(shares)
	floats.Scale(1/sum, shares)
	level := math.Log(sum) / spread
	return -level * level / 2, -level / spread
}

// density is the log posterior, without its constant.
func (p *posterior) density(x, gradient []float64) (density float64) {
	clear(gradient)
	clear(p.profileSlopes)
	clear(p.errorSlopes)
	at, slope, k := p.split(x), p.split(gradient), p.species
	for j, v := range at.errors {
		off := v - math.Log(usualError)
		p.errors[j], slope.errors[j], density = math.Exp(2*v), -off, density-off*off/2
	}
	for s, v := range at.swings {
		p.swings[s], slope.swings[s], slope.means[s] = math.Exp(2*v), -v/(swingSpread*swingSpread), -at.means[s]/(meanSpread*meanSpread)
		density += (v*slope.swings[s] + at.means[s]*slope.means[s]) / 2
		held, pull := pin(p.profiles[s*k:][:k], at.profiles[s*k:][:k], profilePin)
		spread := unknownSpread
		if s < len(p.Known) {
			spread = p.KnownSpread
		}
		for j := range k {
			p.residuals[j], p.variances[j] = at.profiles[s*k+j]-p.priorMeans[s][j], spread*spread
		}
		density += held + ratios(p.residuals, p.variances)
		floats.AddScaledTo(slope.profiles[s*k:][:k], p.residuals, pull, p.profiles[s*k:][:k])
	}
	for i := range p.logs {
		density += p.sample(i, &at, &slope)
	}
	for j, v := range p.errorSlopes {
		slope.errors[j] += 2 * p.errors[j] * v
	}
	for s := range p.Sources {
		profile, by := p.profiles[s*k:][:k], p.profileSlopes[s*k:][:k]
		mean := floats.Dot(profile, by)
		for j, share := range profile {
			slope.profiles[s*k+j] += share * (by[j] - mean)
		}
	}
	return density
}

// sample adds the terms of one sample: the prior of its mix, and its likelihood.
func (p *posterior) sample(i int, at, slope *state) float64 {
	k, n := p.species, p.Sources
	logMix, mixSlope := at.mixes[i*n:][:n], slope.mixes[i*n:][:n]
	density, pull := pin(p.mix, logMix, samplePin)
	copy(p.variances, p.swings)
	density += ratios(floats.SubTo(p.residuals[:n], logMix, at.means), p.variances[:n])
	clear(p.fitted)
	for s, share := range p.mix {
		mixSlope[s] = p.residuals[s] + pull*share
		slope.means[s] -= p.residuals[s]
		slope.swings[s] += 2 * p.swings[s] * p.variances[s]
		floats.AddScaled(p.fitted, share, p.profiles[s*k:][:k])
	}
	logsTo(p.residuals, p.fitted)
	floats.Sub(p.residuals, p.logs[i])
	copy(p.variances, p.errors)
	floats.AddConst(leastError*leastError, p.variances)
	if p.Variances != nil {
		floats.Add(p.variances, p.Variances[i])
	}
	density += ratios(p.residuals, p.variances)
	floats.Add(p.errorSlopes, p.variances)
	floats.DivTo(p.scratch, p.residuals, p.fitted)
	for s, share := range p.mix { // the residuals' derivatives sum to 0, so closing the mix adds no term
		mixSlope[s] += share * floats.Dot(p.scratch, p.profiles[s*k:][:k])
		floats.AddScaled(p.profileSlopes[s*k:][:k], share, p.scratch)
	}
	return density
}
