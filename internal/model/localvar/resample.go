package localvar

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/work"
)

// A Resampling is a way to see how a curve would vary.
type Resampling uint8

// The resamplings.
const (
	// Bootstrap gives the stations random exponential weights (Rubin's Bayesian bootstrap). Drawing stations
	// with replacement would put copies side by side, and fake a local variability of 0.
	Bootstrap Resampling = iota
	// Jackknife leaves out each of so many random groups in turn; single stations, if they are no more.
	Jackknife
)

// Uncertainty is a pointwise 95% band on a curve, and a 95% interval for its best radius. What is undefined is NaN.
type Uncertainty struct {
	Low, High []float64
	// The interval always comes from the bootstrap: the jackknife fails for the place of a minimum.
	BestLow, BestHigh float64
}

// Resample finds the uncertainty of the data's curve from so many replicates, at least 2.
// The band is symmetric in log LV, with Student's t on the curve's degrees of freedom.
func (how Resampling) Resample(ctx context.Context, data *surface.Data, curve []Point, replicates int, seed uint64) (u Uncertainty, err error) {
	curves, err := Bootstrap.replicate(ctx, data, curve, replicates, seed)
	if err != nil {
		return u, err
	}
	u.BestLow, u.BestHigh = bestInterval(curve, curves, data.Len())
	if how == Jackknife {
		if curves, err = how.replicate(ctx, data, curve, min(replicates, data.Len()), seed); err != nil {
			return u, err
		}
	}
	u.Low, u.High = surface.Blank(len(curve)), surface.Blank(len(curve))
	for k, p := range curve {
		logs := make([]float64, len(curves))
		for r := range curves {
			logs[r] = math.Log(curves[r][k].LV)
		}
		spread, n := stat.StdDev(logs, nil), float64(len(logs))
		if how == Jackknife {
			spread *= (n - 1) / math.Sqrt(n)
		}
		if p.DF >= 2 && spread < math.Inf(1) {
			ratio := math.Exp(spread * distuv.StudentsT{Sigma: 1, Nu: min(p.DF, n) - 1}.Quantile(0.975))
			u.Low[k], u.High[k] = p.LV/ratio, p.LV*ratio
		}
	}
	return u, nil
}

func (how Resampling) replicate(ctx context.Context, data *surface.Data, curve []Point, replicates int, seed uint64) ([][]Point, error) {
	radii := make([]float64, len(curve))
	for k, p := range curve {
		radii[k] = p.Radius
	}
	shuffled, curves := rand.New(rand.NewPCG(seed, 0)).Perm(data.Len()), make([][]Point, replicates)
	err := work.Each(ctx, replicates, func(r int) (err error) {
		rng, weights := rand.New(rand.NewPCG(seed, uint64(r+1))), make([]float64, data.Len())
		for i := range weights {
			if how == Bootstrap {
				weights[i] = rng.ExpFloat64()
			} else if shuffled[i]%replicates != r {
				weights[i] = 1
			}
		}
		curves[r], err = weightedCurve(ctx, data, radii, weights)
		return err
	})
	return curves, err
}

// bestInterval returns the central 95% of the replicates' best radii, beyond the degenerate region of the curve itself.
func bestInterval(curve []Point, replicates [][]Point, n int) (low, high float64) {
	var best []float64
	for _, replicate := range replicates {
		for k := range replicate {
			replicate[k].DF = curve[k].DF
		}
		if r := Read(replicate, n, math.Inf(1)); r.HasTrough() {
			best = append(best, r.Best.Radius)
		}
	}
	if len(best) == 0 {
		return math.NaN(), math.NaN()
	}
	slices.Sort(best)
	tail := len(best) / 40
	return best[tail], best[len(best)-1-tail]
}
