package krige

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/modeltest"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/numeric"
)

var truth = Covariance{Family: Exponential, Psill: 0.5, Range: 60, Nugget: 0.1}

func given(v float64) Given { return Given{v, true} }

func ordinary(data *surface.Data) Mean { return Mean{Inputs: NewInputs(data.Set)} }

// textbook is the exponential covariance on the plane, without the nugget, written apart from the kernel.
func textbook(c Covariance, a, b geo.Point) float64 {
	sin, cos := math.Sincos(c.Angle * math.Pi / 180)
	along, across := (a.X-b.X)*sin+(a.Y-b.Y)*cos, (a.X-b.X)*cos-(a.Y-b.Y)*sin
	if c.Ratio > 0 {
		across /= c.Ratio
	}
	return c.Psill * math.Exp(-math.Hypot(along, across)/c.Range)
}

// bordered solves the kriging equations with Lagrange multipliers, for the mean over some points.
func bordered(k Kriging, data *surface.Data, terms func(geo.Point) []float64, at []geo.Point) (mean, variance float64) {
	n, q := data.Len(), len(terms(at[0]))
	a, b := mat.NewDense(n+q, n+q, nil), mat.NewVecDense(n+q, nil)
	for i, p := range data.Points {
		for j, other := range data.Points {
			a.Set(i, j, textbook(k.Covariance, p, other)+k.errorBetween(i, j))
		}
		a.Set(i, i, a.At(i, i)+k.Nugget)
		for j, x := range terms(p) {
			a.Set(i, n+j, x)
			a.Set(n+j, i, x)
		}
	}
	for _, target := range at {
		column := make([]float64, n)
		for i, p := range data.Points {
			column[i] = textbook(k.Covariance, p, target)
		}
		b.AddScaledVec(b, 1/float64(len(at)), mat.NewVecDense(n+q, append(column, terms(target)...)))
		for _, other := range at {
			variance += textbook(k.Covariance, target, other) / float64(len(at)*len(at))
		}
	}
	var weights mat.VecDense
	if err := weights.SolveVec(a, b); err != nil {
		panic(err)
	}
	for i, z := range data.Z {
		mean += weights.AtVec(i) * (z - k.Known.Value)
	}
	return k.Known.Value + mean, variance - mat.Dot(&weights, b)
}

func TestKrigingSolvesTheTextbookEquations(t *testing.T) {
	data, targets := modeltest.Network(geo.Plane, 130, 1), modeltest.Network(geo.Plane, 9, 2).Set
	height := func(p geo.Point) float64 { return math.Sin(p.X / 40) }
	heights := func(set *geo.Set) numeric.Matrix {
		m := numeric.NewMatrix(set.Len(), 1)
		for i, p := range set.Points {
			m.Data[i] = height(p)
		}
		return m
	}
	withHeight, noisy, correlated := NewInputs(data.Set), NewInputs(data.Set), NewInputs(data.Set)
	withHeight.Covariates, withHeight.Field, withHeight.FieldCovariates = heights(data.Set), targets, heights(targets)
	noisy.Errors, correlated.Errors = numeric.NewMatrix(130, 1), numeric.NewMatrix(130, 130)
	for i := range 130 {
		noisy.Errors.Data[i] = float64(i%4) / 10
		for j := range 130 {
			correlated.Errors.Row(i)[j] = 0.2 * math.Pow(0.5, math.Abs(float64(i-j)))
		}
	}
	one := func(geo.Point) []float64 { return []float64{1} }
	stretched := truth
	stretched.Ratio, stretched.Angle = 0.4, 30
	for name, c := range map[string]struct {
		Kriging
		terms func(geo.Point) []float64
	}{
		"simple":      {Kriging{truth, Mean{Known: given(3), Inputs: NewInputs(data.Set)}, 0}, func(geo.Point) []float64 { return nil }},
		"ordinary":    {Kriging{truth, ordinary(data), 0}, one},
		"anisotropic": {Kriging{stretched, ordinary(data), 0}, one},
		"errors":      {Kriging{truth, Mean{Inputs: noisy}, 0}, one},
		"full errors": {Kriging{truth, Mean{Inputs: correlated}, 0}, one},
		"covariate":   {Kriging{truth, Mean{Trend: Linear, Inputs: withHeight}, 0}, func(p geo.Point) []float64 { return []float64{1, p.X, p.Y, height(p)} }},
		"quadratic": {Kriging{truth, Mean{Trend: Quadratic, Inputs: NewInputs(data.Set)}, 0}, func(p geo.Point) []float64 {
			return []float64{1, p.X / 100, p.Y / 100, p.X * p.X / 1e4, p.X * p.Y / 1e4, p.Y * p.Y / 1e4}
		}},
	} {
		model := modeltest.Must(c.fit(t.Context(), data))
		e := modeltest.Must(model.Predict(t.Context(), targets))
		for i := range targets.Points {
			mean, variance := bordered(c.Kriging, data, c.terms, targets.Points[i:i+1])
			modeltest.Same(t, name, []float64{e.Z[i], e.SE[i]}, []float64{mean, math.Sqrt(variance + c.Nugget)}, 1e-9)
		}
		modeltest.Same(t, name+", means", modeltest.Must(model.Means(t.Context(), targets)), e.Z, 1e-11)

		mean, se, err := model.Average(t.Context(), targets, slices.Repeat([]float64{2}, 9))
		wantMean, variance := bordered(c.Kriging, data, c.terms, targets.Points)
		if modeltest.Same(t, name+", region", []float64{mean, se}, []float64{wantMean, math.Sqrt(variance)}, 1e-9); err != nil {
			t.Fatal(err)
		}

		held := modeltest.Must(model.LeaveOneOut(t.Context()))
		for _, out := range []int{0, 77, 129} {
			others := make([]int, 0, 129)
			for i := range 130 {
				if i != out {
					others = append(others, i)
				}
			}
			want := modeltest.Must(modeltest.Must(c.fit(t.Context(), data.Subset(others))).Predict(t.Context(), data.Subset([]int{out}).Set))
			modeltest.Same(t, name+", left out", []float64{held.Z[out], held.SE[out]}, []float64{want.Z[0], want.SE[0]}, 1e-9)
		}
	}
}

