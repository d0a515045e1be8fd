package smooth

import (
	"math"
	"testing"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/modeltest"
	"github.com/aqtui/aqtui/internal/model/surface"
)

// literal is the definition, with station skip left out.
func literal(d *surface.Data, at geo.Point, d0 float64, skip int) (z, density float64) {
	var w, wz float64
	nearest := math.Inf(1)
	for i, p := range d.Points {
		if distance := modeltest.Distance(d.Space, p, at); i != skip && distance <= 4*d0 {
			weight := d.Weight[i] * math.Exp(-distance*distance/(2*d0*d0))
			w, wz, nearest = w+weight, wz+weight*d.Z[i], min(nearest, distance)
		}
	}
	if z = wz / w; nearest > 3*d0 {
		z = math.NaN()
	}
	return z, w / 100 / (2 * math.Pi * d0 * d0)
}

func TestAverageMatchesItsDefinition(t *testing.T) {
	for _, space := range []geo.Space{geo.Plane, geo.Sphere} {
		data, targets := modeltest.Network(space, 200, 1), modeltest.Network(space, 90, 2).Set
		for _, d0 := range []float64{0.5, 5, 30, 400, 3000, 1e9} {
			model := modeltest.Must(Average{d0}.Fit(t.Context(), data))
			got := modeltest.Must(model.Predict(t.Context(), targets))
			for i, p := range targets.Points {
				z, density := literal(data, p, d0, -1)
				modeltest.Same(t, "estimate, density", []float64{got.Z[i], got.Density[i] * d0 * d0}, []float64{z, density * d0 * d0}, 1e-11)
			}
			got = modeltest.Must(model.(surface.QuickModel).LeaveOneOut(t.Context()))
			for i, p := range data.Points {
				z, _ := literal(data, p, d0, i)
				modeltest.Same(t, "left out", got.Z[i:i+1], []float64{z}, 1e-11)
			}
		}
	}
}

func TestTheWindowsIncludeTheirEdges(t *testing.T) {
	model := modeltest.Must(Average{0.1}.Fit(t.Context(), modeltest.Planar([3]float64{0.1, 0, 1}, [3]float64{0.8, 0, 2})))
	got := modeltest.Must(model.Predict(t.Context(), geo.NewSet(geo.Plane, []geo.Point{{X: 0.4}, {X: 0.45}, {X: 0.399}})))
	modeltest.Same(t, "z", got.Z, []float64{1 + 1/(1+math.Exp(3.5)), math.NaN(), 1}, 1e-12)
}

func TestSharesMakeTheEstimate(t *testing.T) {
	data := modeltest.Network(geo.Sphere, 100, 3)
	z := 0.0
	for _, s := range modeltest.Must(Average{25}.Fit(t.Context(), data)).(surface.WeightedModel).Shares(data.Points[7]) {
		z += s.Weight * data.Z[s.Point]
	}
	if want, _ := literal(data, data.Points[7], 25, -1); !modeltest.Near(z, want, 1e-12) {
		t.Errorf("got %v, want %v", z, want)
	}
}

func TestDensityIntegratesToTheFullTimeStations(t *testing.T) {
	data := modeltest.Planar([3]float64{0, 0, 1}, [3]float64{3, 1, 1})
	data.Weight[1] = 50
	grid := geo.Grid{Box: geo.Around(geo.Point{}, 30, 30), Cols: 150, Rows: 150}
	cells := make([]geo.Point, grid.Len())
	for i := range cells {
		cells[i] = grid.Cell(i)
	}
	total := 0.0
	for _, d := range modeltest.Must(modeltest.Must(Average{2}.Fit(t.Context(), data)).Predict(t.Context(), geo.NewSet(geo.Plane, cells))).Density {
		total += d * 0.2 * 0.2
	}
	if want := 1.5 * (1 - math.Exp(-8)); !modeltest.Near(total, want, 1e-4) {
		t.Errorf("got %v, want %v", total, want)
	}
}
