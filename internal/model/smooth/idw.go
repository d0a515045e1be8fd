package smooth

import (
	"context"
	"math"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/work"
)

// IDW weights all stations by 1/d². It passes through the data, and takes no account of their weights.
type IDW struct{}

type idwModel struct {
	data *surface.Data
	// z is in the index's order, and measured from the mean.
	z    []float64
	mean float64
}

// Fit only arranges the data.
func (IDW) Fit(_ context.Context, data *surface.Data) (surface.Model, error) {
	centred, mean := surface.Centred(data.Z)
	return &idwModel{data, data.Index().Arrange(centred)[:data.Len()], mean}, nil
}

func (m *idwModel) Predict(ctx context.Context, at *geo.Set) (surface.Estimates, error) {
	return m.estimate(ctx, at, false)
}

func (m *idwModel) LeaveOneOut(ctx context.Context) (surface.Estimates, error) {
	return m.estimate(ctx, m.data.Set, true)
}

// coincident is the squared distance, in km², below which a target is taken to be at a station.
const coincident = 1e-22

func (m *idwModel) estimate(ctx context.Context, at *geo.Set, leaveOut bool) (surface.Estimates, error) {
	e, stations, targets := surface.Estimates{Z: make([]float64, at.Len())}, m.data.Index(), at.Index()
	err := work.Each(ctx, targets.Leaves(), func(k int) error {
		leaf := targets.Leaf(k)
		for target := leaf.Lo; target < leaf.Hi; target++ {
			q, w, wz := targets.At(target), 0.0, 0.0
			for i, z := range m.z {
				if leaveOut && i == target {
					continue
				}
				d2 := stations.Distance2(i, q)
				if d2 < coincident {
					w, wz = 1, z
					break
				}
				weight := 1 / at.Space.Arc2(d2)
				w, wz = w+weight, wz+weight*z
			}
			e.Z[targets.Order[target]] = m.mean + wz/w
		}
		return nil
	})
	return e, err
}

func (m *idwModel) Shares(at geo.Point) (shares []surface.Share) {
	for _, n := range m.data.Index().Within(at, math.Inf(1)) {
		shares = append(shares, surface.Share{Neighbour: n, Weight: 1 / max(n.Distance*n.Distance, coincident)})
	}
	return surface.Normalise(shares)
}
