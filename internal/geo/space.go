// Package geo measures and searches space: distances, the neighbour index, grids and regions.
package geo

import "math"

// EarthRadius is the mean radius, in km.
const EarthRadius = 6371.0088

const (
	radian = math.Pi / 180
	// KmPerDegree is the length of a degree of latitude.
	KmPerDegree = EarthRadius * radian
	// tie keeps rounding from moving a point that lies exactly on a circle outside it.
	tie = 1 + 1e-9
)

// A Point is longitude and latitude in degrees on the Sphere, or east and north in km on the Plane.
type Point struct{ X, Y float64 }

// A Space says what the coordinates of points mean.
type Space uint8

// The spaces.
const (
	Sphere Space = iota
	Plane
)

// Embed places p in three dimensions, in km, where straight lines are chords.
func (s Space) Embed(p Point) [3]float64 {
	if s == Plane {
		return [3]float64{p.X, p.Y, 0}
	}
	sinLon, cosLon := math.Sincos(s.Wrap(p).X * radian)
	sinLat, cosLat := math.Sincos(p.Y * radian)
	return [3]float64{EarthRadius * cosLat * cosLon, EarthRadius * cosLat * sinLon, EarthRadius * sinLat}
}

// Frame returns the unit vectors east, north and up at p, in the space of Embed.
func (s Space) Frame(p Point) (east, north, up [3]float64) {
	if s == Plane {
		return [3]float64{1, 0, 0}, [3]float64{0, 1, 0}, [3]float64{0, 0, 1}
	}
	sinLon, cosLon := math.Sincos(p.X * radian)
	sinLat, cosLat := math.Sincos(p.Y * radian)
	return [3]float64{-sinLon, cosLon, 0}, [3]float64{-sinLat * cosLon, -sinLat * sinLon, cosLat}, [3]float64{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// Distance is the great circle, or the Euclidean distance, in km.
func (s Space) Distance(a, b Point) float64 {
	return s.Arc(math.Sqrt(distance2(s.Embed(a), s.Embed(b))))
}

// Arc turns a chord into the distance along the surface.
func (s Space) Arc(chord float64) float64 {
	if s == Plane {
		return chord
	}
	return 2 * EarthRadius * math.Asin(min(1, chord/(2*EarthRadius)))
}

// Reach is the greatest squared chord between points that are within km of each other.
func (s Space) Reach(km float64) float64 {
	if s == Sphere {
		km = 2 * EarthRadius * math.Sin(min(math.Pi/2, km/(2*EarthRadius)))
	}
	return min(km*km*tie, 1e200) // the cap keeps the index's padding out of reach
}

// Wrap brings a longitude into (−180, 180].
func (s Space) Wrap(p Point) Point {
	if s == Sphere && (p.X > 180 || p.X <= -180) {
		p.X -= 360 * math.Ceil((p.X-180)/360)
	}
	return p
}

// Beside returns p with its longitude shifted by whole turns to lie within 180° of x.
func (s Space) Beside(p Point, x float64) Point {
	if s == Sphere {
		p.X -= 360 * math.Round((p.X-x)/360)
	}
	return p
}

// Scale returns the km in one unit of X and of Y at p.
func (s Space) Scale(p Point) (kmPerX, kmPerY float64) {
	if s == Plane {
		return 1, 1
	}
	return KmPerDegree * max(0.01, math.Cos(p.Y*radian)), KmPerDegree
}

func distance2(a, b [3]float64) float64 {
	dx, dy, dz := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return dx*dx + dy*dy + dz*dz
}

// Conformal returns the stereographic projection about a centre, in km. It keeps angles, and circles stay circles.
func (s Space) Conformal(centre Point) func(Point) Point {
	if s == Plane {
		return func(p Point) Point { return p }
	}
	sinCentre, cosCentre := math.Sincos(centre.Y * radian)
	return func(p Point) Point {
		sinLon, cosLon := math.Sincos((s.Wrap(p).X - centre.X) * radian)
		sinLat, cosLat := math.Sincos(p.Y * radian)
		k := 2 * EarthRadius / max(1+sinCentre*sinLat+cosCentre*cosLat*cosLon, 1e-12)
		return Point{k * cosLat * sinLon, k * (cosCentre*sinLat - sinCentre*cosLat*cosLon)}
	}
}

// Arc2 is the square of Arc, from the squared chord. Within 2,500 km a series, exact to rounding, spares the arcsine.
func (s Space) Arc2(chord2 float64) float64 {
	x := chord2 / (4 * EarthRadius * EarthRadius)
	switch {
	case s == Plane:
		return chord2
	case x > 0.04:
		arc := s.Arc(math.Sqrt(chord2))
		return arc * arc
	}
	return chord2 * (1 + x*(1./3+x*(8./45+x*(4./35+x*(128./1575+x*(128./2079+x*(1024./21021+x*(256./6435+x*(32768./984555+x*32768./1154725)))))))))
}
