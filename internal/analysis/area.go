package analysis

import (
	"cmp"
	"maps"
	"slices"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/station"
)

// An area is what a map of the network shows.
type area struct {
	frame geo.Box
	// regions are the land that is mapped; with none, the whole frame is.
	regions []*geo.Region
	// beyond counts the stations that lie far outside the frame.
	beyond int
}

// outlying are the states and territories that would flatten a map of the contiguous states.
var outlying = []string{"AK", "HI", "PR", "VI", "GU", "AS", "MP"}

// smallestMasked is the size in km below which the outlines are too coarse to mask a map with.
const smallestMasked = 50

// findArea frames the selected box or states, or else the stations. Those that the user left out count too,
// so that the map holds still.
func (study *Study) findArea() (a area) {
	all := slices.Concat(study.Stations, study.Excluded)
	if len(all) == 0 {
		return area{frame: study.padded(geo.Box{}, 0)}
	}
	place := func(s *station.Station) geo.Point { return s.At }
	asked := study.askedRegions(station.Column(all, place))
	switch {
	case !study.Selection.Box.IsZero():
		a = area{frame: study.Selection.Box, regions: asked}
	case len(asked) > 0:
		a = area{frame: study.padded(boundsOf(asked), 0.02), regions: asked}
	default:
		main := slices.DeleteFunc(slices.Clone(all), func(s station.Station) bool { return slices.Contains(outlying, s.State) })
		if 2*len(main) <= len(all) {
			main = all
		}
		a.frame = study.padded(study.Space.Bounds(withoutStrays(study.Space, station.Column(main, place))), 0.05)
		if study.Space == geo.Sphere {
			a.addLand(main)
		}
	}
	if study.Selection.Buffer == 0 {
		for _, s := range study.Stations {
			if !study.Space.Holds(a.frame, s.At) {
				a.beyond++
			}
		}
	}
	return a
}

// askedRegions returns the outlines of the selected states, if they have them and the stations are there:
// a state column may mean Western Australia by WA.
func (study *Study) askedRegions(points []geo.Point) (regions []*geo.Region) {
	if study.Space != geo.Sphere {
		return nil
	}
	for _, state := range study.Selection.States {
		if geo.Outline(state) == nil {
			return nil
		}
		regions = append(regions, geo.Outline(state))
	}
	if len(regions) == 0 || !slices.ContainsFunc(points, func(p geo.Point) bool { return geo.Sphere.Holds(boundsOf(regions).Grow(1, 1), p) }) {
		return nil
	}
	return regions
}

func boundsOf(regions []*geo.Region) geo.Box {
	whole := geo.Region{Space: regions[0].Space}
	for _, r := range regions {
		whole.Rings = append(whole.Rings, r.Rings...)
	}
	return whole.Bounds()
}

// padded adds a share of the longer side all round; a box with no size becomes one of 20 km.
func (study *Study) padded(b geo.Box, share float64) geo.Box {
	width, height := study.Space.Size(b)
	kmX, kmY := study.Space.Scale(b.Centre())
	margin := cmp.Or(share*max(width, height), 10)
	if b = b.Grow(margin/kmX, margin/kmY); study.Space == geo.Sphere {
		b.Min.Y, b.Max.Y = max(b.Min.Y, -90), min(b.Max.Y, 90)
	}
	return b
}

// withoutStrays drops small groups that lie further from the rest than the rest is wide, and over 1,000 km:
// overseas territories, and mistyped coordinates.
func withoutStrays(space geo.Space, points []geo.Point) []geo.Point {
	const farKm, fewest = 1000, 10
	if space == geo.Plane || len(points) < fewest {
		return points
	}
	middle := func(of func(geo.Point) float64) float64 {
		values := make([]float64, len(points))
		for i, p := range points {
			values[i] = of(p)
		}
		slices.Sort(values)
		return values[len(values)/2]
	}
	centreX := space.Bounds(points).Centre().X
	centre := geo.Point{X: middle(func(p geo.Point) float64 { return space.Beside(p, centreX).X }), Y: middle(func(p geo.Point) float64 { return p.Y })}
	near := geo.NewSet(space, points).Index().Within(centre, 1e5)
	kept := len(near) - len(near)/fewest
	for kept < len(near) && near[kept].Distance-near[kept-1].Distance < max(farKm, 2*near[kept-1].Distance) {
		kept++
	}
	main := make([]geo.Point, kept)
	for i := range main {
		main[i] = points[near[i].Point]
	}
	return main
}

// addLand finds the land that the stations stand on. If that is one state or country of about their extent,
// the frame becomes that; if it is several states, every state in view is mapped.
func (a *area) addLand(stations []station.Station) {
	counts, bounds := map[string]int{}, map[string]geo.Box{}
	for _, s := range stations {
		name := s.State
		if _, known := bounds[name]; !known && name != "" {
			if bounds[name] = (geo.Box{}); geo.Outline(name) != nil {
				bounds[name] = geo.Outline(name).Bounds().Grow(0.2, 0.2)
			}
		}
		if name != "" && !geo.Sphere.Holds(bounds[name], s.At) {
			name = geo.Locate(s.At)
		}
		counts[name]++
	}
	width, height := geo.Sphere.Size(a.frame)
	if 5*counts[""] > len(stations) || max(width, height) < smallestMasked {
		return
	}
	delete(counts, "")
	states := 0
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		if _, isState := geo.FindState(name); isState {
			states++
		} else if 50*counts[name] > len(stations) {
			a.regions = append(a.regions, geo.Outline(name))
		}
	}
	for _, r := range geo.StateOutlines() {
		if counts[r.Name] > 0 || states > 1 && !slices.Contains(outlying, r.Name) {
			a.regions = append(a.regions, r)
		}
	}
	if len(a.regions) == 1 {
		whole := a.regions[0].Bounds()
		if w, h := geo.Sphere.Size(whole); max(w, h) < 2*max(width, height) {
			a.frame = whole.Grow(whole.Width()/50, whole.Height()/50)
		}
	}
}

// outlines returns the rings to draw in a view.
func (a *area) outlines(space geo.Space, view geo.Box) (rings []geo.Ring) {
	for _, r := range a.regions {
		for _, ring := range r.Rings {
			shift, b := space.Shift(ring, view), ring.Bounds
			if b.Min.X, b.Max.X = b.Min.X+shift, b.Max.X+shift; b.Overlaps(view) {
				rings = append(rings, ring)
			}
		}
	}
	return rings
}
