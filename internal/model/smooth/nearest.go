package smooth

import (
	"context"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/work"
)

// Nearest is the plain mean of the K nearest stations, or of all if they are fewer.
type Nearest struct{ K int }

type nearestModel struct {
	Nearest
	data *surface.Data
}

// Fit has nothing to prepare. K is at least 1.
func (n Nearest) Fit(_ context.Context, data *surface.Data) (surface.Model, error) {
	return &nearestModel{n, data}, nil
}

func (m *nearestModel) Predict(ctx context.Context, at *geo.Set) (surface.Estimates, error) {
	return m.estimate(ctx, at, 0)
}

func (m *nearestModel) LeaveOneOut(ctx context.Context) (surface.Estimates, error) {
	return m.estimate(ctx, m.data.Set, 1)
}

// estimate passes over the skip nearest stations.
func (m *nearestModel) estimate(ctx context.Context, at *geo.Set, skip int) (surface.Estimates, error) {
	e := surface.Estimates{Z: surface.Blank(at.Len())}
	err := work.EachWith(ctx, at.Len(), func(found *[]geo.Neighbour, i int) error {
		*found = m.data.Index().Nearest(at.Points[i], m.K+skip, *found)
		if used := (*found)[skip:]; len(used) > 0 {
			first, offset := m.data.Z[used[0].Point], 0.0
			for _, n := range used {
				offset += m.data.Z[n.Point] - first
			}
			e.Z[i] = first + offset/float64(len(used))
		}
		return nil
	})
	return e, err
}

func (m *nearestModel) Shares(at geo.Point) (shares []surface.Share) {
	for _, n := range m.data.Index().Nearest(at, m.K, nil) {
		shares = append(shares, surface.Share{Neighbour: n, Weight: 1})
	}
	return surface.Normalise(shares)
}
