package outlier

import (
	"math"
	"slices"
	"testing"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/modeltest"
)

var usual = Settings{Neighbours: 8, Threshold: 3.5}

// Johnson's case: in one area, observers wrote 1.00 for "missing". The good station among them must be cleared.
func TestPlantedOnesAreFoundAndTheirNeighboursCleared(t *testing.T) {
	falseAlarms := 0
	for seed := range uint64(20) {
		data := modeltest.Network(geo.Plane, 300, seed)
		planted := []int{100, 200}
		for _, n := range data.Index().Nearest(data.Points[0], 9, nil)[1:] {
			planted = append(planted, n.Point)
		}
		for _, i := range planted {
			data.Z[i] = math.Log(1)
		}
		for i, v := range modeltest.Must(usual.Judge(t.Context(), data, make([]bool, 300))) {
			switch bad := slices.Contains(planted, i); {
			case bad && v.Score > -15, i == 0 && math.Abs(v.Score) > 6:
				t.Fatalf("seed %d: station %d scores %v", seed, i, v.Score)
			case !bad && v.Flagged:
				falseAlarms++
			}
		}
	}
	if t.Logf("%d false alarms in 5800", falseAlarms); falseAlarms > 58 {
		t.Fail()
	}
}

func TestALocalOutlierNeedNotBeExtreme(t *testing.T) {
	data := modeltest.Network(geo.Plane, 300, 1)
	low := slices.Index(data.Z, slices.Min(data.Z))
	data.Z[low] = 4.5
	if v := modeltest.Must(usual.Judge(t.Context(), data, make([]bool, 300)))[low]; !v.Flagged || v.Score < 0 || len(v.Neighbours) != 8 {
		t.Errorf("%+v", v)
	}
}

func TestWeightedMedianOfEqualWeightsIsTheMedian(t *testing.T) {
	near := []geo.Neighbour{{Point: 0, Distance: 1}, {Point: 1, Distance: 1}, {Point: 2, Distance: 1}, {Point: 3, Distance: 1}}
	z := []float64{9, 1, 2, 4}
	modeltest.Same(t, "median", []float64{weightedMedian(z, near), weightedMedian(z, near[:3]), weightedMedian(z, near[:1])}, []float64{3, 2, 9}, 1e-15)
}
