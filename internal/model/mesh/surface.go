package mesh

import (
	"context"
	"math"
	"slices"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/work"
)

// Linear is a plane on each Delaunay triangle. It has no estimate outside the hull.
type Linear struct{}

// Akima is a quintic on each Delaunay triangle, whose slope is continuous across the edges (Akima 1978).
type Akima struct{}

// Fit triangulates the stations. It returns surface.ErrDegenerate if they are under three, or on one line.
func (Linear) Fit(_ context.Context, data *surface.Data) (surface.Model, error) {
	m, err := fit(data, false)
	return linearModel{m}, err
}

// Fit is as for Linear, and estimates the derivatives at the stations.
func (Akima) Fit(_ context.Context, data *surface.Data) (surface.Model, error) {
	return fit(data, true)
}

// A patchwork is values on a triangulation.
type patchwork struct {
	triangulation
	z []float64
	// jets is nil for planes.
	jets []jet
}

func (p *patchwork) assemble(points []geo.Point, order []int32, z []float64, smooth bool) bool {
	if !p.build(points, order) {
		return false
	}
	if p.z = z; smooth {
		p.jets = p.derivatives(z)
	}
	return true
}

// at returns the value at a point, and the triangle to start the next search from.
func (p *patchwork) at(point geo.Point, near int32) (float64, int32) {
	near = p.locate(point, near)
	t := &p.triangles[near]
	switch {
	case !t.real():
		return math.NaN(), near
	case p.jets != nil:
		return p.quintic(t, p.barycentric(t, point)), near
	}
	w, first := p.barycentric(t, point), p.z[t.corner[0]]
	return first + w[1]*(p.z[t.corner[1]]-first) + w[2]*(p.z[t.corner[2]]-first), near
}

type model struct {
	patchwork
	data    *surface.Data
	project func(geo.Point) geo.Point
}

func fit(data *surface.Data, smooth bool) (*model, error) {
	if data.Len() < 3 || onOneLine(data.Set) {
		return nil, surface.ErrDegenerate
	}
	m := &model{data: data, project: data.Space.Conformal(data.Space.Bounds(data.Points).Centre())}
	points := make([]geo.Point, data.Len())
	for i, p := range data.Points {
		points[i] = m.project(p)
	}
	if !m.assemble(points, data.Index().Order, data.Z, smooth) {
		return nil, surface.ErrDegenerate
	}
	return m, nil
}

// onOneLine reports whether the coordinates, as written, are on a line but for their rounding to binary.
func onOneLine(set *geo.Set) bool {
	a, b, size := set.Points[0], set.Points[0], 0.0
	length := func(p geo.Point) float64 { return math.Hypot(p.X-a.X, p.Y-a.Y) }
	for _, p := range set.Points {
		if p = set.Space.Beside(p, a.X); length(p) > length(b) {
			b = p
		}
		size = max(size, math.Abs(p.X), math.Abs(p.Y))
	}
	return !slices.ContainsFunc(set.Points, func(p geo.Point) bool { return math.Abs(orient(a, b, set.Space.Beside(p, a.X))) > 2e-15*size*length(b) })
}

// stretch is how many targets, in the index's order, share one walk.
const stretch = 512

func (m *model) Predict(ctx context.Context, at *geo.Set) (surface.Estimates, error) {
	e, order := surface.Estimates{Z: make([]float64, at.Len())}, at.Index().Order
	err := work.Each(ctx, (len(order)+stretch-1)/stretch, func(k int) error {
		near := int32(0)
		for _, i := range order[k*stretch : min((k+1)*stretch, len(order))] {
			e.Z[i], near = m.at(m.project(at.Points[i]), near)
		}
		return nil
	})
	return e, err
}

// A repair is the room for triangulating a station's surroundings without it.
type repair struct {
	patchwork
	around, order []int32
	points        []geo.Point
	values        []float64
	seenFor       []int32
}

// LeaveOneOut repairs the mesh locally. A station's neighbours triangulate its hole, and the derivatives at
// them depend on two more rings.
func (m *model) LeaveOneOut(ctx context.Context) (surface.Estimates, error) {
	neighbours, rings := m.neighbours(), 1
	if m.jets != nil {
		rings = 3
	}
	e := surface.Estimates{Z: surface.Blank(m.data.Len())}
	err := work.EachWith(ctx, m.data.Len(), func(r *repair, i int) error {
		r.gather(neighbours, int32(i), rings)
		r.points, r.values, r.order = r.points[:0], r.values[:0], r.order[:0]
		for k, v := range r.around[1:] {
			r.points, r.values, r.order = append(r.points, m.points[v]), append(r.values, m.z[v]), append(r.order, int32(k))
		}
		if r.assemble(r.points, r.order, r.values, m.jets != nil) {
			e.Z[i], _ = r.at(m.points[i], 0)
		}
		return nil
	})
	return e, err
}

// gather lists a vertex, and then those within so many edges of it.
func (r *repair) gather(neighbours [][]int32, vertex int32, rings int) {
	if r.seenFor == nil {
		r.seenFor = make([]int32, len(neighbours))
	}
	r.around, r.seenFor[vertex] = append(r.around[:0], vertex), vertex+1
	for start := 0; rings > 0; rings-- {
		ring := r.around[start:]
		start = len(r.around)
		for _, v := range ring {
			for _, next := range neighbours[v] {
				if r.seenFor[next] != vertex+1 {
					r.around, r.seenFor[next] = append(r.around, next), vertex+1
				}
			}
		}
	}
}

type linearModel struct{ *model }

func (m linearModel) Shares(at geo.Point) (shares []surface.Share) {
	p := m.project(at)
	if t := &m.triangles[m.locate(p, 0)]; t.real() {
		for k, weight := range m.barycentric(t, p) {
			i := int(t.corner[k])
			shares = append(shares, surface.Share{Neighbour: geo.Neighbour{Point: i, Distance: m.data.Space.Distance(at, m.data.Points[i])}, Weight: weight})
		}
	}
	return shares
}
