package design

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/aqtui/aqtui/internal/numeric"
)

// A coverage knows each target's nearest chosen site, and its squared distances from that and the next.
type coverage struct {
	squared       numeric.Matrix
	far           float64
	chosen        []int
	nearest       []int
	first, second []float64
}

// Coverage is minus the mean squared distance from the targets to their nearest site. squared has a row for each site.
func Coverage(squared numeric.Matrix) Objective {
	c := &coverage{squared: squared, far: slices.Max(squared.Data)}
	c.measure()
	return c
}

func (c *coverage) measure() {
	m := c.squared.Cols
	c.nearest, c.first, c.second = slices.Repeat([]int{-2}, m), slices.Repeat([]float64{c.far}, m), slices.Repeat([]float64{c.far}, m)
	for _, site := range c.chosen {
		c.add(site)
	}
}

func (c *coverage) add(site int) {
	for t, d := range c.squared.Row(site) {
		if d < c.first[t] {
			c.nearest[t], c.first[t], c.second[t] = site, d, c.first[t]
		} else if d < c.second[t] {
			c.second[t] = d
		}
	}
}

func (c *coverage) Gain(out, in int) (gain float64) {
	offered := c.second
	if in != None {
		offered = c.squared.Row(in)
	}
	for t, now := range c.first {
		then := now
		if c.nearest[t] == out {
			then = c.second[t]
		}
		if offered[t] < then {
			then = offered[t]
		}
		gain += now - then
	}
	return gain / float64(len(c.first))
}

func (c *coverage) Toggle(site int) {
	if i := slices.Index(c.chosen, site); i >= 0 {
		c.chosen = slices.Delete(c.chosen, i, i+1)
		c.measure()
		return
	}
	c.chosen = append(c.chosen, site)
	c.add(site)
}

func (c *coverage) Score(sites []int) float64 {
	other := coverage{squared: c.squared, far: c.far, chosen: sites}
	other.measure()
	return -floats.Sum(other.first) / float64(c.squared.Cols)
}

func (c *coverage) Fresh() Objective { return Coverage(c.squared) }
