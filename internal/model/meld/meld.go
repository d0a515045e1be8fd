// Package meld combines monitors with a model's cell averages (Fuentes and Raftery):
//
//	monitor = Z + ε        cell = a + b · (mean of Z over the cell) + δ
//
// Z and the varying part of a are fields with exponential covariances. A cell's mean is taken at its four Gauss points.
package meld

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/krige"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/numeric"
	"github.com/aqtui/aqtui/internal/work"
)

// The fit takes at most so many monitors and cells, and an estimate so many of the nearest.
const (
	FewestMonitors, MostMonitors, MostCells = 8, 300, 300
	NearMonitors, NearCells                 = 20, 16
)

// gaussStep is how far, in sides, a Gauss point is from a cell's centre: 1/√12.
const gaussStep = 0.2886751345948129

// Cells is a model's output, on the scale of z. Width and Height are a cell's, in km.
type Cells struct {
	*geo.Set
	Z             []float64
	Width, Height float64
}

// Parameters are those of the model.
type Parameters struct {
	// Mean, Psill and Range are Z's, and MonitorError the variance of ε.
	Mean, Psill, Range, MonitorError float64
	// Offset is the mean of a, and BiasPsill and BiasRange its field's; Slope is b, and CellError the variance of δ.
	Offset, BiasPsill, BiasRange, Slope, CellError float64
}

// A Model is fitted melding.
type Model struct {
	Parameters
	LogLikelihood float64
	monitors      *surface.Data
	cells         *Cells
	// meanVariance is that of the estimate of Mean.
	meanVariance float64
}

// A system is some monitors and cells, with the points that stand for them: one for a monitor, four for a cell.
type system struct {
	numeric.Cholesky
	monitors, cells []int
	points, centres [][3]float64
	z, row          []float64
}

func (s *system) set(m *Model, monitors, cells []int) {
	s.monitors, s.cells, s.points, s.centres, s.z = monitors, cells, s.points[:0], s.centres[:0], s.z[:0]
	for _, i := range monitors {
		s.points, s.z = append(s.points, m.monitors.Space.Embed(m.monitors.Points[i])), append(s.z, m.monitors.Z[i])
	}
	for _, i := range cells {
		centre := m.cells.Space.Embed(m.cells.Points[i])
		east, north, _ := m.cells.Space.Frame(m.cells.Points[i])
		for corner := range 4 {
			p, dx, dy := centre, gaussStep*m.cells.Width*float64(corner%2*2-1), gaussStep*m.cells.Height*float64(corner/2*2-1)
			for axis := range p {
				p[axis] += dx*east[axis] + dy*north[axis]
			}
			s.points = append(s.points, p)
		}
		s.centres, s.z = append(s.centres, centre), append(s.z, m.cells.Z[i])
	}
}

// decay returns exp(−distance/scale) from q to each point.
func (s *system) decay(points [][3]float64, q [3]float64, scale float64) []float64 {
	s.row = s.row[:0]
	for _, p := range points {
		dx, dy, dz := p[0]-q[0], p[1]-q[1], p[2]-q[2]
		s.row = append(s.row, -min(150, math.Sqrt(dx*dx+dy*dy+dz*dz)/scale))
	}
	numeric.Exp(s.row)
	return s.row
}

// addField adds weight times the covariances of Z at q with the first of the data.
func (s *system) addField(out []float64, p *Parameters, q [3]float64, weight float64) {
	monitors := min(len(out), len(s.monitors))
	rho := s.decay(s.points[:monitors+4*(len(out)-monitors)], q, p.Range)
	floats.AddScaled(out[:monitors], weight*p.Psill, rho[:monitors])
	for k := range out[monitors:] {
		four := rho[monitors+4*k:][:4]
		out[monitors+k] += weight * p.Psill * p.Slope * (four[0] + four[1] + four[2] + four[3]) / 4
	}
}

// addBias adds the covariances of a at q with the first of the data.
func (s *system) addBias(out []float64, p *Parameters, q [3]float64) {
	cells := out[len(s.monitors):]
	floats.AddScaled(cells, p.BiasPsill, s.decay(s.centres[:len(cells)], q, p.BiasRange))
}

