package trend

import (
	"math"
	"slices"

	"github.com/aqtui/aqtui/internal/numeric"
)

// An axis is cubic B-splines on equal segments of [low, high]. A cyclic one joins its ends.
type axis struct {
	low, high float64
	segments  int
	cyclic    bool
}

func spanning(values []float64, segments int) axis {
	return axis{low: slices.Min(values), high: slices.Max(values), segments: segments}
}

func (a axis) size() int {
	if a.cyclic {
		return a.segments
	}
	return a.segments + 3
}

// at returns the four splines that are not zero at x, and the number of the first.
func (a axis) at(x float64) (first int, values [4]float64) {
	u := (x - a.low) / (a.high - a.low)
	if a.cyclic {
		u -= math.Floor(u)
	}
	u = min(max(u, 0), 1) * float64(a.segments)
	first = min(int(u), a.segments-1)
	t, s := u-float64(first), 1-(u-float64(first))
	return first, [4]float64{s * s * s / 6, (3*t*t*t - 6*t*t + 4) / 6, (3*s*s*s - 6*s*s + 4) / 6, t * t * t / 6}
}

// differences lists the coefficients whose second differences are penalised.
func (a axis) differences() (triples [][3]int) {
	for i, n := 0, a.size(); i < n && (a.cyclic || i+2 < n); i++ {
		triples = append(triples, [3]int{i, (i + 1) % n, (i + 2) % n})
	}
	return triples
}

// A smooth is a P-spline of one variable, or the tensor product of two.
type smooth []axis

func (s smooth) size() int {
	size := 1
	for _, a := range s {
		size *= a.size()
	}
	return size
}

// basis writes the splines at x into out, which is zero.
func (s smooth) basis(out []float64, x ...float64) {
	first, values := s[0].at(x[0])
	for i, v := range values {
		if len(s) == 1 {
			out[(first+i)%len(out)] += v
			continue
		}
		second, others := s[1].at(x[1])
		for j, w := range others {
			out[(first+i)*s[1].size()+second+j] = v * w
		}
	}
}

// penalty returns the sum of squared second differences along every axis, as a matrix, and its rank.
func (s smooth) penalty() (p numeric.Matrix, rank int) {
	p, free := numeric.NewMatrix(s.size(), s.size()), 1
	for k, a := range s {
		step, lines, between := 1, s.size()/a.size(), a.size()
		if k == 0 {
			step, between = lines, 1
		}
		for line := range lines {
			for _, triple := range a.differences() {
				weights := [3]float64{1, -2, 1}
				for i, row := range triple {
					for j, column := range triple {
						p.Row(line*between + row*step)[line*between+column*step] += weights[i] * weights[j]
					}
				}
			}
		}
		if !a.cyclic {
			free *= 2 // a straight line costs nothing
		}
	}
	return p, s.size() - free
}
