package validate

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/work"
)

// ErrNoResiduals means that too few stations can be estimated from the others to know the noise.
var ErrNoResiduals = errors.New("validate: too few residuals")

// Noise returns draws of the stations' own noise: the leave-one-out residuals, centred and scaled. A residual also
// holds the noise of its estimate; validating the method on pure noise shows by how much that inflates it.
func Noise(ctx context.Context, estimator surface.Estimator, data *surface.Data, heldOut []float64, seed uint64) ([]float64, error) {
	const fewest, wanted = 5, 4000
	var residuals []float64
	for i, e := range heldOut {
		if !math.IsNaN(e) {
			residuals = append(residuals, data.Z[i]-e)
		}
	}
	if len(residuals) < fewest {
		return nil, ErrNoResiduals
	}
	rng, inflation, rounds := rand.New(rand.NewPCG(seed, 0)), 0.0, min(1+wanted/len(residuals), 50)
	for range rounds {
		pure := data.With(func(int) float64 { return float64(2*rng.IntN(2) - 1) })
		e, err := HeldOut(ctx, estimator, pure, nil)
		if err != nil {
			return nil, err
		}
		inflation += Scoring{}.Score(pure.Z, pure.Weight, e.Z).Plain.LF / float64(rounds)
	}
	residuals, _ = surface.Centred(residuals)
	for i := range residuals {
		residuals[i] /= math.Sqrt(inflation)
	}
	return residuals, nil
}

// Bootstrap adds fresh noise to the stations, fits again, and gives use each replicate's estimates, in order.
// Resampling the stations themselves would call a place with one station nearby certain.
func Bootstrap(ctx context.Context, estimator surface.Estimator, data *surface.Data, noise []float64, at *geo.Set, replicates int, seed uint64, use func(z []float64)) error {
	task := work.Begin(ctx, int64(replicates))
	defer task.End()
	rng := rand.New(rand.NewPCG(seed, 1))
	for range replicates {
		model, err := estimator.Fit(ctx, data.With(func(i int) float64 { return data.Z[i] + noise[rng.IntN(len(noise))] }))
		if err != nil {
			return err
		}
		e, err := model.Predict(ctx, at)
		if err != nil {
			return err
		}
		use(e.Z)
		task.Add(1)
	}
	return nil
}
