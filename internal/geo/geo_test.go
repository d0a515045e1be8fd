package geo

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestDistance(t *testing.T) {
	for _, c := range []struct {
		space Space
		a, b  Point
		want  float64
	}{
		{Plane, Point{1, 1}, Point{4, 5}, 5},
		{Sphere, Point{0, 0}, Point{0, 90}, EarthRadius * math.Pi / 2},
		{Sphere, Point{179.5, 0}, Point{-179.5, 0}, KmPerDegree},
		{Sphere, Point{10, 60}, Point{-170, 60}, 60 * KmPerDegree},
		{Sphere, Point{180, 12}, Point{-180, 12}, 0},
	} {
		if got := c.space.Distance(c.a, c.b); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%v to %v: got %v, want %v", c.a, c.b, got, c.want)
		}
	}
}

func TestIndexAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		space := Space(rapid.IntRange(0, 1).Draw(t, "space"))
		points := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Point {
			return Point{float64(rapid.IntRange(-40, 40).Draw(t, "x")), float64(rapid.IntRange(-40, 40).Draw(t, "y"))}
		}), 2, 150).Draw(t, "points")
		set, k := NewSet(space, points), rapid.IntRange(1, 20).Draw(t, "k")
		index := set.Index()

		var all []Neighbour
		diameter := 0.0
		for i, p := range points {
			all = append(all, Neighbour{i, space.Distance(p, points[0])})
			for _, q := range points {
				diameter = max(diameter, space.Distance(p, q))
			}
		}
		slices.SortStableFunc(all, func(a, b Neighbour) int { return cmp.Compare(a.Distance, b.Distance) })
		sameDistance := func(a, b Neighbour) bool { return math.Abs(a.Distance-b.Distance) < 1e-9 }
		if got := index.Nearest(points[0], k, nil); !slices.EqualFunc(got, all[:min(k, len(all))], sameDistance) {
			t.Fatalf("nearest: got %v", got)
		}
		if got := set.Diameter(); math.Abs(got-diameter) > 1e-9 {
			t.Fatalf("diameter: got %v, want %v", got, diameter)
		}

		radius := all[len(all)/3].Distance
		ones := index.Arrange(slices.Repeat([]float64{1}, len(points)))
		leaf := index.Leaf(0)
		spans := index.Near(leaf, space.Reach(radius), nil)
		for i := leaf.Lo; i < leaf.Hi; i++ {
			want := 0.0
			for _, p := range points {
				if space.Distance(p, points[index.Order[i]]) <= radius+1e-8 {
					want++
				}
			}
			if got, _ := index.DiskSums(ones, ones, spans, index.At(i), space.Reach(radius)); got != want {
				t.Fatalf("within %v: got %v, want %v", radius, got, want)
			}
		}
	})
}

func TestBoundsCrossThe180thMeridian(t *testing.T) {
	box := Sphere.Bounds([]Point{{178, -17}, {-179, -16}, {179, -18}})
	if box != (Box{Point{178, -18}, Point{181, -16}}) || !Sphere.Holds(box, Point{-179.5, -17}) {
		t.Errorf("got %v", box)
	}
	if width := Outline("AK").Bounds().Width(); width < 50 || width > 60 {
		t.Errorf("Alaska is %v degrees wide", width)
	}
}

func TestLocate(t *testing.T) {
	for want, p := range map[string]Point{
		"OH": {-83, 39.96}, "IL": {-87.6, 41.89}, "AK": {173.1, 52.9}, "GU": {144.75, 13.45},
		"Germany": {13.4, 52.5}, "Canada": {-79.4, 43.8}, "Fiji": {178, -17.8}, "": {-40, 30},
	} {
		if got := Locate(p); got != want {
			t.Errorf("%v: got %q, want %q", p, got, want)
		}
	}
	for _, s := range States {
		if Outline(s.Code) == nil {
			t.Errorf("no outline for %s", s.Name)
		}
	}
}

func TestMaskAgreesWithContains(t *testing.T) {
	for _, name := range []string{"MI", "AK", "South Africa"} {
		region := Outline(name)
		grid := Grid{region.Bounds(), 61, 47}
		for i, inside := range Mask(grid, []*Region{region}) {
			if inside != region.Contains(Sphere.Wrap(grid.Cell(i))) || grid.Index(grid.Cell(i)) != i {
				t.Fatalf("%s differs at %v", name, grid.Cell(i))
			}
		}
	}
}

func TestGap(t *testing.T) {
	square := &Region{Space: Plane, Rings: []Ring{Box{Max: Point{10, 10}}.Ring()}}
	for p, want := range map[Point]float64{{5, 5}: 0, {12, 5}: 2, {13, 14}: 5, {30, 5}: math.Inf(1)} {
		if got := square.Gap(p, 6); got != want {
			t.Errorf("%v: got %v, want %v", p, got, want)
		}
	}
}

func TestFindState(t *testing.T) {
	for text, want := range map[string]string{"oh": "OH", "39": "OH", "6": "CA", "new-york": "NY", "District Of Columbia": "DC", "Ohi": ""} {
		if got, _ := FindState(text); got.Code != want {
			t.Errorf("%q: got %q, want %q", text, got.Code, want)
		}
	}
}
