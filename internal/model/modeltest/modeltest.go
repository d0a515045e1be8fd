// Package modeltest makes seeded data for the tests of the models.
package modeltest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/surface"
)

// Network returns n stations in clusters about 500 km across, with a smooth field plus noise, and uneven weights.
func Network(space geo.Space, n int, seed uint64) *surface.Data {
	rng := rand.New(rand.NewPCG(seed, 1))
	d := &surface.Data{Set: geo.NewSet(space, make([]geo.Point, n)), Z: make([]float64, n), Weight: make([]float64, n)}
	var centre geo.Point
	for i := range n {
		if i%6 == 0 {
			centre = geo.Point{X: 500 * rng.Float64(), Y: 500 * rng.Float64()}
		}
		p := geo.Point{X: centre.X + 12*rng.NormFloat64(), Y: centre.Y + 12*rng.NormFloat64()}
		d.Z[i], d.Weight[i] = 4+math.Sin(p.X/90)*math.Cos(p.Y/70)/2+rng.NormFloat64()/10, 5+95*rng.Float64()
		if space == geo.Sphere { // astride the 180th meridian
			p = space.Wrap(geo.Point{X: 177 + p.X/80, Y: 42 + p.Y/111})
		}
		d.Points[i] = p
	}
	return d
}

// Planar returns stations of equal weight at the given x, y, z.
func Planar(stations ...[3]float64) *surface.Data {
	d := &surface.Data{Set: geo.NewSet(geo.Plane, nil)}
	for _, s := range stations {
		d.Points, d.Z, d.Weight = append(d.Points, geo.Point{X: s[0], Y: s[1]}), append(d.Z, s[2]), append(d.Weight, 100)
	}
	return d
}

// Distance is the haversine or the Euclidean distance, written apart from package geo so that it can check it.
func Distance(space geo.Space, a, b geo.Point) float64 {
	if space == geo.Plane {
		return math.Hypot(a.X-b.X, a.Y-b.Y)
	}
	const radian = math.Pi / 180
	half := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*radian/2), 2) }
	return 2 * 6371.0088 * math.Asin(math.Sqrt(half(a.Y-b.Y)+math.Cos(a.Y*radian)*math.Cos(b.Y*radian)*half(a.X-b.X)))
}

// Near reports whether got is within a relative tolerance of want (or an absolute one, below 1), or both are NaN.
func Near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want)) || math.IsNaN(got) && math.IsNaN(want)
}

// Same fails the test unless the lists are Near each other throughout.
func Same(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !Near(got[i], want[i], tolerance) {
			t.Fatalf("%s[%d] = %v, want %v", what, i, got[i], want[i])
		}
	}
}

// Must returns the value, and panics on an error that a test does not expect.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
