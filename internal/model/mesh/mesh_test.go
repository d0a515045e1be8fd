package mesh

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/modeltest"
	"github.com/aqtui/aqtui/internal/model/surface"
)

func shape(n int, at func(i float64) (x, y float64)) (points []geo.Point) {
	for i := range n {
		x, y := at(float64(i))
		points = append(points, geo.Point{X: x, Y: y})
	}
	return points
}

var awkward = map[string][]geo.Point{
	"clusters":        modeltest.Network(geo.Plane, 60, 1).Points,
	"lattice":         shape(49, func(i float64) (x, y float64) { return math.Mod(i, 7), math.Floor(i / 7) }),
	"decimal lattice": shape(49, func(i float64) (x, y float64) { return 4000 + math.Mod(i, 7)/10, math.Floor(i/7) / 10 }),
	"circle":          shape(40, func(i float64) (x, y float64) { return math.Sincos(i * math.Pi / 20) }),
	"exact circle":    {{X: 5}, {X: -5}, {Y: 5}, {Y: -5}, {X: 3, Y: 4}, {X: -3, Y: 4}, {X: 3, Y: -4}, {X: -3, Y: -4}, {X: 4, Y: 3}, {X: -4, Y: -3}, {}},
	"nearly a line":   shape(40, func(i float64) (x, y float64) { return i / 10, i/30 + 1e-16*math.Mod(i*i, 7) }),
	"line and point":  append(shape(20, func(i float64) (x, y float64) { return i, 2 * i }), geo.Point{X: 3}),
}

// determinant expands by the first row, in rationals.
func determinant(rows [][]*big.Rat) *big.Rat {
	if len(rows) == 1 {
		return rows[0][0]
	}
	total := new(big.Rat)
	for j, v := range rows[0] {
		var minor [][]*big.Rat
		for _, r := range rows[1:] {
			minor = append(minor, slices.Delete(slices.Clone(r), j, j+1))
		}
		term := new(big.Rat).Mul(v, determinant(minor))
		if j%2 == 1 {
			term.Neg(term)
		}
		total.Add(total, term)
	}
	return total
}

// exactSign is that of the orientation of three points, or of the in-circle test of four.
func exactSign(points ...geo.Point) int {
	var rows [][]*big.Rat
	for _, p := range points {
		x, y := new(big.Rat).SetFloat64(p.X), new(big.Rat).SetFloat64(p.Y)
		row := []*big.Rat{x, y, new(big.Rat).Add(new(big.Rat).Mul(x, x), new(big.Rat).Mul(y, y))}
		rows = append(rows, append(row[:len(points)-1], big.NewRat(1, 1)))
	}
	return determinant(rows).Sign()
}

func TestTriangulationIsDelaunayAndUnique(t *testing.T) {
	for name, points := range awkward {
		var first [][]int32
		for seed := range uint64(3) {
			var order []int32
			for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(points)) {
				order = append(order, int32(i))
			}
			var m triangulation
			if !m.build(points, order) || len(m.triangles) != 2*len(points)-2 {
				t.Fatalf("%s: %d triangles on %d points", name, len(m.triangles), len(points))
			}
			for _, tri := range m.triangles {
				a, b := points[tri.corner[0]], points[tri.corner[1]]
				for _, next := range tri.across {
					for _, v := range m.triangles[next].corner {
						switch {
						case v == ghost:
						case !tri.real() && exactSign(a, b, points[v]) > 0:
							t.Fatalf("%s: the hull is not convex", name)
						case tri.real() && (exactSign(a, b, points[tri.corner[2]]) <= 0 || exactSign(a, b, points[tri.corner[2]], points[v]) > 0):
							t.Fatalf("%s: %v is flat, or has %d in its circle", name, tri.corner, v)
						}
					}
				}
			}
			edges := m.neighbours()
			for _, list := range edges {
				slices.Sort(list)
			}
			if first == nil {
				first = edges
			} else if !slices.EqualFunc(first, edges, slices.Equal) {
				t.Errorf("%s depends on the order of its points", name)
			}
		}
	}
}

func sampled(points []geo.Point, f func(geo.Point) float64) *surface.Data {
	d := &surface.Data{Set: geo.NewSet(geo.Plane, points), Weight: slices.Repeat([]float64{100}, len(points))}
	for _, p := range points {
		d.Z = append(d.Z, f(p))
	}
	return d
}

func wavy(p geo.Point) float64 { return math.Sin(p.X/70+p.X) + math.Cos(p.Y*p.Y) }

func predict(t *testing.T, m surface.Model, points ...geo.Point) []float64 {
	return modeltest.Must(m.Predict(t.Context(), geo.NewSet(geo.Plane, points))).Z
}