func TestNeighbourhoodsKrigeTheNearestAlone(t *testing.T) {
	data, targets := modeltest.Network(geo.Sphere, 90, 1), modeltest.Network(geo.Sphere, 12, 2).Set
	mean := Mean{Trend: Linear, Inputs: NewInputs(data.Set)}
	local := modeltest.Must(Kriging{truth, mean, 15}.fit(t.Context(), data))
	got := modeltest.Must(local.Predict(t.Context(), targets))
	for i, p := range targets.Points {
		var nearest []int
		for _, n := range data.Index().Nearest(p, 15, nil) {
			nearest = append(nearest, n.Point)
		}
		want := modeltest.Must(modeltest.Must(Kriging{truth, mean, 0}.fit(t.Context(), data.Subset(nearest))).Predict(t.Context(), targets))
		z, se, _ := local.Average(t.Context(), geo.NewSet(geo.Sphere, []geo.Point{p}), []float64{1})
		modeltest.Same(t, "z, se", []float64{got.Z[i], got.SE[i], z, math.Sqrt(se*se + truth.Nugget)}, []float64{want.Z[i], want.SE[i], want.Z[i], want.SE[i]}, 1e-9)
	}
}

func TestExactAtTheDataWithVarianceNeverNegative(t *testing.T) {
	data := modeltest.Network(geo.Sphere, 150, 3)
	for family := range Matern + 1 {
		for _, nugget := range []float64{0, 0.1} {
			model := modeltest.Must(Kriging{Covariance{Family: family, Psill: 1, Range: 300, Nugget: nugget, Smoothness: 0.8}, ordinary(data), 0}.fit(t.Context(), data))
			e, singular := modeltest.Must(model.Predict(t.Context(), data.Set)), family == Gaussian && nugget == 0
			if jitter := model.Jitter(t.Context()); (jitter > 0) != singular || jitter > 1e-9 || !(slices.Min(e.SE) >= 0) || slices.Max(e.SE) > 1e-4 {
				t.Errorf("family %d, nugget %v: jitter %v, errors from %v to %v", family, nugget, jitter, slices.Min(e.SE), slices.Max(e.SE))
			}
			if !singular {
				modeltest.Same(t, "z", e.Z, data.Z, 1e-8)
			}
		}
	}
}

func TestMaternAgainstClosedFormsAndTables(t *testing.T) {
	rho := func(nu, u float64) float64 {
		return 1 - Covariance{Family: Matern, Psill: 1, Range: 1, Smoothness: nu}.Fitted([]Lag{{Distance: u}})[0]
	}
	for _, u := range []float64{1e-9, 1e-5, 0.003, 0.3, 1, 1.5, 4.7, 22, 400} {
		modeltest.Same(t, "ν = 3/2, 5/2", []float64{rho(1.5, u), rho(2.5, u), rho(0.5+1e-13, u)},
			[]float64{(1 + u) * math.Exp(-u), (1 + u + u*u/3) * math.Exp(-u), math.Exp(-u)}, 1e-12)
	}
	// K₁(1) and K₂(2), from Abramowitz and Stegun's table 9.8.
	modeltest.Same(t, "whole ν", []float64{rho(1, 1), rho(2, 2)}, []float64{0.6019072302, 2 * 0.2537597546}, 1e-9)
	modeltest.Same(t, "practical range", []float64{truth.PracticalRange()}, []float64{60 * math.Log(20)}, 1e-12)
}

