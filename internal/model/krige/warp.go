package krige

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/surface"
)

// A Warp is a thin-plate spline that moves the map to where the covariance is isotropic (Sampson and Guttorp).
// Both planes are in km east and north of the network's centre.
type Warp struct {
	*plate
	// coefficients has those of the knots' r² ln r, and then of 1, x and y.
	coefficients [][2]float64
}

// A plate is the knots of a spline, in units of size.
type plate struct {
	knots [][2]float64
	size  float64
	// inverse turns the knots' shifts into coefficients; its top is the matrix of bending energy.
	inverse *mat.Dense
}

// newPlate takes as knots so many places that lie far from each other.
func newPlate(places [][2]float64, count int) (*plate, error) {
	p, nearest := &plate{}, make([]float64, len(places))
	for i, q := range places {
		nearest[i] = math.Hypot(q[0], q[1])
	}
	p.size = 2 * slices.Max(nearest)
	for k := range count {
		q := places[slices.Index(nearest, slices.Max(nearest))]
		p.knots = append(p.knots, [2]float64{q[0] / p.size, q[1] / p.size})
		for i, other := range places {
			if d := math.Hypot(other[0]-q[0], other[1]-q[1]); k == 0 || d < nearest[i] {
				nearest[i] = d
			}
		}
	}
	system := mat.NewDense(count+3, count+3, nil)
	for k, knot := range p.knots {
		row := p.terms([2]float64{knot[0] * p.size, knot[1] * p.size})
		system.SetRow(k, row)
		system.SetCol(k, row)
	}
	if err := system.Inverse(system); err != nil {
		return nil, surface.ErrDegenerate
	}
	p.inverse = mat.DenseCopyOf(system.Slice(0, count+3, 0, count))
	return p, nil
}

func (p *plate) terms(q [2]float64) []float64 {
	x, y, terms := q[0]/p.size, q[1]/p.size, make([]float64, 0, len(p.knots)+3)
	for _, knot := range p.knots {
		r2 := (x-knot[0])*(x-knot[0]) + (y-knot[1])*(y-knot[1])
		terms = append(terms, r2*math.Log(r2+1e-300)/2)
	}
	return append(terms, 1, x, y)
}

// warp returns the spline that shifts each knot so far, in units of size.
func (p *plate) warp(shifts *mat.Dense) *Warp {
	var c mat.Dense
	c.Mul(p.inverse, shifts)
	w := &Warp{plate: p}
	for j := range len(p.knots) + 3 {
		w.coefficients = append(w.coefficients, [2]float64{c.At(j, 0), c.At(j, 1)})
	}
	return w
}

// Move returns where a place goes.
func (w *Warp) Move(q [2]float64) [2]float64 {
	for j, term := range w.terms(q) {
		q[0] += w.size * term * w.coefficients[j][0]
		q[1] += w.size * term * w.coefficients[j][1]
	}
	return q
}

// folds reports whether the warp turns over, or nearly flattens, any part of the box around some places.
func (w *Warp) folds(places [][2]float64) bool {
	const cells, leastArea = 24, 0.02
	box := geo.Plane.Bounds(pointsOf(places))
	dx, dy := box.Width()/cells, box.Height()/cells
	for i := range cells * cells {
		x, y := box.Min.X+float64(i%cells)*dx, box.Min.Y+float64(i/cells)*dy
		a, b, c := w.Move([2]float64{x, y}), w.Move([2]float64{x + dx, y}), w.Move([2]float64{x, y + dy})
		if !((b[0]-a[0])*(c[1]-a[1])-(b[1]-a[1])*(c[0]-a[0]) > leastArea*dx*dy) {
			return true
		}
	}
	return false
}

func pointsOf(places [][2]float64) (points []geo.Point) {
	for _, q := range places {
		points = append(points, geo.Point{X: q[0], Y: q[1]})
	}
	return points
}

// Flatten returns places in km east and north of the network's centre.
func (in *Inputs) Flatten(points []geo.Point) (places [][2]float64) {
	k := newKernel(Covariance{Range: 1}, in.space, in.centre)
	for _, p := range in.embed(points) {
		q := k.place(p)
		places = append(places, [2]float64{q[1], q[0]})
	}
	return places
}
