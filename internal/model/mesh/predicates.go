package mesh

import (
	"math"
	"math/big"

	"github.com/aqtui/aqtui/internal/geo"
)

// The predicates work in floating point, and fall back on exact arithmetic when rounding could decide the sign.
// The bounds are Shewchuk's (1997), rounded up; tiny covers underflow.
const (
	orientBound = 4e-16
	circleBound = 1.2e-15
	tiny        = 1e-290
)

// orient is twice the signed area of a, b, c: positive if they run anticlockwise. Its sign is exact.
func orient(a, b, c geo.Point) float64 {
	left, right := (a.X-c.X)*(b.Y-c.Y), (a.Y-c.Y)*(b.X-c.X)
	if area := left - right; math.Abs(area) > orientBound*(math.Abs(left)+math.Abs(right))+tiny {
		return area
	}
	if a == c || b == c || a.X == c.X && b.X == c.X || a.Y == c.Y && b.Y == c.Y {
		return 0
	}
	exact := offset(a, c).cross(offset(b, c))
	if area, _ := exact.Float64(); area != 0 {
		return area
	}
	return float64(exact.Sign()) * math.SmallestNonzeroFloat64
}

// inCircle reports whether d is inside the circle through a, b and c, which run anticlockwise. A point on the
// circle is settled as if the greatest of the four, by x and then y, stood just outside the circle of the others.
// The triangulation of a lattice is then unique, whatever the order of its points.
func inCircle(a, b, c, d geo.Point) bool {
	var det, size float64
	corners := [3]geo.Point{a, b, c}
	for i, p := range corners {
		q, r := corners[(i+1)%3], corners[(i+2)%3]
		lift, left, right := (p.X-d.X)*(p.X-d.X)+(p.Y-d.Y)*(p.Y-d.Y), (q.X-d.X)*(r.Y-d.Y), (q.Y-d.Y)*(r.X-d.X)
		det, size = det+lift*(left-right), size+lift*(math.Abs(left)+math.Abs(right))
	}
	if math.Abs(det) > circleBound*size+tiny {
		return det > 0
	}
	exact, v := unrounded(), [3]vector{offset(a, d), offset(b, d), offset(c, d)}
	greatest, inside := d, false
	for i, p := range corners {
		lift := unrounded().Add(product(v[i].x, v[i].x), product(v[i].y, v[i].y))
		area := v[(i+1)%3].cross(v[(i+2)%3])
		exact.Add(exact, product(lift, area))
		if p.X > greatest.X || p.X == greatest.X && p.Y > greatest.Y {
			greatest, inside = p, area.Sign() > 0
		}
	}
	return exact.Sign() > 0 || exact.Sign() == 0 && inside
}

type vector struct{ x, y *big.Float }

// unrounded returns a zero with room for any product of four differences of float64s.
func unrounded() *big.Float { return new(big.Float).SetPrec(1 << 14) }

func product(a, b *big.Float) *big.Float { return unrounded().Mul(a, b) }

func offset(p, from geo.Point) vector {
	return vector{unrounded().Sub(big.NewFloat(p.X), big.NewFloat(from.X)), unrounded().Sub(big.NewFloat(p.Y), big.NewFloat(from.Y))}
}

func (u vector) cross(v vector) *big.Float {
	return unrounded().Sub(product(u.x, v.y), product(u.y, v.x))
}
