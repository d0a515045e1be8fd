// Package simulate makes networks whose truth is known: cities with Gaussian plumes over a level background, and
// stations that crowd into the cities.
package simulate

import (
	"math"
	"math/rand/v2"

	"github.com/aqtui/aqtui/internal/geo"
)

// Settings describe a network.
type Settings struct {
	Region           *geo.Region
	Stations, Cities int
	// Noise is the standard deviation of a station's log value about the truth.
	Noise float64
	Seed  uint64
}

// The make-up of the field and the network, set to resemble Ohio's particulates in 1974-76.
const (
	background = 46.0 // the level far from any city
	ruralShare = 0.14 // of the stations
	reach      = 6.0  // plume widths, beyond which a plume is under 2e-8 of its peak and is dropped
	widest     = 27.0 // km
)

// A City has a plume that adds Peak to the level at its centre, with a standard deviation of Width km.
type City struct {
	At          geo.Point
	Peak, Width float64
}

// A Station has a true level, the value that it reports, and its percent active.
type Station struct {
	At                   geo.Point
	Truth, Value, Active float64
}

// A Network is the cities and the stations.
type Network struct {
	Cities   []City
	Stations []Station
	centres  *geo.Set
}

// Truth is the true level at a place.
func (n *Network) Truth(p geo.Point) float64 {
	level := background
	for _, near := range n.centres.Index().Within(p, reach*widest) {
		c := n.Cities[near.Point]
		level += c.Peak * math.Exp(-near.Distance*near.Distance/(2*c.Width*c.Width))
	}
	return level
}

// Make draws a network. It needs at least one city, and a region with an area.
func (s Settings) Make() *Network {
	rng, box, space := rand.New(rand.NewPCG(s.Seed, 0)), s.Region.Bounds(), s.Region.Space
	inside := func(draw func() geo.Point) geo.Point {
		for {
			if p := draw(); s.Region.Contains(p) {
				return space.Wrap(p)
			}
		}
	}
	anywhere := func() geo.Point {
		return geo.Point{X: box.Min.X + rng.Float64()*box.Width(), Y: box.Min.Y + rng.Float64()*box.Height()}
	}
	n, sizes := &Network{centres: geo.NewSet(space, nil)}, make([]float64, s.Cities)
	for i := range sizes {
		sizes[i] = 1 / (1 + 19*math.Sqrt(rng.Float64())) // many towns, and a few large cities
		city := City{inside(anywhere), background * (0.05 + 1.9*math.Sqrt(sizes[i])*rng.Float64()), widest * math.Sqrt(sizes[i])}
		n.Cities, n.centres.Points = append(n.Cities, city), append(n.centres.Points, city.At)
	}
	inTown := func() geo.Point {
		i := rng.IntN(s.Cities)
		for rng.Float64() > sizes[i] {
			i = rng.IntN(s.Cities)
		}
		c, spread := n.Cities[i], 0.12+0.5*rng.ExpFloat64()
		kmX, kmY := space.Scale(c.At)
		return geo.Point{X: c.At.X + spread*c.Width*rng.NormFloat64()/kmX, Y: c.At.Y + spread*c.Width*rng.NormFloat64()/kmY}
	}
	for range s.Stations {
		draw := inTown
		if rng.Float64() < ruralShare {
			draw = anywhere
		}
		station := Station{At: inside(draw)}
		station.Truth = n.Truth(station.At)
		station.Value = station.Truth * math.Exp(s.Noise*rng.NormFloat64())
		// A sampler runs one day in six, or now and then in two, and for part of the period.
		if station.Active = 100.0 / 6 * min(1, 0.05+1.2*rng.Float64()); rng.Float64() < 0.04 {
			station.Active *= 3
		}
		n.Stations = append(n.Stations, station)
	}
	return n
}
