package numeric

import "math"

const (
	bellTerms     = ChebyshevTerms
	bellTolerance = 1e-13 // relative error of a weight
)

// A bellTable holds the polynomial, highest power first, then the map s = d²·scale − 1; each fills a vector.
type bellTable [bellTerms + 2][8]float64

// A Bell is the weight exp(−f(d²)), cut off beyond d² = limit.
//
// The vector kernels compute it as P(d²)⁸, with P a Chebyshev fit to the eighth root of the weight. That is
// cheaper than exp, and takes in the step from chord to arc for free. If the fit is poor, plain Go does the work.
type Bell struct {
	exponent func(d2 float64) float64
	limit    float64
	table    *bellTable
}

// NewBell prepares the weight exp(−exponent(d²)) for d² in [0, limit].
func NewBell(exponent func(d2 float64) float64, limit float64) *Bell {
	k := &Bell{exponent: exponent, limit: limit}
	coefficients := ChebyshevFit(func(s float64) float64 { return math.Exp(-exponent((s+1)/2*limit) / 8) })
	for i := range 33 {
		s, p := float64(i)/16-1, 0.0
		for j := bellTerms - 1; j >= 0; j-- {
			p = p*s + coefficients[j]
		}
		if misfit := math.Abs(math.Pow(p, 8)/k.Weight((s+1)/2*limit) - 1); !(misfit < bellTolerance) {
			return k
		}
	}
	k.table = new(bellTable)
	for lane := range 8 {
		for j, c := range coefficients {
			k.table[bellTerms-1-j][lane] = c
		}
		k.table[bellTerms][lane], k.table[bellTerms+1][lane] = 2/limit, -1
	}
	return k
}

// Weight returns the weight at squared distance d2, without the cut-off.
func (k *Bell) Weight(d2 float64) float64 { return math.Exp(-k.exponent(d2)) }

// Sums returns Σwa, Σwb and the least d² over the points of the spans with floor < d² ≤ limit.
// With no such point, nearest is the limit. A floor of 0 leaves out a point at q itself.
func (k *Bell) Sums(c *Cloud, a, b []float64, spans []Span, q [3]float64, floor float64) (sumA, sumB, nearest float64) {
	if len(spans) > 0 && kernels != plainGo && k.table != nil {
		c.checkBounds(a, b, spans)
		var out [3]float64
		bellSumsVector(c, a, b, spans, &[5]float64{q[0], q[1], q[2], k.limit, floor}, &out, k.table)
		return out[0], out[1], k.limit - out[2]
	}
	nearest = k.limit
	for _, s := range spans {
		for i := int(s.Lo); i < int(s.Hi); i++ {
			if d2 := c.Distance2(i, q); floor < d2 && d2 <= k.limit {
				w := k.Weight(d2)
				sumA += w * a[i]
				sumB += w * b[i]
				nearest = min(nearest, d2)
			}
		}
	}
	return sumA, sumB, nearest
}
