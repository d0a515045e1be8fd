package spacetime

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/modeltest"
	"github.com/aqtui/aqtui/internal/model/smooth"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/model/validate"
)

// panel has each station read in a third of the periods, with a signal common to all that has the given period.
func panel(wavelength float64) *Panel {
	rng, p := rand.New(rand.NewPCG(1, 1)), &Panel{modeltest.Network(geo.Sphere, 36, 1).Set, make([][]Cell, 40)}
	for k := range p.Periods {
		for i := range p.Len() {
			if rng.IntN(3) == 0 {
				p.Periods[k] = append(p.Periods[k], Cell{i, math.Sin(2*math.Pi*float64(k)/wavelength) + rng.NormFloat64()/3, 10 + 90*rng.Float64()})
			}
		}
	}
	return p
}

func TestHeldOutMatchesTheSumOverStationPeriods(t *testing.T) {
	const d0, t0 = 9.0, 1.5
	p := panel(10)
	var want []float64
	for period, cells := range p.Periods {
		for _, target := range cells {
			w, wz, nearest := 0.0, 0.0, math.Inf(1)
			for k, others := range p.Periods {
				for _, c := range others {
					if d, lag := modeltest.Distance(p.Space, p.Points[c.Station], p.Points[target.Station]), float64(k-period); c.Station != target.Station && d <= 4*d0 {
						weight := c.Weight * math.Exp(-(d*d/(d0*d0)+lag*lag/(t0*t0))/2)
						w, wz, nearest = w+weight, wz+weight*c.Z, min(nearest, d)
					}
				}
			}
			if want = append(want, wz/w); nearest > 3*d0 {
				want[len(want)-1] = math.NaN()
			}
		}
	}
	modeltest.Same(t, "z", modeltest.Must(p.HeldOut(t.Context(), []surface.Estimator{smooth.Average{D0: d0}}, t0))[0], want, 1e-11)
}

func TestValidationPrefersALongerT0ForASlowerSignal(t *testing.T) {
	for wavelength, longerWins := range map[float64]bool{3: false, 80: true} {
		p := panel(wavelength)
		z, weights := p.Observed()
		loss := func(t0 float64) float64 {
			return validate.Scoring{}.Score(z, weights, modeltest.Must(p.HeldOut(t.Context(), []surface.Estimator{smooth.Average{D0: 20}}, t0))[0]).Weighted.LF
		}
		if short, long := loss(0), loss(2); long < short != longerWins {
			t.Errorf("wavelength %v: %v alone, %v with t0 = 2", wavelength, short, long)
		}
	}
}
