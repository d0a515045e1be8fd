package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/aqtui/aqtui/internal/numeric"
)

// gap2 is the least squared distance between two boxes.
func (b *bounds) gap2(c *bounds) (d2 float64) {
	for k := range 3 {
		if d := b.min[k] - c.max[k]; d > 0 {
			d2 += d * d
		} else if d := c.min[k] - b.max[k]; d > 0 {
			d2 += d * d
		}
	}
	return d2
}

// span2 is the greatest squared distance between two boxes.
func (b *bounds) span2(c *bounds) (d2 float64) {
	for k := range 3 {
		d := b.max[k] - c.min[k]
		if e := c.max[k] - b.min[k]; e > d {
			d = e
		}
		d2 += d * d
	}
	return d2
}

// A Cover holds the spans that a search found. Its memory is reused by the next search.
type Cover struct {
	// Inside is within reach of every point of the leaf; Edge may be within reach of some.
	Inside, Edge []numeric.Span
}

// Split finds the points within a squared chord of reach from a leaf, which may be another index's.
func (x *Index) Split(leaf Leaf, reach float64, c *Cover) {
	c.Inside, c.Edge = c.Inside[:0], c.Edge[:0]
	if len(x.nodes) > 0 {
		x.cover(0, leaf.bounds, reach, &c.Inside, &c.Edge)
	}
}

// Near is Split with both kinds of span in one list, which reuses the memory of spans.
func (x *Index) Near(leaf Leaf, reach float64, spans []numeric.Span) []numeric.Span {
	spans = spans[:0]
	if len(x.nodes) > 0 {
		x.cover(0, leaf.bounds, reach, &spans, &spans)
	}
	return spans
}

func (x *Index) cover(at int32, b *bounds, reach float64, inside, edge *[]numeric.Span) {
	switch n := &x.nodes[at]; {
	case n.gap2(b) > reach:
	case n.span2(b) <= reach:
		extend(inside, n.span)
	case n.right == 0:
		extend(edge, n.span)
	default:
		x.cover(at+1, b, reach, inside, edge)
		x.cover(n.right, b, reach, inside, edge)
	}
}

func extend(spans *[]numeric.Span, s numeric.Span) {
	if n := len(*spans); n > 0 && (*spans)[n-1].Hi == s.Lo {
		(*spans)[n-1].Hi = s.Hi
	} else {
		*spans = append(*spans, s)
	}
}

// A Neighbour is a point of the set, by number, and its distance in km.
type Neighbour struct {
	Point    int
	Distance float64
}

// Nearest returns the k points nearest to p, nearest first; ties go to the lower number.
// It reuses the memory of found.
func (x *Index) Nearest(p Point, k int, found []Neighbour) []Neighbour {
	found = found[:0]
	if q := x.space.Embed(p); len(x.nodes) > 0 && k > 0 {
		found = x.nearest(0, &bounds{q, q}, k, found)
	}
	for i := range found {
		found[i].Distance = x.space.Arc(math.Sqrt(found[i].Distance))
	}
	return found
}

// nearest keeps squared chords in the Distance fields.
func (x *Index) nearest(at int32, q *bounds, k int, found []Neighbour) []Neighbour {
	n := &x.nodes[at]
	if n.right != 0 {
		children := [2]int32{at + 1, n.right}
		gaps := [2]float64{x.nodes[at+1].gap2(q), x.nodes[n.right].gap2(q)}
		if gaps[1] < gaps[0] {
			children[0], children[1], gaps[0], gaps[1] = children[1], children[0], gaps[1], gaps[0]
		}
		for i, child := range children {
			if len(found) < k || gaps[i] <= found[k-1].Distance {
				found = x.nearest(child, q, k, found)
			}
		}
		return found
	}
	for i := int(n.span.Lo); i < min(int(n.span.Hi), len(x.Order)); i++ {
		next := Neighbour{int(x.Order[i]), x.Distance2(i, q.min)}
		place := len(found)
		for place > 0 && next.before(found[place-1]) {
			place--
		}
		if place < k {
			found = slices.Insert(found[:min(len(found), k-1)], place, next)
		}
	}
	return found
}

func (a Neighbour) before(b Neighbour) bool {
	return a.Distance < b.Distance || a.Distance == b.Distance && a.Point < b.Point
}

// Spacing returns each point's distance to its nearest neighbour, in ascending order. It needs two points.
func (s *Set) Spacing() []float64 {
	spacing := make([]float64, s.Len())
	var found []Neighbour
	for i, point := range s.Index().Order {
		found = s.Index().Nearest(s.Points[point], 2, found)
		spacing[i] = found[1].Distance
	}
	slices.Sort(spacing)
	return spacing
}

// Diameter is the distance between the farthest pair, in km.
func (s *Set) Diameter() float64 {
	if s.Len() < 2 {
		return 0
	}
	return s.Space.Arc(math.Sqrt(s.Index().farthest(0, 0, 0)))
}

func (x *Index) farthest(a, b int32, best float64) float64 {
	m, n := &x.nodes[a], &x.nodes[b]
	if m.span.Hi-m.span.Lo < n.span.Hi-n.span.Lo {
		a, b, m, n = b, a, n, m
	}
	switch {
	case m.span2(&n.bounds) <= best:
	case m.right != 0:
		far, near := a+1, m.right
		if x.nodes[far].span2(&n.bounds) < x.nodes[near].span2(&n.bounds) {
			far, near = near, far
		}
		best = x.farthest(near, b, x.farthest(far, b, best))
	default:
		for i := int(m.span.Lo); i < min(int(m.span.Hi), len(x.Order)); i++ {
			for j := int(n.span.Lo); j < min(int(n.span.Hi), len(x.Order)); j++ {
				best = max(best, x.Distance2(j, x.At(i)))
			}
		}
	}
	return best
}

// Within returns the points within km of p, nearest first.
func (x *Index) Within(p Point, km float64) (found []Neighbour) {
	q, reach := x.space.Embed(p), x.space.Reach(km)
	for _, span := range x.Near(Leaf{bounds: &bounds{q, q}}, reach, nil) {
		for i := int(span.Lo); i < int(span.Hi); i++ {
			if d2 := x.Distance2(i, q); d2 <= reach {
				found = append(found, Neighbour{int(x.Order[i]), x.space.Arc(math.Sqrt(d2))})
			}
		}
	}
	slices.SortFunc(found, func(a, b Neighbour) int { return cmp.Or(cmp.Compare(a.Distance, b.Distance), a.Point-b.Point) })
	return found
}
