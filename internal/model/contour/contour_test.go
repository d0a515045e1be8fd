package contour

import (
	"math"
	"slices"
	"testing"

	"github.com/aqtui/aqtui/internal/geo"
)

func sampled(n int, f func(geo.Point) float64) (geo.Grid, []float64) {
	grid := geo.Grid{Box: geo.Around(geo.Point{}, 4, 4), Cols: n, Rows: n}
	values := make([]float64, grid.Len())
	for i := range values {
		values[i] = f(grid.Cell(i))
	}
	return grid, values
}

func TestAHillGivesOneAnticlockwiseCircle(t *testing.T) {
	grid, values := sampled(60, func(p geo.Point) float64 { return -math.Hypot(p.X, p.Y) })
	lines := Trace(grid, values, -1)
	if len(lines) != 1 || lines[0][0] != lines[0][len(lines[0])-1] {
		t.Fatalf("got %d lines, or an open one", len(lines))
	}
	area := 0.0
	for i, p := range lines[0][1:] {
		area += (lines[0][i].X*p.Y - p.X*lines[0][i].Y) / 2
	}
	if math.Abs(area-math.Pi) > 0.01 {
		t.Errorf("it encloses %v", area)
	}
}

func TestLinesEndAtBlankCells(t *testing.T) {
	grid, values := sampled(40, func(p geo.Point) float64 {
		if math.Abs(p.Y) < 0.5 {
			return math.NaN()
		}
		return p.X
	})
	lines := Trace(grid, values, 0.3)
	if len(lines) != 2 || slices.ContainsFunc(slices.Concat(lines...), func(p geo.Point) bool { return math.Abs(p.Y) < 0.5 || math.Abs(p.X-0.3) > 1e-12 }) {
		t.Errorf("got %v", lines)
	}
}

func TestSaddlesFollowTheSurface(t *testing.T) {
	grid, values := sampled(2, func(p geo.Point) float64 { return p.X * p.Y })
	for _, level := range []float64{0.5, -0.5} {
		lines := Trace(grid, values, level)
		for _, line := range lines { // each branch of a hyperbola stays in its quadrant
			if line[0].X*line[1].X < 0 || line[0].Y*line[1].Y < 0 {
				t.Errorf("level %v: %v", level, lines)
			}
		}
		if len(lines) != 2 {
			t.Errorf("level %v: %d lines", level, len(lines))
		}
	}
}

func TestLevelsAreRound(t *testing.T) {
	for _, c := range []struct {
		low, high float64
		geometric bool
		want      []float64
	}{
		{33, 84, true, []float64{40, 50, 60, 70, 80}},
		{120, 1500, true, []float64{200, 300, 500, 1000}},
		{-0.25, 0.31, false, []float64{-0.2, -0.1, 0, 0.1, 0.2, 0.3}},
		{7, 7, false, nil},
	} {
		if got := Levels(c.low, c.high, 6, c.geometric); !slices.Equal(got, c.want) {
			t.Errorf("%v to %v: got %v", c.low, c.high, got)
		}
	}
}
