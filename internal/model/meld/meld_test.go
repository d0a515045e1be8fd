package meld

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/krige"
	"github.com/aqtui/aqtui/internal/model/modeltest"
	"github.com/aqtui/aqtui/internal/model/surface"
)

// In a trial, the truth is drawn at nine points in each cell, and at 60 monitors and 200 other places. The model is
// 1 + x/200 + 0.7 Z.
func trial(t *testing.T, seed uint64) (slope, covered, biasMiss float64) {
	const side, width, monitors, others = 12, 10.0, 60, 200
	rng, all := rand.New(rand.NewPCG(seed, 1)), geo.NewSet(geo.Plane, nil)
	for range monitors + others {
		all.Points = append(all.Points, geo.Point{X: side * width * rng.Float64(), Y: side * width * rng.Float64()})
	}
	cells := &Cells{Set: geo.NewSet(geo.Plane, nil), Width: width, Height: width}
	for i := range side * side {
		centre := geo.Point{X: width * (float64(i%side) + 0.5), Y: width * (float64(i/side) + 0.5)}
		cells.Points = append(cells.Points, centre)
		for k := range 9 {
			all.Points = append(all.Points, geo.Point{X: centre.X + width*float64(k%3-1)/3, Y: centre.Y + width*float64(k/3-1)/3})
		}
	}
	z := modeltest.Must(krige.NewSampler(t.Context(), krige.Covariance{Psill: 1, Range: 30}, krige.NewInputs(all), all))(rng)
	for i, centre := range cells.Points {
		mean := 0.0
		for _, v := range z[monitors+others+9*i:][:9] {
			mean += v / 9
		}
		cells.Z = append(cells.Z, 1+centre.X/200+0.7*mean+0.05*rng.NormFloat64())
	}
	data := &surface.Data{Set: geo.NewSet(geo.Plane, all.Points[:monitors])}
	for _, v := range z[:monitors] {
		data.Z = append(data.Z, v+0.2*rng.NormFloat64())
	}
	m, at := modeltest.Must(Fit(t.Context(), data, cells)), geo.NewSet(geo.Plane, all.Points[monitors:][:others])
	e := modeltest.Must(m.Predict(t.Context(), at))
	for i, p := range at.Points {
		if math.Abs(e.Z[i]-z[monitors+i]-0.2*rng.NormFloat64()) <= 1.96*e.SE[i] {
			covered += 1.0 / others
		}
		miss := e.Bias[i] - (1 + p.X/200 - 0.3*z[monitors+i])
		biasMiss += miss * miss / others
	}
	return m.Slope, covered, math.Sqrt(biasMiss)
}

func TestAKnownBiasIsRecoveredWithHonestErrors(t *testing.T) {
	const trials = 6
	var slope, covered, biasMiss float64
	for seed := range uint64(trials) {
		a, b, c := trial(t, seed)
		slope, covered, biasMiss = slope+a/trials, covered+b/trials, biasMiss+c/trials
	}
	if t.Logf("slope %.3f, coverage %.3f, the bias misses by %.3f", slope, covered, biasMiss); math.Abs(slope-0.7) > 0.05 || covered < 0.9 || covered > 0.98 || biasMiss > 0.2 {
		t.Fail()
	}
}
