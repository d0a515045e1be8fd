package localvar

import (
	"context"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/work"
)

// NearestCurve returns the local variability whose disks are each station's k nearest, itself included, for k
// from 2 to most. A point's Radius is its k. Such disks are not symmetric, so nᵢ differs from their size.
func NearestCurve(ctx context.Context, data *surface.Data, most int) ([]Point, error) {
	most = min(most, data.Len())
	disks := make([]int32, most*data.Len())
	err := work.EachWith(ctx, data.Len(), func(found *[]geo.Neighbour, j int) error {
		*found = data.Index().Nearest(data.Points[j], most, *found)
		for k, n := range *found {
			disks[j*most+k] = int32(n.Point)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	z, _ := surface.Centred(data.Z)
	holding, sums := make([]float64, len(z)), make([]float64, len(z))
	var curve []Point
	for k := 1; k <= most; k++ {
		for j := range z {
			holding[disks[j*most+k-1]]++
			sums[j] += z[disks[j*most+k-1]]
		}
		p := Point{Radius: float64(k)}
		for j := range z {
			for _, i := range disks[j*most:][:k] {
				d := z[i] - sums[j]/float64(k)
				p.LV += d * d / holding[i]
			}
			p.DF += 1 - 1/holding[j]
		}
		if p.LV /= p.DF; k > 1 {
			curve = append(curve, p)
		}
	}
	return curve, nil
}
