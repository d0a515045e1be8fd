package numeric

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBlendKernelsAgreeWithTheirTwin(t *testing.T) {
	const parts, sources = 300, 3 // so many parts that the product of their weights would overflow
	var want []Lanes
	eachSet(t, func(t *testing.T) {
		rng, b := rand.New(rand.NewPCG(1, 2)), NewBlend(parts, sources)
		fill := func(values []float64) {
			for i := range values {
				values[i] = math.Exp(2*rng.NormFloat64() - 4)
			}
		}
		rows := make([]Lanes, 2*sources+2*parts+1)
		for i := range rows {
			fill(rows[i][:])
		}
		fill(b.Profiles)
		fill(b.Errors)
		b.Add(rows, rows[sources:], rows[2*sources:], rows[2*sources+parts:], &rows[len(rows)-1])
		got := slices.Concat(rows, b.ProfileSlopes, b.ErrorSlopes)
		if want == nil {
			want = got
		}
		for i := range got {
			for lane, v := range got[i] {
				if !(math.Abs(v-want[i][lane]) < 1e-9*(1+math.Abs(v))) {
					t.Fatalf("row %d, lane %d: got %v, want %v", i, lane, v, want[i][lane])
				}
			}
		}
	})
}
