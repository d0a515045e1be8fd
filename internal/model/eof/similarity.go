package eof

import "math"

// Traits are what is known of a site: a value for each variable, or NaN. A category is its number among the levels.
type Traits []float64

// A Variable says how a trait is compared. Levels is 0 for a quantity, which the network has between Low and High.
type Variable struct {
	Levels    int
	Low, High float64
}

// A Likeness gives the similarity of two sites, between 0 and 1, over the traits that both have.
type Likeness struct {
	Variables []Variable
	Fuzzy     bool
}

// Of is Gower's similarity, Muñoz-Hernández's (10) to (12); or the fuzzy one, her (13). There a quantity has three sets
// (low, middle and high), with her membership (16) at b = 2 and a half-width of a quarter of the range, and a category
// has a crisp set for each level.
func (l Likeness) Of(a, b Traits) float64 {
	var unlike, compared float64
	for k, v := range l.Variables {
		span := v.High - v.Low
		switch {
		case math.IsNaN(a[k] - b[k]):
		case v.Levels > 0:
			sets, apart := 1.0, 1.0
			if l.Fuzzy {
				sets, apart = float64(v.Levels), 2
			}
			if compared += sets; a[k] != b[k] {
				unlike += apart
			}
		case !(span > 0):
		case l.Fuzzy:
			for _, centre := range [...]float64{v.Low, v.Low + span/2, v.High} {
				membership := func(x float64) float64 { return 1 / (1 + 16*(x-centre)*(x-centre)/(span*span)) }
				unlike, compared = unlike+math.Abs(membership(a[k])-membership(b[k])), compared+1
			}
		default:
			unlike, compared = unlike+min(1, math.Abs(a[k]-b[k])/span), compared+1
		}
	}
	return 1 - unlike/max(compared, 1)
}
