package simulate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/aqtui/aqtui/internal/geo"
)

func TestStationsClusterInsideTheRegionAndScatterAboutTheTruth(t *testing.T) {
	settings := Settings{Region: geo.Outline("OH"), Stations: 2000, Cities: 20, Noise: 0.2, Seed: 1}
	n := settings.Make()
	var errors []float64
	var points []geo.Point
	for _, s := range n.Stations {
		if errors, points = append(errors, math.Log(s.Value/n.Truth(s.At))), append(points, s.At); !settings.Region.Contains(s.At) || s.Active <= 0 || s.Active > 50 {
			t.Fatalf("%+v", s)
		}
	}
	mean, spread := stat.MeanStdDev(errors, nil)
	const evenSpacing = 3.4 // km: the median for 2,000 points at random in 106,000 km²
	if spacing := geo.NewSet(geo.Sphere, points).Spacing()[1000]; math.Abs(mean) > 0.015 || math.Abs(spread-0.2) > 0.01 || spacing > evenSpacing/2 {
		t.Errorf("errors %v ± %v, spacing %v", mean, spread, spacing)
	}
	if !slices.Equal(settings.Make().Stations, n.Stations) {
		t.Error("the same seed gave another network")
	}
}
