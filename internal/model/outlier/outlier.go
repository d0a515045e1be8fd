// Package outlier finds the stations that disagree with their neighbours.
package outlier

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/work"
)

// Settings say how stations are judged.
type Settings struct {
	// Neighbours is how many trusted stations judge each; Threshold is the score beyond which one is not trusted.
	Neighbours int
	Threshold  float64
}

// A Verdict is what its neighbours say of a station.
type Verdict struct {
	// Expected is their weighted median, and Score is (z − Expected) over the robust spread of all such residuals.
	Expected, Score float64
	Neighbours      []geo.Neighbour
	Flagged         bool
}

const maxRounds = 20

// Judge starts by trusting all but the stations that are extreme for the whole network, so that a group with one
// false value cannot vouch for itself. Each round judges every station by its trusted neighbours alone, until
// the trusted stay the same: a good station beside bad ones is thus cleared. Those that barred marks are never
// trusted. At least two stations are not barred.
func (s Settings) Judge(ctx context.Context, data *surface.Data, barred []bool) ([]Verdict, error) {
	verdicts, centre := make([]Verdict, data.Len()), median(slices.Clone(data.Z))
	for i := range verdicts {
		verdicts[i].Expected = centre
	}
	s.score(data.Z, verdicts, barred)
	var trusted []int
	for range maxRounds {
		var next, allowed []int
		for i, v := range verdicts {
			if !barred[i] {
				if allowed = append(allowed, i); !v.Flagged {
					next = append(next, i)
				}
			}
		}
		if len(next) < 2 {
			next = allowed
		}
		if slices.Equal(next, trusted) {
			break
		}
		trusted = next
		judges := data.Subset(trusted)
		err := work.Each(ctx, data.Len(), func(i int) error {
			near := judges.Index().Nearest(data.Points[i], s.Neighbours+1, nil)
			for k := range near {
				near[k].Point = trusted[near[k].Point]
			}
			near = slices.DeleteFunc(near, func(n geo.Neighbour) bool { return n.Point == i })
			verdicts[i].Neighbours = near[:min(len(near), s.Neighbours)]
			verdicts[i].Expected = weightedMedian(data.Z, verdicts[i].Neighbours)
			return nil
		})
		if err != nil {
			return nil, err
		}
		s.score(data.Z, verdicts, barred)
	}
	return verdicts, nil
}

// score scales the residuals by their median size, or by their mean size if most are 0; both as for a normal law.
func (s Settings) score(z []float64, verdicts []Verdict, barred []bool) {
	var sizes []float64
	total := 0.0
	for i, v := range verdicts {
		if !barred[i] {
			sizes, total = append(sizes, math.Abs(z[i]-v.Expected)), total+math.Abs(z[i]-v.Expected)
		}
	}
	spread := cmp.Or(1.4826*median(sizes), 1.2533*total/float64(len(sizes)), math.NaN())
	for i := range verdicts {
		v := &verdicts[i]
		v.Score = (z[i] - v.Expected) / spread
		v.Flagged = math.Abs(v.Score) > s.Threshold
	}
}

// median sorts its argument.
func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// weightedMedian weighs by 1/(d + the middle neighbour's d), so that the nearest counts at most twice as much as
// that one, and cannot decide alone. It interpolates between the middles of the weights.
func weightedMedian(z []float64, near []geo.Neighbour) float64 {
	middle := near[len(near)/2].Distance
	weight := func(n geo.Neighbour) float64 { return 1 / (n.Distance + middle) }
	byValue := slices.SortedFunc(slices.Values(near), func(a, b geo.Neighbour) int { return cmp.Compare(z[a.Point], z[b.Point]) })
	place := -weight(byValue[0]) / 2
	for _, n := range byValue {
		place += weight(n) / 2
	}
	for k := 1; k < len(byValue); k++ {
		gap := (weight(byValue[k-1]) + weight(byValue[k])) / 2
		if low := z[byValue[k-1].Point]; place <= gap {
			return low + place/gap*(z[byValue[k].Point]-low)
		}
		place -= gap
	}
	return z[byValue[len(byValue)-1].Point]
}
