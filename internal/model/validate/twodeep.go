package validate

import (
	"context"
	"math"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/smooth"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/work"
)

// TwoDeep is the moving average whose d0 is chosen, from a ladder, by cross-validation on the stations that it is
// fitted to. Validating it is Stone's two-deep validation: no station helps to choose the d0 that predicts it.
// If no d0 covers the stations, the last is taken.
type TwoDeep struct{ Ladder [6]float64 }

type twoDeepModel struct {
	surface.Model
	TwoDeep
	data    *surface.Data
	heldOut [6]surface.Estimates
	losses  [6]Loss
}

// Fit chooses d0.
func (t TwoDeep) Fit(ctx context.Context, data *surface.Data) (_ surface.Model, err error) {
	m := &twoDeepModel{TwoDeep: t, data: data}
	for k, d0 := range t.Ladder {
		if m.heldOut[k], err = HeldOut(ctx, smooth.Average{D0: d0}, data, nil); err != nil {
			return nil, err
		}
		m.losses[k] = Scoring{}.Score(data.Z, data.Weight, m.heldOut[k].Z)
	}
	m.Model, err = smooth.Average{D0: t.Ladder[choiceOrLast(m.losses, data.Len())]}.Fit(ctx, data)
	return m, err
}

func choiceOrLast(losses [6]Loss, n int) int {
	return (Choose(losses[:], n) + len(losses)) % len(losses)
}

// LeaveOneOut does not repeat the inner validation for each station. Taking a station away changes only the
// estimates within its window, and each by taking one term from a sum.
func (m *twoDeepModel) LeaveOneOut(ctx context.Context) (surface.Estimates, error) {
	d := m.data
	closest := make([][]geo.Neighbour, d.Len()) // each station's two nearest others
	for j, p := range d.Points {
		closest[j] = d.Index().Nearest(p, 3, nil)[1:]
	}
	var scored [6]float64 // the weight of the stations that each d0 estimates
	for k := range scored {
		for j, e := range m.heldOut[k].Z {
			if !math.IsNaN(e) {
				scored[k] += d.Weight[j]
			}
		}
	}
	e := surface.Estimates{Z: make([]float64, d.Len())}
	err := work.Each(ctx, d.Len(), func(out int) error {
		near := d.Index().Within(d.Points[out], smooth.Window*m.Ladder[len(m.Ladder)-1])
		var losses [6]Loss
		for k := range losses {
			losses[k] = m.lossWithout(k, out, near, closest, scored[k])
		}
		e.Z[out] = m.heldOut[choiceOrLast(losses, d.Len()-1)].Z[out]
		return nil
	})
	return e, err
}

// lossWithout returns the coverage and WLF of rung k on the stations other than out; near is ordered by distance from out.
func (m *twoDeepModel) lossWithout(k, out int, near []geo.Neighbour, closest [][]geo.Neighbour, weight float64) Loss {
	const edge = 1 + 5e-10 // as the index counts a station on the edge of a window
	d, d0, held := m.data, m.Ladder[k], m.heldOut[k]
	estimated, squares := m.losses[k].Estimated, m.losses[k].Weighted.LF*weight
	for _, n := range near {
		j := n.Point
		if n.Distance > smooth.Window*d0*edge {
			break
		}
		if math.IsNaN(held.Z[j]) {
			continue
		}
		r := held.Z[j] - d.Z[j]
		squares -= d.Weight[j] * r * r
		if j == out || closest[j][0].Point == out && (len(closest[j]) < 2 || closest[j][1].Distance > smooth.Needs*d0*edge) {
			estimated, weight = estimated-1, weight-d.Weight[j]
			continue
		}
		all, one := held.Density[j]*100*2*math.Pi*d0*d0, d.Weight[out]*math.Exp(-n.Distance*n.Distance/(2*d0*d0))
		r += one * (held.Z[j] - d.Z[out]) / (all - one)
		squares += d.Weight[j] * r * r
	}
	return Loss{Estimated: estimated, Weighted: Measures{LF: squares / weight}}
}