func TestBothAreExactAtTheDataAndOnPlanesAndBlankOutside(t *testing.T) {
	plane := func(p geo.Point) float64 { return 3 + p.X/50 - p.Y/20 }
	for _, method := range []surface.Estimator{Linear{}, Akima{}} {
		data := sampled(awkward["clusters"], wavy)
		modeltest.Same(t, "at the data", predict(t, modeltest.Must(method.Fit(t.Context(), data)), data.Points...), data.Z, 1e-10)
		at := []geo.Point{{X: 2.5, Y: 3.1}, {X: 0, Y: 0.5}, {X: 6, Y: 6}, {X: -1e-12, Y: 1}}
		got := predict(t, modeltest.Must(method.Fit(t.Context(), sampled(awkward["lattice"], plane))), at...)
		modeltest.Same(t, "on a plane", got, []float64{plane(at[0]), plane(at[1]), plane(at[2]), math.NaN()}, 1e-12)
	}
}

func TestAkimasPatchReproducesQuarticsFromTheirJets(t *testing.T) {
	f := func(p geo.Point) float64 { return p.X*p.X*p.X*p.Y - 2*p.Y*p.Y*p.Y*p.Y + p.X*p.Y }
	data := sampled([]geo.Point{{X: 0.1, Y: 0.2}, {X: 2, Y: -0.3}, {X: 2.9, Y: 1.7}}, f)
	m := modeltest.Must(fit(data, true))
	for i, p := range data.Points {
		m.jets[i] = jet{3*p.X*p.X*p.Y + p.Y, p.X*p.X*p.X - 8*p.Y*p.Y*p.Y + p.X, 6 * p.X * p.Y, 3*p.X*p.X + 1, -24 * p.Y * p.Y}
	}
	at := geo.Point{X: 1.7, Y: 0.5}
	modeltest.Same(t, "z", predict(t, m, at), []float64{f(at)}, 1e-12)
}

func TestAkimaIsSmoothAcrossEdges(t *testing.T) {
	m := modeltest.Must(fit(sampled(shape(30, func(i float64) (x, y float64) { return math.Mod(i*0.618034, 1), math.Mod(i*i*0.754878, 1) }), wavy), true))
	for from, list := range m.neighbours() {
		for _, to := range list {
			const h = 1e-7
			a, b := m.points[from], m.points[to]
			side := func(by float64) geo.Point {
				return geo.Point{X: 0.7*a.X + 0.3*b.X + by*(b.Y-a.Y), Y: 0.7*a.Y + 0.3*b.Y - by*(b.X-a.X)}
			}
			if z := predict(t, m, side(-h), side(0), side(h)); math.Abs((z[2]-z[1])-(z[1]-z[0]))/h > 1e-3 {
				t.Fatalf("a crease between %d and %d: %v", from, to, z)
			}
		}
	}
}

func TestLocalRepairEqualsRefitting(t *testing.T) {
	for name, points := range awkward {
		for _, method := range []surface.Estimator{Linear{}, Akima{}} {
			data := sampled(points, wavy)
			whole, err := method.Fit(t.Context(), data)
			if err != nil {
				continue // on a line but for rounding
			}
			for i, got := range modeltest.Must(whole.(surface.QuickModel).LeaveOneOut(t.Context())).Z {
				want := math.NaN()
				if rest, err := method.Fit(t.Context(), sampled(slices.Delete(slices.Clone(points), i, i+1), wavy)); err == nil {
					want = predict(t, rest, points[i])[0]
				}
				modeltest.Same(t, name, []float64{got}, []float64{want}, 1e-9)
			}
		}
	}
}

func TestStationsOnOneLineAreRefused(t *testing.T) {
	for _, space := range []geo.Space{geo.Plane, geo.Sphere} {
		data := sampled(shape(9, func(i float64) (x, y float64) { return -83 + i/10, 40 + 0.3*i }), wavy)
		data.Space = space
		if _, err := (Linear{}).Fit(t.Context(), data); !errors.Is(err, surface.ErrDegenerate) {
			t.Errorf("got %v", err)
		}
	}
}

func BenchmarkLeaveOneOut(b *testing.B) {
	lattice := sampled(shape(5777, func(i float64) (x, y float64) { return math.Mod(i, 76), math.Floor(i / 76) }), wavy)
	for layout, data := range map[string]*surface.Data{"clusters": modeltest.Network(geo.Sphere, 5777, 1), "lattice": lattice} {
		for name, method := range map[string]surface.Estimator{"linear": Linear{}, "akima": Akima{}} {
			b.Run(layout+"/"+name, func(b *testing.B) {
				for b.Loop() {
					modeltest.Must(modeltest.Must(method.Fit(b.Context(), data)).(surface.QuickModel).LeaveOneOut(b.Context()))
				}
			})
		}
	}
}