func TestConditionalSimulationHasTheKrigingMeanAndCovariance(t *testing.T) {
	const draws = 3000
	data := modeltest.Network(geo.Plane, 30, 1)
	k, at := Kriging{truth, ordinary(data), 0}, geo.NewSet(geo.Plane, []geo.Point{{X: 100, Y: 100}, {X: 110, Y: 90}, data.Points[3]})
	k.Errors = numeric.NewMatrix(30, 1)
	k.Errors.Data[0] = 0.3
	fields, model := modeltest.Must(k.Simulate(t.Context(), data, at, draws, 1)), modeltest.Must(k.fit(t.Context(), data))
	e, columns := modeltest.Must(model.Predict(t.Context(), at)), make([][]float64, 4)
	for _, f := range fields {
		for i, v := range append(f, (f[0]+f[1])/2) {
			columns[i] = append(columns[i], v)
		}
	}
	for i := range 3 {
		mean, sd := stat.MeanStdDev(columns[i], nil)
		if math.Abs(mean-e.Z[i]) > 0.06*e.SE[i]+1e-9 || math.Abs(sd-e.SE[i]) > 0.04*e.SE[i]+1e-6 {
			t.Errorf("point %d: %v ± %v, want %v ± %v", i, mean, sd, e.Z[i], e.SE[i])
		}
	}
	_, se, _ := model.Average(t.Context(), geo.NewSet(geo.Plane, at.Points[:2]), []float64{1, 1})
	modeltest.Same(t, "spread of the pair's mean", []float64{stat.StdDev(columns[3], nil)}, []float64{math.Sqrt(se*se + truth.Nugget/2)}, 0.03)
}

func TestALargeFieldHasItsVariogram(t *testing.T) {
	grid, at := geo.Grid{Box: geo.Box{Max: geo.Point{X: 3000, Y: 3000}}, Cols: 100, Rows: 100}, geo.NewSet(geo.Plane, nil)
	for i := range grid.Len() {
		at.Points = append(at.Points, grid.Cell(i))
	}
	field := modeltest.Must(NewSampler(t.Context(), truth, NewInputs(at), at))(rand.New(rand.NewPCG(1, 1)))
	for _, lag := range modeltest.Must(Binning{Cutoff: 150, Lags: 5}.Variogram(t.Context(), at, field)) {
		modeltest.Same(t, "gamma", []float64{lag.Gamma}, truth.Fitted([]Lag{lag}), 0.025)
	}
}

func TestVariogramMatchesItsDefinition(t *testing.T) {
	data := modeltest.Network(geo.Plane, 120, 1)
	for _, b := range []Binning{{Cutoff: 200, Lags: 4}, {Cutoff: 200, Lags: 4, Robust: true}, {Cutoff: 300, Lags: 3, Directions: []float64{0, 45, 90, 135}}} {
		for _, lag := range modeltest.Must(b.Variogram(t.Context(), data.Set, data.Z)) {
			var distances, squares, roots []float64
			width := b.Cutoff / float64(b.Lags)
			for i, p := range data.Points {
				for j, q := range data.Points[:i] {
					h, off := modeltest.Distance(geo.Plane, p, q), math.Abs(math.Sin(math.Atan2(p.X-q.X, p.Y-q.Y)-lag.Direction*math.Pi/180))
					if d := math.Abs(data.Z[i] - data.Z[j]); math.Ceil(h/width) == math.Ceil(lag.Distance/width) && !(off > math.Sin(math.Pi/8)) {
						distances, squares, roots = append(distances, h), append(squares, d*d), append(roots, math.Sqrt(d))
					}
				}
			}
			n, gamma := float64(len(roots)), stat.Mean(squares, nil)/2
			if b.Robust {
				gamma = math.Pow(stat.Mean(roots, nil), 4) / (0.457 + 0.494/n) / 2
			}
			modeltest.Same(t, "lag", []float64{float64(lag.Pairs), lag.Distance, lag.Gamma}, []float64{n, stat.Mean(distances, nil), gamma}, 1e-12)
		}
	}
}

func TestTheEnvelopeHoldsNoiseAndNotStructure(t *testing.T) {
	network, rng, inside := modeltest.Network(geo.Plane, 60, 1), rand.New(rand.NewPCG(1, 1)), []float64{}
	b := Binning{Cutoff: 250, Lags: 5, Permutations: 199}
	for b.Seed = range 200 {
		for _, lag := range modeltest.Must(b.Variogram(t.Context(), network.Set, network.With(func(int) float64 { return rng.NormFloat64() }).Z)) {
			inside = append(inside, map[bool]float64{true: 1}[lag.Low <= lag.Gamma && lag.Gamma <= lag.High])
		}
	}
	first := modeltest.Must(b.Variogram(t.Context(), network.Set, network.Z))[0]
	if share := floats.Sum(inside) / float64(len(inside)); math.Abs(share-0.95) > 0.02 || first.Gamma > first.Low {
		t.Errorf("it holds %v of the noise; the structured first lag is %+v", share, first)
	}
}
