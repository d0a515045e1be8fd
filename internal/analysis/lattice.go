package analysis

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/work"
)

// MaxCells is the largest grid.
const MaxCells = 4_000_000

// The parameters of a map's extent.
var (
	gridParam = &Param{Name: "grid", Arg: "COLSxROWS", Default: "200x200", Help: "the cells of the grid",
		binding: parsed(func(s *Settings) *[2]int { return &s.Grid }, parseGrid,
			func(g [2]int) report.Column { return showText(fmt.Sprintf("%dx%d", g[0], g[1])) })}
	maskParam = &Param{Name: "mask", Arg: "MASK", Default: "region", Choices: []string{"region", "none"}, Help: "estimate only inside the outline, or everywhere",
		binding: word(func(s *Settings) *string { return &s.Mask })}
	ViewParam = &Param{Name: "view", Arg: "W,S,E,N", List: true, Help: "the extent of the map; unlike --bbox it keeps all stations",
		binding: box(func(s *Settings) *geo.Box { return &s.View })}
)

func parseGrid(text string) (size [2]int, err error) {
	sides := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return r == 'x' || r == '×' })
	var lengths [2]float64
	for i := range lengths {
		if len(sides) == 1 || len(sides) == 2 {
			n, _ := strconv.ParseUint(sides[i%len(sides)], 10, 64) // 0 if it is no number, and the greatest if too large
			lengths[i] = float64(n)
		}
		if lengths[i] < 2 {
			return size, fmt.Errorf("%q is no grid; write columns and rows, each 2 or more, like 200x200", text)
		}
	}
	if lengths[0]*lengths[1] > MaxCells {
		return size, fmt.Errorf("a grid of %s is more than the limit of %d cells, which is 2000x2000; use a coarser one, with --view for detail", text, MaxCells)
	}
	return [2]int{int(lengths[0]), int(lengths[1])}, nil
}

// A lattice is the cells of a grid at which to estimate.
type lattice struct {
	grid geo.Grid
	// cells numbers those inside the mask, and centres holds their places.
	cells    []int
	centres  *geo.Set
	outlines []geo.Ring
}

type latticeKey struct {
	grid   geo.Grid
	masked bool
}

// Frame is the area that a map shows.
func (study *Study) Frame(s *Settings) geo.Box {
	if s.View.IsZero() {
		return study.area().frame
	}
	return s.View
}

// extent returns the grid that the settings ask for.
func (study *Study) extent(s *Settings) geo.Grid {
	g := geo.Grid{Box: study.Frame(s), Cols: s.Grid[0], Rows: s.Grid[1]}
	switch {
	case s.Pixels[0] > 0 && s.Pixels[1] > 0:
		g.Cols, g.Rows = s.Pixels[0], s.Pixels[1]
		g.Box = study.Space.Widen(g.Box, float64(g.Cols)/float64(g.Rows))
	case s.SquareCells:
		g.Box = geo.Plane.Widen(g.Box, float64(g.Cols)/float64(g.Rows))
	}
	return g
}

func (study *Study) latticeOf(s *Settings) *lattice {
	a, grid := study.area(), study.extent(s)
	key := latticeKey{grid, s.Mask == "region" && len(a.regions) > 0}
	l, _ := study.lattices.get(key, 4, func() (*lattice, error) {
		var mask []bool
		if key.masked {
			mask = geo.Mask(grid, a.regions)
		}
		l := &lattice{grid: grid, outlines: a.outlines(study.Space, grid.Grow(grid.Width(), grid.Height()))}
		var centres []geo.Point
		for i := range grid.Len() {
			if p := grid.Cell(i); (mask == nil || mask[i]) && (study.Space == geo.Plane || p.Y >= -90 && p.Y <= 90) {
				l.cells, centres = append(l.cells, i), append(centres, p)
			}
		}
		l.centres = geo.NewSet(study.Space, centres)
		return l, nil
	})
	return l
}

type surfaceKey struct {
	surface.Estimator
	*lattice
}

// surfaceOn returns a model's estimates at the centres.
func (study *Study) surfaceOn(ctx context.Context, model fitted, l *lattice) (surface.Estimates, error) {
	return study.surfaces.get(surfaceKey{model.estimator, l}, 3, func() (surface.Estimates, error) {
		work.Stage(ctx, "mapping")
		return model.Predict(ctx, l.centres)
	})
}

// share returns how much of the masked area within a frame has a value; NaN if there is no such area.
func (l *lattice) share(frame geo.Box, values []float64) float64 {
	var defined, all, kmX float64
	for k, p := range l.centres.Points {
		if k == 0 || p.Y != l.centres.Points[k-1].Y {
			kmX, _ = l.centres.Space.Scale(p)
		}
		if frame.Contains(p) {
			if all += kmX; report.Defined(values[k]) {
				defined += kmX
			}
		}
	}
	return defined / all
}
