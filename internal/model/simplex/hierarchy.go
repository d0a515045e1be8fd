package simplex

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/aqtui/aqtui/internal/model/mcmc"
	"github.com/aqtui/aqtui/internal/work"
)

// A Hierarchy is zᵢ ~ N(Bᵀuᵢ + θ(siteᵢ), Ψ) in ilr coordinates. θ is a conditional autoregression: given the others,
// its mean is λ times that of its n neighbours, and its covariance Γ/n. B is flat, λ uniform on (−1, 1), and
// Ψ and Γ are inverse Wishart with d+2 degrees of freedom and mean priorVariance·I.
type Hierarchy struct {
	// Amounts are multinomial counts of an unseen composition if Counts is set, and else its positive parts.
	Amounts [][]float64
	Counts  bool
	// Design has ones in its first column.
	Design *mat.Dense
	// Site is each sample's place in Neighbours. Without neighbours there is no θ.
	Site       []int
	Neighbours [][]int32
}

const priorVariance = 0.1

// A Posterior has an effect for each column of the design, and the worst diagnostics of the effects and λ.
type Posterior struct {
	Effects         []Effect
	Dependence      mcmc.Summary
	RHat, Effective float64
}

// Sample runs Gibbs chains, each with as many sweeps of warm-up as it has draws.
func (h Hierarchy) Sample(ctx context.Context, chains, draws int, seed uint64) (*Posterior, error) {
	factor, err := gram(h.Design)
	if err != nil {
		return nil, err
	}
	task := work.Begin(ctx, int64(2*chains*draws))
	defer task.End()
	volumes, kept := logVolumes(h.Neighbours), make([][][]float64, chains)
	err = work.Each(ctx, chains, func(c int) error {
		g := newGibbs(h, factor, volumes, rand.New(rand.NewPCG(seed, uint64(c))))
		for sweep := 0; sweep < 2*draws && ctx.Err() == nil; sweep++ {
			if err := g.sweep(); err != nil {
				return err
			}
			if task.Add(1); sweep >= draws {
				draw := []float64{g.lambda}
				for k := range factor.SymmetricDim() {
					draw = append(draw, centredLogs(g.b.RawRowView(k))...)
				}
				kept[c] = append(kept[c], draw)
			}
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	all := mcmc.Summarise(kept)
	p := &Posterior{Dependence: all[0]}
	p.RHat, p.Effective = mcmc.Worst(all)
	for term := range slices.Chunk(all[1:], len(h.Amounts[0])) {
		e, means := Effect{P: math.NaN()}, []float64(nil)
		for _, s := range term {
			means, e.Low, e.High = append(means, s.Mean), append(e.Low, s.Low), append(e.High, s.High)
		}
		e.Composition = FromLogs(means)
		p.Effects = append(p.Effects, e)
	}
	return p, nil
}

// lambdaSteps is the size of the grid on which λ is drawn.
const lambdaSteps = 400

func lambdaAt(step int) float64 { return (2*float64(step)+1)/lambdaSteps - 1 }

// logVolumes is ln det(I − λ D⁻¹W) on the grid, from the eigenvalues of D^(−½) W D^(−½).
func logVolumes(neighbours [][]int32) []float64 {
	if neighbours == nil {
		return nil
	}
	w := mat.NewSymDense(len(neighbours), nil)
	for i, near := range neighbours {
		for _, j := range near {
			w.SetSym(i, int(j), 1/math.Sqrt(float64(len(near)*len(neighbours[j]))))
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(w, false)
	volumes := make([]float64, lambdaSteps)
	for _, e := range eigen.Values(nil) {
		for step := range volumes {
			volumes[step] += math.Log1p(-lambdaAt(step) * e)
		}
	}
	return volumes
}

// gibbs is the state of a chain. The precisions are Ψ⁻¹ and Γ⁻¹.
type gibbs struct {
	Hierarchy
	rng                           *rand.Rand
	gram                          *mat.Cholesky
	volumes                       []float64
	d                             int
	z, b, theta                   *mat.Dense
	errorPrecision, sitePrecision *mat.SymDense
	lambda                        float64
	singular                      bool
}

func newGibbs(h Hierarchy, gram *mat.Cholesky, volumes []float64, rng *rand.Rand) *gibbs {
	d, start := len(h.Amounts[0])-1, make([]Composition, len(h.Amounts))
	for i, amounts := range h.Amounts {
		if amounts = slices.Clone(amounts); h.Counts {
			floats.AddConst(0.2+rng.Float64(), amounts)
		}
		start[i] = Close(amounts)
	}
	g := &gibbs{Hierarchy: h, rng: rng, gram: gram, volumes: volumes, d: d, z: coordinates(start),
		b: mat.NewDense(gram.SymmetricDim(), d, nil), theta: mat.NewDense(max(1, len(h.Neighbours)), d, nil)}
	g.errorPrecision, g.sitePrecision = g.precision(mat.NewDense(d, d, nil), 0), g.precision(mat.NewDense(d, d, nil), 0)
	return g
}

func (g *gibbs) sweep() error {
	g.drawEffects()
	if g.Neighbours != nil {
		g.drawSites()
		g.drawDependence()
	}
	var scatter mat.Dense
	residuals := g.residuals()
	scatter.Mul(residuals.T(), residuals)
	if g.errorPrecision = g.precision(&scatter, len(g.Amounts)); g.Counts {
		g.drawShares(residuals)
	}
	if g.singular {
		return ErrSingular
	}
	return nil
}

func (g *gibbs) residuals() *mat.Dense {
	var r mat.Dense
	r.Mul(g.Design, g.b)
	r.Sub(g.z, &r)
	for i, site := range g.Site {
		floats.Sub(r.RawRowView(i), g.theta.RawRowView(site))
	}
	return &r
}

// factorise stands the identity in for a singular matrix, so that the sweep can end and report it.
func (g *gibbs) factorise(m *mat.SymDense) *mat.Cholesky {
	var factor mat.Cholesky
	if !factor.Factorize(m) {
		g.singular = true
		factor.Factorize(mat.NewDiagDense(g.d, slices.Repeat([]float64{1}, g.d)))
	}
	return &factor
}

// noise has independent normal entries.
func (g *gibbs) noise(rows, columns int) *mat.Dense {
	values := make([]float64, rows*columns)
	for i := range values {
		values[i] = g.rng.NormFloat64()
	}
	return mat.NewDense(rows, columns, values)
}

// unwhiten returns U⁻¹m, where UᵀU is a precision.
func unwhiten(precision *mat.Cholesky, m mat.Matrix) *mat.Dense {
	var solved mat.Dense
	_ = solved.Solve(precision.RawU(), m) // the only error is a warning of the condition
	return &solved
}

// precision draws a Wishart, given the scatter of n vectors, by Bartlett's decomposition.
func (g *gibbs) precision(scatter *mat.Dense, n int) *mat.SymDense {
	scale, bartlett := mat.NewSymDense(g.d, slices.Clone(scatter.RawMatrix().Data)), g.noise(g.d, g.d)
	for k := range g.d {
		scale.SetSym(k, k, scale.At(k, k)+priorVariance)
		bartlett.Set(k, k, math.Sqrt(distuv.ChiSquared{K: float64(n + g.d + 2 - k), Src: g.rng}.Rand()))
		clear(bartlett.RawRowView(k)[k+1:])
	}
	var drawn mat.SymDense
	drawn.SymOuterK(1, unwhiten(g.factorise(scale), bartlett))
	return &drawn
}

func (g *gibbs) drawEffects() {
	var moments, step mat.Dense
	moments.Mul(g.Design.T(), g.residuals())
	_ = g.gram.SolveTo(&step, &moments) // gram has checked the condition
	g.b.Add(g.b, &step)
	g.b.Add(g.b, unwhiten(g.gram, unwhiten(g.factorise(g.errorPrecision), g.noise(g.d, g.gram.SymmetricDim())).T()))
}

func (g *gibbs) neighbourSum(site int) []float64 {
	sum := make([]float64, g.d)
	for _, j := range g.Neighbours[site] {
		floats.Add(sum, g.theta.RawRowView(int(j)))
	}
	return sum
}

func (g *gibbs) drawSites() {
	sums, counts, residuals := mat.NewDense(len(g.Neighbours), g.d, nil), make([]float64, len(g.Neighbours)), g.residuals()
	for i, site := range g.Site {
		floats.Add(sums.RawRowView(site), residuals.RawRowView(i))
		floats.Add(sums.RawRowView(site), g.theta.RawRowView(site))
		counts[site]++
	}
	weighted, links := make([]float64, g.d), 0.0
	for site, near := range g.Neighbours {
		var precision, prior mat.SymDense
		var pull, around, mean mat.VecDense
		precision.ScaleSym(counts[site], g.errorPrecision)
		prior.ScaleSym(float64(len(near)), g.sitePrecision)
		precision.AddSym(&precision, &prior)
		pull.MulVec(g.errorPrecision, sums.RowView(site))
		around.MulVec(g.sitePrecision, mat.NewVecDense(g.d, g.neighbourSum(site)))
		pull.AddScaledVec(&pull, g.lambda, &around)
		factor := g.factorise(&precision)
		_ = factor.SolveVecTo(&mean, &pull) // the only error is a warning of the condition
		floats.AddTo(g.theta.RawRowView(site), mean.RawVector().Data, unwhiten(factor, g.noise(g.d, 1)).RawMatrix().Data)
		floats.AddScaled(weighted, float64(len(near)), g.theta.RawRowView(site))
		links += float64(len(near))
	}
	// The data fix only the sum of the baseline and θ, so the two also move against each other in one step.
	shift := unwhiten(g.factorise(g.sitePrecision), g.noise(g.d, 1)).RawMatrix().Data
	floats.Scale(1/math.Sqrt((1-g.lambda)*links), shift)
	floats.AddScaled(shift, -1/links, weighted)
	floats.Sub(g.b.RawRowView(0), shift)
	for site := range g.Neighbours {
		floats.Add(g.theta.RawRowView(site), shift)
	}
}

// drawDependence draws Γ, whose scatter is θᵀ(D − λW)θ, and then λ.
func (g *gibbs) drawDependence() {
	own, around := mat.DenseCopyOf(g.theta), mat.NewDense(len(g.Neighbours), g.d, nil)
	for site, near := range g.Neighbours {
		around.SetRow(site, g.neighbourSum(site))
		floats.Scale(float64(len(near)), own.RawRowView(site))
		floats.AddScaled(own.RawRowView(site), -g.lambda, around.RawRowView(site))
	}
	var scatter, cross mat.Dense
	scatter.Mul(g.theta.T(), own)
	g.sitePrecision = g.precision(&scatter, len(g.Neighbours))
	cross.Product(g.sitePrecision, g.theta.T(), around)
	logs, likeness := make([]float64, lambdaSteps), mat.Trace(&cross)
	for step := range logs {
		logs[step] = (float64(g.d)*g.volumes[step] + lambdaAt(step)*likeness) / 2
	}
	step, _ := slices.BinarySearch(floats.CumSum(logs, FromLogs(logs)), g.rng.Float64())
	g.lambda = lambdaAt(min(step, lambdaSteps-1))
}

// drawShares moves the logarithm of each unseen part in turn, by a Metropolis step sized to its count.
func (g *gibbs) drawShares(residuals *mat.Dense) {
	for j := range g.d + 1 {
		v := direction(j, g.d)
		var pull mat.VecDense
		pull.MulVec(g.errorPrecision, mat.NewVecDense(g.d, v))
		stiffness := floats.Dot(pull.RawVector().Data, v)
		for i, counts := range g.Amounts {
			total, share := floats.Sum(counts), FromILR(g.z.RawRowView(i))[j]
			step := 2.4 * g.rng.NormFloat64() / math.Sqrt(stiffness+counts[j]*(1-counts[j]/total))
			gain := counts[j]*step - total*math.Log1p(share*math.Expm1(step)) -
				step*floats.Dot(pull.RawVector().Data, residuals.RawRowView(i)) - step*step*stiffness/2
			if -g.rng.ExpFloat64() < gain {
				floats.AddScaled(g.z.RawRowView(i), step, v)
				floats.AddScaled(residuals.RawRowView(i), step, v)
			}
		}
	}
}
