package mesh

import "github.com/aqtui/aqtui/internal/model/surface"

// Neighbours lists the stations that share a Delaunay edge with each. Its error is that of Linear.
func Neighbours(data *surface.Data) ([][]int32, error) {
	m, err := fit(data, false)
	if err != nil {
		return nil, err
	}
	return m.neighbours(), nil
}
