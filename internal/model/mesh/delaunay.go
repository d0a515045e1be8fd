// Package mesh triangulates stations, and interpolates on the triangles.
package mesh

import (
	"slices"

	"github.com/aqtui/aqtui/internal/geo"
)

// ghost is the vertex at infinity. Each edge of the hull has a triangle with it, so that every edge has two sides.
const ghost = -1

// A triangle's corners run anticlockwise, with a ghost last. across[k] is the triangle opposite corner k.
type triangle struct{ corner, across [3]int32 }

func (t *triangle) real() bool { return t.corner[2] != ghost }

// A triangulation is the Delaunay triangulation of points in the plane.
type triangulation struct {
	points    []geo.Point
	triangles []triangle

	// Room for insert, kept between calls.
	cavity, startsAt []int32
	rim              []edge
	doomed           []bool
}

// An edge bounds a cavity; beyond is the triangle outside it.
type edge struct{ from, to, beyond int32 }

// build triangulates by Bowyer and Watson's insertion, and reports false if the points are all on one line.
// order keeps neighbours together. Taking it coarse to fine keeps both the walks and the cavities short.
func (m *triangulation) build(points []geo.Point, order []int32) bool {
	m.points, m.triangles, m.doomed = points, m.triangles[:0], m.doomed[:0]
	m.startsAt = slices.Grow(m.startsAt[:0], len(points)+1)[:len(points)+1]
	if len(order) < 3 {
		return false
	}
	a, b := order[0], order[len(order)-1]
	third := slices.IndexFunc(order, func(c int32) bool { return orient(points[a], points[b], points[c]) != 0 })
	if third < 0 {
		return false
	}
	c := order[third]
	if orient(points[a], points[b], points[c]) < 0 {
		a, b = b, a
	}
	m.triangles = append(m.triangles,
		triangle{[3]int32{a, b, c}, [3]int32{1, 2, 3}}, triangle{[3]int32{c, b, ghost}, [3]int32{3, 2, 0}},
		triangle{[3]int32{a, c, ghost}, [3]int32{1, 3, 0}}, triangle{[3]int32{b, a, ghost}, [3]int32{2, 1, 0}})
	m.doomed = append(m.doomed, false, false, false, false)
	stride, near := 1, int32(0)
	for 2*stride < len(order) {
		stride *= 2
	}
	for ; stride > 0; stride /= 2 {
		for i := stride; i < len(order); i += 2 * stride {
			near = m.insert(order[i], near)
		}
	}
	return true
}

// locate walks from a triangle to one that holds p, edges included; or to a ghost, if p is outside the hull.
func (m *triangulation) locate(p geo.Point, at int32) int32 {
	if !m.triangles[at].real() {
		at = m.triangles[at].across[2]
	}
	for came := int32(-1); m.triangles[at].real(); {
		t, k := &m.triangles[at], 0
		for k < 3 && (t.across[k] == came || orient(m.points[t.corner[(k+1)%3]], m.points[t.corner[(k+2)%3]], p) >= 0) {
			k++
		}
		if k == 3 {
			break
		}
		came, at = at, t.across[k]
	}
	return at
}

// conflicts reports whether p is in a triangle's circle. A ghost's is the half-plane beyond its edge, and the open edge.
func (m *triangulation) conflicts(t *triangle, p geo.Point) bool {
	a, b := m.points[t.corner[0]], m.points[t.corner[1]]
	if t.real() {
		return inCircle(a, b, m.points[t.corner[2]], p)
	}
	side := orient(a, b, p)
	return side > 0 || side == 0 && geo.Box{Min: a, Max: a}.Union(geo.Box{Min: b, Max: b}).Contains(p)
}

// insert replaces the triangles that conflict with a point by a fan around it, and returns one of the fan.
func (m *triangulation) insert(vertex, near int32) int32 {
	p := m.points[vertex]
	first := m.locate(p, near)
	if slices.ContainsFunc(m.triangles[first].corner[:], func(v int32) bool { return v != ghost && m.points[v] == p }) {
		return first
	}
	m.cavity, m.rim, m.doomed[first] = append(m.cavity[:0], first), m.rim[:0], true
	for i := 0; i < len(m.cavity); i++ {
		t := m.triangles[m.cavity[i]]
		for k, next := range t.across {
			switch {
			case m.doomed[next]:
			case m.conflicts(&m.triangles[next], p):
				m.cavity, m.doomed[next] = append(m.cavity, next), true
			default:
				m.rim = append(m.rim, edge{t.corner[(k+1)%3], t.corner[(k+2)%3], next})
			}
		}
	}
	for len(m.cavity) < len(m.rim) {
		m.cavity, m.triangles, m.doomed = append(m.cavity, int32(len(m.triangles))), append(m.triangles, triangle{}), append(m.doomed, false)
	}
	for i, e := range m.rim {
		at, beyond := m.cavity[i], &m.triangles[e.beyond]
		m.triangles[at], m.doomed[at], m.startsAt[e.from+1] = triangle{[3]int32{e.from, e.to, vertex}, [3]int32{2: e.beyond}}, false, at
		beyond.across[slices.IndexFunc(beyond.corner[:], func(v int32) bool { return v != e.from && v != e.to })] = at
	}
	for i, e := range m.rim {
		next := m.startsAt[e.to+1]
		m.triangles[m.cavity[i]].across[0], m.triangles[next].across[1] = next, m.cavity[i]
	}
	for _, at := range m.cavity {
		for t := &m.triangles[at]; t.corner[0] == ghost || t.corner[1] == ghost; {
			*t = triangle{[3]int32{t.corner[1], t.corner[2], t.corner[0]}, [3]int32{t.across[1], t.across[2], t.across[0]}}
		}
	}
	return first
}

// barycentric returns the weights of a real triangle's corners at a point inside it.
func (m *triangulation) barycentric(t *triangle, p geo.Point) (w [3]float64) {
	for k := range w {
		w[k] = orient(m.points[t.corner[(k+1)%3]], m.points[t.corner[(k+2)%3]], p)
	}
	total := w[0] + w[1] + w[2]
	return [3]float64{w[0] / total, w[1] / total, w[2] / total}
}

// neighbours lists, for each point, those that an edge joins it to.
func (m *triangulation) neighbours() [][]int32 {
	lists := make([][]int32, len(m.points))
	for _, t := range m.triangles {
		for k, from := range t.corner {
			if to := t.corner[(k+1)%3]; from != ghost && to != ghost {
				lists[from] = append(lists[from], to)
			}
		}
	}
	return lists
}