func (s *system) factor(ctx context.Context, p *Parameters) error {
	a := s.L.Reuse(len(s.z), len(s.z))
	clear(a.Data)
	for i := range a.Rows {
		row, cell := a.Row(i)[:i+1], i-len(s.monitors)
		if cell < 0 {
			s.addField(row, p, s.points[i], 1)
			row[i] += p.MonitorError
			continue
		}
		for _, q := range s.points[len(s.monitors)+4*cell:][:4] {
			s.addField(row, p, q, p.Slope/4)
		}
		s.addBias(row, p, s.centres[cell])
		row[i] += p.CellError
	}
	return s.Factor(ctx, a)
}

// anomalies returns the data less their means.
func (s *system) anomalies(p *Parameters) []float64 {
	y := slices.Clone(s.z)
	floats.AddConst(-p.Mean, y[:len(s.monitors)])
	floats.AddConst(-p.Offset-p.Slope*p.Mean, y[len(s.monitors):])
	return y
}

// Fit finds the parameters by maximum likelihood, on the monitors, the cells that hold them, and other cells near them.
// Monitors and cells both vary.
func Fit(ctx context.Context, monitors *surface.Data, cells *Cells) (*Model, error) {
	defer work.Begin(ctx, 0).End()
	m, s := &Model{monitors: monitors, cells: cells}, new(system)
	some := spaced(monitors.Index().Order, MostMonitors)
	s.set(m, some, m.cellsNear(some, MostCells))
	own, theirs, size := stat.Variance(s.z[:len(some)], nil), stat.Variance(s.z[len(some):], nil)+1e-300, monitors.Diameter()
	variance := func(x, scale float64) float64 { return scale * (1e-6 + x*x) }
	distance := func(x float64) float64 { return size * math.Exp(min(max(x, -7), 2)) }
	score := func(x []float64) float64 {
		m.Parameters = Parameters{Psill: variance(x[0], own), Range: distance(x[1]), MonitorError: variance(x[2], own),
			BiasPsill: variance(x[3], theirs), BiasRange: distance(x[4]), Slope: x[5] * math.Sqrt(theirs/own), CellError: variance(x[6], theirs)}
		if s.factor(ctx, &m.Parameters) != nil {
			return 1e30
		}
		m.fitMeans(s)
		return -m.LogLikelihood
	}
	x, _ := krige.Descend(ctx, []float64{0.9, -1.5, 0.4, 0.5, -1, 0.8, 0.2}, score)
	if score(x) >= 1e30 && ctx.Err() == nil {
		return nil, krige.ErrSingular
	}
	return m, ctx.Err()
}

// fitMeans finds the two means by generalised least squares, and the likelihood.
func (m *Model) fitMeans(s *system) {
	y, u, v := slices.Clone(s.z), make([]float64, len(s.z)), make([]float64, len(s.z))
	floats.AddConst(1, u[:len(s.monitors)])
	floats.AddConst(1, v[len(s.monitors):])
	for _, column := range [][]float64{y, u, v} {
		s.Solve(column)
	}
	uu, uv, vv, uy, vy := floats.Dot(u, u), floats.Dot(u, v), floats.Dot(v, v), floats.Dot(u, y), floats.Dot(v, y)
	determinant := uu*vv - uv*uv
	cellMean := (uu*vy - uv*uy) / determinant
	m.Mean, m.meanVariance = (vv*uy-uv*vy)/determinant, vv/determinant
	m.Offset = cellMean - m.Slope*m.Mean
	floats.AddScaled(y, -m.Mean, u)
	floats.AddScaled(y, -cellMean, v)
	m.LogLikelihood = -(float64(len(y))*math.Log(2*math.Pi) + s.LogDet() + floats.Dot(y, y)) / 2
}

func spaced[T int | int32](numbers []T, most int) (some []int) {
	for k := range min(most, len(numbers)) {
		some = append(some, int(numbers[k*len(numbers)/min(most, len(numbers))]))
	}
	return some
}

