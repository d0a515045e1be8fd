package geo

import (
	"math"
	"slices"
)

// A Ring is a closed line; its last point joins its first.
type Ring struct {
	Points []Point
	Bounds Box
}

// NewRing makes a ring of at least one point. On the Sphere it undoes any jump at the 180th meridian.
func NewRing(space Space, points []Point) Ring {
	for i := 1; i < len(points); i++ {
		points[i] = space.Beside(points[i], points[i-1].X)
	}
	return Ring{points, plainBounds(points)}
}

// Ring returns the edge of the box.
func (b Box) Ring() Ring {
	return Ring{[]Point{b.Min, {b.Max.X, b.Min.Y}, b.Max, {b.Min.X, b.Max.Y}}, b}
}

// A Region is a named area. A point is in it when an odd number of its rings hold the point, which allows holes.
type Region struct {
	Name  string
	Space Space
	Rings []Ring
}

// Bounds is the least box that holds the region, which has at least one ring.
func (r *Region) Bounds() Box {
	box := r.Rings[0].Bounds
	for _, ring := range r.Rings {
		shift := r.Space.Shift(ring, box)
		box = box.Union(Box{Point{ring.Bounds.Min.X + shift, ring.Bounds.Min.Y}, Point{ring.Bounds.Max.X + shift, ring.Bounds.Max.Y}})
	}
	return box
}

// Shift is the whole turns, in degrees, that bring a ring nearest to a box.
func (s Space) Shift(ring Ring, to Box) float64 {
	centre := ring.Bounds.Centre()
	return math.Round(s.Beside(centre, to.Centre().X).X - centre.X)
}

// crossings appends the X of each place where the ring crosses the line at y.
func (ring *Ring) crossings(y float64, xs []float64) []float64 {
	a := ring.Points[len(ring.Points)-1]
	for _, b := range ring.Points {
		if (a.Y > y) != (b.Y > y) {
			xs = append(xs, a.X+(y-a.Y)/(b.Y-a.Y)*(b.X-a.X))
		}
		a = b
	}
	return xs
}

// Contains reports whether p is in the region.
func (r *Region) Contains(p Point) (inside bool) {
	var room [32]float64
	for i := range r.Rings {
		ring := &r.Rings[i]
		if p.Y < ring.Bounds.Min.Y || p.Y > ring.Bounds.Max.Y {
			continue
		}
		if q := r.Space.Beside(p, ring.Bounds.Centre().X); ring.Bounds.Contains(q) {
			for _, x := range ring.crossings(q.Y, room[:0]) {
				inside = inside != (x > q.X)
			}
		}
	}
	return inside
}

// Gap is the distance in km from p to the region: 0 inside it, and +Inf when it is more than limit.
func (r *Region) Gap(p Point, limit float64) float64 {
	if r.Contains(p) {
		return 0
	}
	kmX, kmY := r.Space.Scale(p)
	gap := math.Inf(1)
	for _, ring := range r.Rings {
		q := r.Space.Beside(p, ring.Bounds.Centre().X)
		if !ring.Bounds.Grow(1.5*limit/kmX, limit/kmY).Contains(q) {
			continue
		}
		// The nearest point of the edge is found on the local plane, and then measured truly.
		least, nearest := math.Inf(1), q
		a := ring.Points[len(ring.Points)-1]
		for _, b := range ring.Points {
			ux, uy, vx, vy := (q.X-a.X)*kmX, (q.Y-a.Y)*kmY, (b.X-a.X)*kmX, (b.Y-a.Y)*kmY
			t := min(max((ux*vx+uy*vy)/max(vx*vx+vy*vy, 1e-300), 0), 1)
			if d2 := (ux-t*vx)*(ux-t*vx) + (uy-t*vy)*(uy-t*vy); d2 < least {
				least, nearest = d2, Point{a.X + t*(b.X-a.X), a.Y + t*(b.Y-a.Y)}
			}
			a = b
		}
		if d := r.Space.Distance(q, nearest); d <= limit {
			gap = min(gap, d)
		}
	}
	return gap
}

// Mask reports, for each cell of the grid, whether its centre is in any of the regions.
func Mask(g Grid, regions []*Region) []bool {
	mask := make([]bool, g.Len())
	var xs []float64
	for _, r := range regions {
		for row := range g.Rows {
			y := g.At(0, float64(row)).Y
			xs = xs[:0]
			for i := range r.Rings {
				ring := &r.Rings[i]
				if y < ring.Bounds.Min.Y || y > ring.Bounds.Max.Y {
					continue
				}
				from, shift := len(xs), r.Space.Shift(*ring, g.Box)
				xs = ring.crossings(y, xs)
				for k := from; k < len(xs); k++ {
					col, _ := g.Locate(Point{xs[k] + shift, y})
					xs[k] = min(max(math.Ceil(col), 0), float64(g.Cols))
				}
			}
			slices.Sort(xs)
			for k := 0; k+1 < len(xs); k += 2 {
				for col := int(xs[k]); col < int(xs[k+1]); col++ {
					mask[row*g.Cols+col] = true
				}
			}
		}
	}
	return mask
}
