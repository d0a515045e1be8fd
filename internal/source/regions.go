package source

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/geo"
)

// MaxRegionFile is the largest file of polygons, in bytes.
const MaxRegionFile = 512 << 20

// A shape is any object of GeoJSON.
type shape struct {
	Type                 string
	ID                   json.RawMessage
	Properties           map[string]json.RawMessage
	Features, Geometries []shape
	Geometry             *shape
	Coordinates          json.RawMessage
}

// LoadRegions reads the polygons of a GeoJSON file, a region for each feature. skipped counts features with none.
func LoadRegions(name string, space geo.Space) (regions []*geo.Region, skipped int, err error) {
	if err := Check(name); err != nil {
		return nil, 0, err
	}
	if info, err := os.Stat(name); err == nil && info.Size() > MaxRegionFile {
		return nil, 0, fmt.Errorf("%s is larger than the limit of %d MB; simplify its polygons", name, MaxRegionFile>>20)
	}
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, 0, err
	}
	var root shape
	if err := json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), &root); err != nil {
		return nil, 0, fmt.Errorf("%s is not GeoJSON (%s); convert it, for example with ogr2ogr -f GeoJSON -t_srs EPSG:4326", name, Clean(err.Error()))
	}
	if root.Type != "FeatureCollection" {
		root.Features = []shape{root}
	}
	for i, feature := range root.Features {
		region := &geo.Region{Name: cmp.Or(feature.name(), fmt.Sprint("region ", i+1)), Space: space}
		if err := feature.addRings(region); err != nil {
			return nil, 0, fmt.Errorf("%s, feature %d: %w", name, i+1, err)
		}
		if len(region.Rings) > 0 {
			regions = append(regions, region)
		}
	}
	if len(regions) == 0 {
		return nil, 0, fmt.Errorf("%s holds no polygons; points go with --at", name)
	}
	return regions, len(root.Features) - len(regions), nil
}

// name returns the property called name, else one with that word in it, else the id.
func (s *shape) name() string {
	text := func(value json.RawMessage) string {
		var text string
		if json.Unmarshal(value, &text) != nil {
			text = string(value)
		}
		return Clean(text)
	}
	keys := slices.Sorted(maps.Keys(s.Properties))
	for _, matches := range []func(key, word string) bool{strings.EqualFold, strings.Contains} {
		for _, word := range []string{"name", "id"} {
			for _, key := range keys {
				if matches(strings.ToLower(key), word) && text(s.Properties[key]) != "" {
					return text(s.Properties[key])
				}
			}
		}
	}
	return text(s.ID)
}

var errBadRing = errors.New("its coordinates are not rings of three or more positions; repair the polygon")

func (s *shape) addRings(region *geo.Region) error {
	polygons := make([][][][]float64, 1)
	var err error
	switch s.Type {
	case "Polygon":
		err = json.Unmarshal(s.Coordinates, &polygons[0])
	case "MultiPolygon":
		err = json.Unmarshal(s.Coordinates, &polygons)
	}
	if err != nil {
		return errBadRing
	}
	for _, ring := range slices.Concat(polygons...) {
		var points []geo.Point
		for _, position := range ring {
			switch {
			case len(position) < 2 || len(ring) < 3 || math.Abs(position[0])+math.Abs(position[1]) > 1e9:
				return errBadRing
			case region.Space == geo.Sphere && (math.Abs(position[0]) > 360 || math.Abs(position[1]) > 90):
				return fmt.Errorf("%g, %g is not a longitude and a latitude; convert the file to EPSG:4326, with longitude first", position[0], position[1])
			}
			points = append(points, geo.Point{X: position[0], Y: position[1]})
		}
		if len(points) > 0 {
			region.Rings = append(region.Rings, geo.NewRing(region.Space, points))
		}
	}
	if s.Geometry != nil {
		return s.Geometry.addRings(region)
	}
	for i := 0; i < len(s.Geometries) && err == nil; i++ {
		err = s.Geometries[i].addRings(region)
	}
	return err
}
