package source

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/station"
)

// Cells is a model's output: the centres of its cells, and the mean of each over the times in the file, or NaN.
type Cells struct {
	Space   geo.Space
	Centres []geo.Point
	Values  []float64
	Unit    station.Unit
	// Variable is what was read, and Times the most values behind one cell.
	Variable string
	Times    int
}

// LoadCells reads a table of cells, or a classic NetCDF grid. It takes the variable that is asked for; failing that, the
// pollutant's, or the only one.
func LoadCells(ctx context.Context, name, variable string, pollutant station.Pollutant, options Options) (*Cells, error) {
	if err := Check(name); err != nil {
		return nil, err
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	magic := make([]byte, 4)
	_, _ = file.ReadAt(magic, 0) // a shorter file is no NetCDF
	switch string(magic) {
	case "\x89HDF", "CDF\x05":
		return nil, fmt.Errorf("%s is NetCDF-4 or CDF-5, and only the classic formats are read; convert it with nccopy -k 64-bit-offset", name)
	case "CDF\x01", "CDF\x02":
		cells, err := gridCells(ctx, file, variable, pollutant)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return cells, nil
	}
	return tableCells(ctx, name, variable, pollutant, options)
}

func chooseVariable(names []string, asked string, pollutant station.Pollutant) (int, error) {
	for _, fits := range []func(string) bool{
		func(name string) bool { return station.Fold(name) == station.Fold(asked) },
		func(name string) bool {
			p, _ := headingOf(name)
			return asked == "" && p.Key != "" && p.Key == pollutant.Key
		},
		func(name string) bool {
			p, _ := headingOf(name)
			return asked == "" && (p.Key == "" || p.Key == "model" || len(names) == 1)
		},
	} {
		if i := slices.IndexFunc(names, fits); i >= 0 {
			return i, nil
		}
	}
	return 0, fmt.Errorf("which variable is the model's value? Name it with --cell-value; there are: %s", strings.Join(names[:min(len(names), 30)], ", "))
}

func tableCells(ctx context.Context, name, variable string, pollutant station.Pollutant, options Options) (*Cells, error) {
	places, err := LoadPlaces(ctx, Input{Name: name}, Options{XYUnit: options.XYUnit, Decimal: options.Decimal}, false)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, site := range places.Sites[:min(len(places.Sites), sampleRows)] {
		for _, a := range site.Attributes {
			if !math.IsNaN(a.Number) && !slices.Contains(names, a.Name) {
				names = append(names, a.Name)
			}
		}
	}
	chosen, err := chooseVariable(names, variable, pollutant)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	cells, numbers := &Cells{Space: places.Space, Variable: names[chosen]}, map[geo.Point]int{}
	var sums []station.Tally
	for _, site := range places.Sites {
		if _, seen := numbers[site.At]; !seen || !site.Placed {
			numbers[site.At], cells.Centres, sums = len(sums), append(cells.Centres, site.At), append(sums, station.Tally{})
		}
		for _, a := range site.Attributes {
			if a.Name == cells.Variable && site.Placed && !math.IsNaN(a.Number) && a.Number != -999 && a.Number != -9999 {
				sums[numbers[site.At]].Add(station.Tally{Sum: a.Number, N: 1})
			}
		}
	}
	_, cells.Unit = headingOf(cells.Variable)
	cells.average(sums)
	return cells, nil
}

func (c *Cells) average(sums []station.Tally) {
	for _, sum := range sums {
		c.Values, c.Times = append(c.Values, sum.Mean()), max(c.Times, int(sum.N))
	}
}

var latitudeNames, longitudeNames = []string{"lat", "latitude"}, []string{"lon", "longitude"}

// gridCells averages the lowest layer of a variable over its times.
func gridCells(ctx context.Context, file *os.File, asked string, pollutant station.Pollutant) (*Cells, error) {
	nc, err := readNetCDF(file)
	if err != nil {
		return nil, fmt.Errorf("%w; write it again", err)
	}
	var fields []*ncVariable
	var names []string
	for _, v := range nc.variables {
		if key := station.Fold(v.name); len(v.shape) >= 2 && v.kind != 2 && key != "tflag" && !slices.Contains(latitudeNames, key) && !slices.Contains(longitudeNames, key) {
			fields, names = append(fields, v), append(names, v.name)
		}
	}
	chosen, err := chooseVariable(names, asked, pollutant)
	if err != nil {
		return nil, err
	}
	v := fields[chosen]
	rows, cols, times := v.shape[len(v.shape)-2], v.shape[len(v.shape)-1], v.shape[0]
	if rows*cols == 0 || rows > station.MaxStations || cols > station.MaxStations || rows*cols > station.MaxStations {
		return nil, fmt.Errorf("its grid of %d by %d is empty, or over the limit of %d cells; cut out the region", rows, cols, station.MaxStations)
	}
	cells, sums := &Cells{Space: geo.Sphere, Variable: v.name}, make([]station.Tally, rows*cols)
	if unit, known := station.ParseUnit(v.attributes["units"].text); known {
		cells.Unit = unit
	}
	if len(v.shape) == 2 {
		times = 1
	}
	for t := int64(0); t < times && ctx.Err() == nil; t++ {
		values, err := nc.read(v, t, rows*cols)
		if err != nil {
			return nil, fmt.Errorf("%w; copy it again", err)
		}
		for i, value := range values {
			if !math.IsNaN(value) {
				sums[i].Add(station.Tally{Sum: value, N: 1})
			}
		}
	}
	cells.average(sums)
	cells.Centres, err = nc.centres(v, rows, cols)
	return cells, errors.Join(err, ctx.Err())
}

// centres places the cells by the file's latitudes and longitudes, or else by the I/O API's description of its grid.
func (nc *netCDF) centres(field *ncVariable, rows, cols int64) ([]geo.Point, error) {
	coordinate := func(names []string) func(i int64) float64 {
		for _, v := range nc.variables {
			if !slices.Contains(names, station.Fold(v.name)) || len(v.shape) == 0 {
				continue
			}
			n, step := rows*cols, int64(1)
			if len(v.shape) == 1 && v.dimensions[0] == field.dimensions[len(field.shape)-2] {
				n, step = rows, cols
			} else if len(v.shape) == 1 {
				n = cols
			}
			if values, err := nc.read(v, 0, n); err == nil {
				return func(i int64) float64 { return values[i/step%n] }
			}
		}
		return nil
	}
	latitude, longitude, a := coordinate(latitudeNames), coordinate(longitudeNames), nc.attributes
	centres := make([]geo.Point, rows*cols)
	for i := range rows * cols {
		p := geo.Point{X: a.number("XORIG", 0) + (float64(i%cols)+0.5)*a.number("XCELL", 0), Y: a.number("YORIG", 0) + (float64(i/cols)+0.5)*a.number("YCELL", 0)}
		switch kind := a.number("GDTYP", 0); {
		case latitude != nil && longitude != nil:
			p = geo.Point{X: longitude(i), Y: latitude(i)}
		case kind == 2:
			p = fromLambert(p, a.number("P_ALP", 0), a.number("P_BET", 0), a.number("P_GAM", 0), geo.Point{X: a.number("XCENT", 0), Y: a.number("YCENT", 0)})
		case kind != 1:
			return nil, errors.New("it has neither lat and lon, nor a Lambert or lat-lon grid of the I/O API; add LAT and LON, as GRIDCRO2D has them")
		}
		if centres[i] = geo.Sphere.Wrap(p); !(math.Abs(p.Y) <= 90 && math.Abs(p.X) <= 720) {
			return nil, errors.New("its coordinates are not on the globe; check its latitudes and its projection")
		}
	}
	return centres, nil
}

// fromLambert inverts the conformal conic projection on CMAQ's sphere. p is in metres from the origin; angles are in degrees.
func fromLambert(p geo.Point, first, second, meridian float64, origin geo.Point) geo.Point {
	const radius, radian = 6370000, math.Pi / 180
	stretch := func(latitude float64) float64 { return math.Tan(math.Pi/4 + latitude*radian/2) }
	n := math.Sin(first * radian)
	if first != second {
		n = math.Log(math.Cos(first*radian)/math.Cos(second*radian)) / math.Log(stretch(second)/stretch(first))
	}
	f := radius * math.Cos(first*radian) * math.Pow(stretch(first), n) / n
	sin, cos := math.Sincos(n * (origin.X - meridian) * radian)
	rho := f / math.Pow(stretch(origin.Y), n)
	x, y := (p.X+rho*sin)/f, (rho*cos-p.Y)/f
	return geo.Point{X: meridian + math.Atan2(x, y)/n/radian, Y: 2*math.Atan(math.Pow(math.Hypot(x, y), -1/n))/radian - 90}
}
