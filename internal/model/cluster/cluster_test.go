package cluster

import (
	"math"
	"slices"
	"testing"
)

func TestBothFindPlainGroups(t *testing.T) {
	x, want := []float64{0, 10, 1, 30, 11, 2, 31}, []int{0, 1, 0, 2, 1, 0, 2}
	if got := Ward(len(x), 3, func(i, j int) float64 { return (x[i] - x[j]) * (x[i] - x[j]) }); !slices.Equal(got, want) {
		t.Errorf("Ward: %v", got)
	}
	var rows [][]float64
	for i, v := range x {
		rows = append(rows, []float64{v, v, v})
		rows[i][i%3] = math.NaN()
	}
	if got := KMeans(rows, 3, 1); !slices.Equal(got, want) {
		t.Errorf("k-means: %v", got)
	}
}
