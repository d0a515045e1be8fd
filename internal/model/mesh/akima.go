package mesh

import "github.com/aqtui/aqtui/internal/geo"

// A jet is the first and second derivatives at a station.
type jet struct{ x, y, xx, xy, yy float64 }

// slopes returns the gradient at each vertex: the mean of those of its triangles, weighted by their areas.
// Akima used the few nearest stations instead, which in a cluster gives slopes that long triangles blow up.
func (m *triangulation) slopes(z []float64) (x, y []float64) {
	x, y = make([]float64, len(z)), make([]float64, len(z))
	areas := make([]float64, len(z))
	for _, t := range m.triangles {
		if !t.real() {
			continue
		}
		a, b, c := m.points[t.corner[0]], m.points[t.corner[1]], m.points[t.corner[2]]
		toB, toC, area := z[t.corner[1]]-z[t.corner[0]], z[t.corner[2]]-z[t.corner[0]], orient(a, b, c)
		for _, v := range t.corner {
			x[v] += toB*(c.Y-a.Y) - toC*(b.Y-a.Y)
			y[v] += toC*(b.X-a.X) - toB*(c.X-a.X)
			areas[v] += area
		}
	}
	for v, area := range areas {
		x[v], y[v] = x[v]/area, y[v]/area
	}
	return x, y
}

// derivatives takes slopes of slopes, as Akima does.
func (m *triangulation) derivatives(z []float64) []jet {
	x, y := m.slopes(z)
	xx, xy := m.slopes(x)
	yx, yy := m.slopes(y)
	jets := make([]jet, len(z))
	for v := range jets {
		jets[v] = jet{x[v], y[v], xx[v], (xy[v] + yx[v]) / 2, yy[v]}
	}
	return jets
}

// quintic evaluates the patch at barycentric weights w, in Bernstein form. The jets at the corners give 18 of
// its 21 ordinates. The other three make the slope across each edge a cubic, which both sides then share.
func (p *patchwork) quintic(t *triangle, w [3]float64) float64 {
	var net [6][6]float64 // by the powers of the second and third weights
	// ordinate is the one i steps from corner k towards the next corner, and j towards the last.
	ordinate := func(k, i, j int) *float64 {
		var power [3]int
		power[k], power[(k+1)%3], power[(k+2)%3] = 5-i-j, i, j
		return &net[power[1]][power[2]]
	}
	sides := func(k int) (next, last geo.Point) {
		a, b, c := p.points[t.corner[k]], p.points[t.corner[(k+1)%3]], p.points[t.corner[(k+2)%3]]
		return geo.Point{X: b.X - a.X, Y: b.Y - a.Y}, geo.Point{X: c.X - a.X, Y: c.Y - a.Y}
	}
	base := p.z[t.corner[0]]
	for k, vertex := range t.corner {
		z, d := p.z[vertex]-base, p.jets[vertex]
		u, v := sides(k)
		first := func(e geo.Point) float64 { return (d.x*e.X + d.y*e.Y) / 5 }
		second := func(e, f geo.Point) float64 {
			return z + first(e) + first(f) + (d.xx*e.X*f.X+d.xy*(e.X*f.Y+e.Y*f.X)+d.yy*e.Y*f.Y)/20
		}
		*ordinate(k, 0, 0), *ordinate(k, 1, 0), *ordinate(k, 0, 1) = z, z+first(u), z+first(v)
		*ordinate(k, 2, 0), *ordinate(k, 1, 1), *ordinate(k, 0, 2) = second(u, u), second(u, v), second(v, v)
	}
	for k := range 3 {
		u, v := sides(k)
		foot, fourth := (u.X*v.X+u.Y*v.Y)/(u.X*u.X+u.Y*u.Y), 0.0
		for i, weight := range [5]float64{1, -4, 6, -4, 1} { // the ordinate sought is still 0
			fourth += weight * (*ordinate(k, i, 1) - (1-foot)**ordinate(k, i, 0) - foot**ordinate(k, i+1, 0))
		}
		*ordinate(k, 2, 1) = -fourth / 6
	}
	for degree := 4; degree >= 0; degree-- { // de Casteljau
		for i := 0; i <= degree; i++ {
			for j := 0; i+j <= degree; j++ {
				net[i][j] = w[0]*net[i][j] + w[1]*net[i+1][j] + w[2]*net[i][j+1]
			}
		}
	}
	return base + net[0][0]
}