// cellsNear takes each monitor's nearest cell, then its second nearest, and so on.
func (m *Model) cellsNear(monitors []int, most int) (cells []int) {
	seen := map[int]bool{}
	near := make([][]geo.Neighbour, len(monitors))
	for k, i := range monitors {
		near[k] = m.cells.Index().Nearest(m.monitors.Points[i], 4*most/len(monitors)+4, nil)
	}
	for rank := range near[0] {
		for k := 0; k < len(near) && len(cells) < most; k++ {
			if cell := near[k][rank].Point; !seen[cell] {
				seen[cell], cells = true, append(cells, cell)
			}
		}
	}
	return cells
}

// Estimates has Z, with the standard error of a new monitor, and the model's bias a + (b − 1) Z.
type Estimates struct {
	surface.Estimates
	Bias []float64
}

// Predict uses the nearest monitors and cells. With at nil, it takes each monitor from the others and the cells.
func (m *Model) Predict(ctx context.Context, at *geo.Set) (Estimates, error) {
	skip := 0
	if at == nil {
		at, skip = m.monitors.Set, 1
	}
	numbers := func(set *geo.Set, p geo.Point, count, skip int) (found []int) {
		for _, n := range set.Index().Nearest(p, count+skip, nil)[skip:] {
			found = append(found, n.Point)
		}
		slices.Sort(found)
		return found
	}
	e := Estimates{surface.Estimates{Z: make([]float64, at.Len()), SE: make([]float64, at.Len())}, make([]float64, at.Len())}
	return e, work.EachWith(ctx, at.Len(), func(s *system, i int) error {
		monitors, cells := numbers(m.monitors.Set, at.Points[i], NearMonitors, skip), numbers(m.cells.Set, at.Points[i], NearCells, 0)
		if !slices.Equal(monitors, s.monitors) || !slices.Equal(cells, s.cells) {
			s.set(m, monitors, cells)
			if err := s.factor(ctx, &m.Parameters); err != nil {
				return err
			}
		}
		q, y, field, bias, ones := at.Space.Embed(at.Points[i]), s.anomalies(&m.Parameters), make([]float64, len(s.z)), make([]float64, len(s.z)), make([]float64, len(s.z))
		s.addField(field, &m.Parameters, q, 1)
		s.addBias(bias, &m.Parameters, q)
		floats.AddConst(1, ones[:len(monitors)])
		for _, column := range [][]float64{y, field, bias, ones} {
			s.Solve(column)
		}
		e.Z[i] = m.Mean + floats.Dot(field, y)
		e.SE[i] = math.Sqrt(max(0, m.Psill-floats.Dot(field, field)) + m.MonitorError + m.meanVariance*math.Pow(1-floats.Dot(field, ones), 2))
		e.Bias[i] = m.Offset + floats.Dot(bias, y) + (m.Slope-1)*e.Z[i]
		return nil
	})
}

// Given returns the covariance of Z among some places, given up to so many of the cells around them but no monitor.
func (m *Model) Given(ctx context.Context, at *geo.Set, mostCells int) (numeric.Matrix, error) {
	around, s := &Model{monitors: &surface.Data{Set: at, Z: make([]float64, at.Len())}, cells: m.cells}, new(system)
	all := spaced(at.Index().Order, at.Len())
	if s.set(m, nil, around.cellsNear(all, mostCells)); s.factor(ctx, &m.Parameters) != nil {
		return numeric.Matrix{}, krige.ErrSingular
	}
	places := new(system)
	places.set(around, slices.Sorted(slices.Values(all)), nil)
	sigma, cross := numeric.NewMatrix(at.Len(), at.Len()), numeric.NewMatrix(at.Len(), len(s.z))
	for i, q := range places.points {
		places.addField(sigma.Row(i), &m.Parameters, q, 1)
		s.addField(cross.Row(i), &m.Parameters, q, 1)
	}
	s.SolveRows(cross, 0)
	return sigma, numeric.AddProduct(ctx, sigma, -1, cross, cross.T())
}
