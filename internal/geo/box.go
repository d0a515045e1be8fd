package geo

import (
	"math"
	"slices"
)

// A Box is a range of X and Y. Across the 180th meridian its longitudes run on past ±180.
type Box struct{ Min, Max Point }

// IsZero reports whether the box is unset.
func (b Box) IsZero() bool { return b == Box{} }

// Width is the range of X.
func (b Box) Width() float64 { return b.Max.X - b.Min.X }

// Height is the range of Y.
func (b Box) Height() float64 { return b.Max.Y - b.Min.Y }

// Centre is the middle of the box.
func (b Box) Centre() Point { return Point{(b.Min.X + b.Max.X) / 2, (b.Min.Y + b.Max.Y) / 2} }

// Contains reports whether p is inside the box or on its edge.
func (b Box) Contains(p Point) bool {
	return b.Min.X <= p.X && p.X <= b.Max.X && b.Min.Y <= p.Y && p.Y <= b.Max.Y
}

// Overlaps reports whether the boxes share a point.
func (b Box) Overlaps(c Box) bool {
	return b.Min.X <= c.Max.X && c.Min.X <= b.Max.X && b.Min.Y <= c.Max.Y && c.Min.Y <= b.Max.Y
}

// Clamp returns the point of the box that is nearest to p.
func (b Box) Clamp(p Point) Point {
	return Point{min(max(p.X, b.Min.X), b.Max.X), min(max(p.Y, b.Min.Y), b.Max.Y)}
}

// Union is the least box that holds both.
func (b Box) Union(c Box) Box {
	return Box{Point{min(b.Min.X, c.Min.X), min(b.Min.Y, c.Min.Y)}, Point{max(b.Max.X, c.Max.X), max(b.Max.Y, c.Max.Y)}}
}

// Grow adds dx to the left and right, and dy above and below.
func (b Box) Grow(dx, dy float64) Box {
	return Box{Point{b.Min.X - dx, b.Min.Y - dy}, Point{b.Max.X + dx, b.Max.Y + dy}}
}

// Around returns the box of the given width and height that is centred on p.
func Around(p Point, width, height float64) Box { return Box{p, p}.Grow(width/2, height/2) }

// Bounds is the least box that holds the points, of which there is at least one.
// On the Sphere it leaves out the widest gap in longitude, wherever that is.
func (s Space) Bounds(points []Point) Box {
	box := plainBounds(points)
	if s == Plane || box.Width() <= 180 {
		return box
	}
	longitudes := make([]float64, len(points))
	for i, p := range points {
		longitudes[i] = s.Wrap(p).X
	}
	slices.Sort(longitudes)
	box.Min.X, box.Max.X = longitudes[0], longitudes[len(points)-1]
	for i := 1; i < len(longitudes); i++ {
		if west, east := longitudes[i], longitudes[i-1]+360; east-west < box.Width() {
			box.Min.X, box.Max.X = west, east
		}
	}
	if box.Centre().X > 180 {
		box.Min.X, box.Max.X = box.Min.X-360, box.Max.X-360
	}
	return box
}

func plainBounds(points []Point) Box {
	box := Box{points[0], points[0]}
	for _, p := range points {
		box = box.Union(Box{p, p})
	}
	return box
}

// Size returns the width and height of the box in km, measured through its centre.
func (s Space) Size(b Box) (width, height float64) {
	kmX, kmY := s.Scale(b.Centre())
	return b.Width() * kmX, b.Height() * kmY
}

// Widen grows the box in one direction until its width in km is aspect times its height.
func (s Space) Widen(b Box, aspect float64) Box {
	kmX, kmY := s.Scale(b.Centre())
	width, height := s.Size(b)
	return Around(b.Centre(), math.Max(width, height*aspect)/kmX, math.Max(height, width/aspect)/kmY)
}

// Holds reports whether p is in the box, on whichever turn of the globe the box lies.
func (s Space) Holds(b Box, p Point) bool { return b.Contains(s.Beside(p, b.Centre().X)) }
