package trend

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/aqtui/aqtui/internal/model/modeltest"
	"github.com/aqtui/aqtui/internal/numeric"
)

var sevenYears = Record{From: 2000, To: 2007, Undo: math.Exp}

// drifting is weekly readings that fall by 30%, under a warming that raises them by about as much.
func drifting(rng *rand.Rand) (times, z []float64, weather []Weather) {
	var temperature, u, v, noise []float64
	carried := 0.0
	for t := 2000.01; t < 2007; t += 7 / 365.25 {
		warmth := 10 - 8*math.Cos(2*math.Pi*t) + (t - 2000) + 3*rng.NormFloat64()
		east, north := rng.NormFloat64(), rng.NormFloat64()
		carried = 0.2*carried + 0.2*rng.NormFloat64()
		times, temperature, u, v, noise = append(times, t), append(temperature, warmth), append(u, east), append(v, north), append(noise, rng.Float64())
		z = append(z, math.Log(0.7)*(t-2000)/6+0.3*math.Sin(2*math.Pi*t)+0.06*warmth+0.15*math.Tanh(east)*north+carried)
	}
	return times, z, []Weather{{temperature}, {u, v}, {noise}}
}

func TestWeatherHidesATrendThatTheFitRecoversWithHonestIntervals(t *testing.T) {
	const sites = 200
	rng, covered, windy, noisy := rand.New(rand.NewPCG(1, 1)), 0.0, 0, 0
	var changes, hidden []float64
	for range sites {
		times, z, weather := drifting(rng)
		f := modeltest.Must(sevenYears.Fit(t.Context(), times, z, weather))
		if changes = append(changes, f.Change); math.Abs(f.Change+30) <= 1.96*f.SE {
			covered += 1.0 / sites
		}
		if f.Kept(FirstWeather + 1) {
			windy++
		}
		if f.Kept(FirstWeather + 2) {
			noisy++
		}
		hidden = append(hidden, modeltest.Must(sevenYears.Fit(t.Context(), times, z, nil)).Change)
	}
	t.Logf("mean %.2f, unadjusted %.2f, coverage %.3f, wind kept %d, noise kept %d", stat.Mean(changes, nil), stat.Mean(hidden, nil), covered, windy, noisy)
	if math.Abs(stat.Mean(changes, nil)+30) > 0.7 || math.Abs(stat.Mean(hidden, nil)) > 2 || covered < 0.91 || covered > 0.985 || windy < 0.95*sites || noisy > 0.4*sites {
		t.Fail()
	}
}

func TestDowndatingEqualsLeavingTheRowsOut(t *testing.T) {
	times, z, weather := drifting(rand.New(rand.NewPCG(2, 2)))
	m := modeltest.Must(fitAdditive(t.Context(), sevenYears.terms(times, weather), z))
	beta := modeltest.Must(m.without(t.Context(), [][2]int{{10, 15}}))[0]
	// At the optimum, the gradient of the penalised squares over the other rows is zero.
	normal, gradient := m.normal(numeric.Matrix{}), make([]float64, len(beta))
	for j := range beta {
		for k, b := range beta {
			gradient[j] += (normal.At(j, k) - m.gram.At(j, k)) * b
		}
	}
	for i := range z {
		miss := -z[i]
		for k, b := range beta {
			miss += m.x.At(i, k) * b
		}
		for j := 0; j < len(beta) && (i < 10 || i >= 15); j++ {
			gradient[j] += miss * m.x.At(i, j)
		}
	}
	modeltest.Same(t, "gradient", gradient, make([]float64, len(beta)), 1e-6)
}

func TestAnExactDeclineInAnnualValues(t *testing.T) {
	record := Record{From: 2000, To: 2006, Annual: true, Undo: math.Exp}
	times := []float64{2000.5, 2001.5, 2002.5, 2004.5, 2005.5}
	z := make([]float64, len(times))
	for i, time := range times {
		z[i] = -0.1 * (time - 2000)
	}
	f := modeltest.Must(record.Fit(t.Context(), times, z, nil))
	modeltest.Same(t, "change, error and slope", []float64{f.Change, f.SE, record.SenSlope(times, z)}, []float64{100 * (math.Exp(-0.5) - 1), 0, -0.1}, 1e-3)
}

func TestCoverageFollowsEachSitesSchedule(t *testing.T) {
	every := func(days, from, to float64, months int) (times []float64) {
		for time := from + 0.001; time < to; time += days / 365 {
			if int(12*(time-math.Floor(time))) < months {
				times = append(times, time)
			}
		}
		return times
	}
	for name, c := range map[string]struct {
		times []float64
		want  float64
	}{
		"one in three":      {every(3, 2000, 2007, 12), 1},
		"half of each year": {every(1, 2000, 2007, 6), 1},
		"a change of pace":  {slices.Concat(every(6, 2000, 2003, 12), every(1, 2003, 2007, 12)), 1},
		"a late start":      {every(1, 2002, 2007, 12), 5.0 / 7},
	} {
		modeltest.Same(t, name, []float64{sevenYears.Coverage(c.times, 1.0/365).Share(0, 6)}, []float64{c.want}, 0.01)
	}
	late := sevenYears.Coverage(every(1, 2002, 2007, 12), 1.0/365)
	if first, last := BestYears([]Coverage{late}, 0.8, 4, [2]bool{}); first != 2 || last != 6 {
		t.Errorf("best years %d to %d", first, last)
	}
}

func TestTooFewMonthsShrinkTheCovariance(t *testing.T) {
	fits := []*Fit{{Deleted: []float64{1, 2, 6}}, {Deleted: []float64{2, 1, 3}}, {Deleted: []float64{0, 0, 3}}}
	s, shrinkage, _ := Covariance(t.Context(), fits[:2])
	modeltest.Same(t, "two sites", append(s.Data, shrinkage), []float64{28.0 / 3, 8.0 / 3, 8.0 / 3, 4.0 / 3, 0}, 1e-12)
	s, shrinkage, _ = Covariance(t.Context(), fits)
	modeltest.Same(t, "three", []float64{s.At(0, 0), s.At(0, 1), shrinkage}, []float64{28.0 / 3, 4.0 / 3, 0.5}, 1e-12)
}
