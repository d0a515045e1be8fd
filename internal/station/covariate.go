package station

import (
	"math"
	"slices"
)

// A Covariate is a column with a value for each station. Texts is nil if they are all numbers;
// a missing number is NaN.
type Covariate struct {
	Name    string
	Numbers []float64
	Texts   []string
}

// Text returns a station's word, or "" if the column is of numbers.
func (c Covariate) Text(station int) string {
	if c.Texts == nil {
		return ""
	}
	return c.Texts[station]
}

// Covariates returns the extra columns of the input for the network's stations. A column that changes with
// time gives its mean over the selected period.
func (d *Dataset) Covariates(n *Network) []Covariate {
	var columns []Covariate
	column := func(name string) *Covariate {
		i := slices.IndexFunc(columns, func(c Covariate) bool { return c.Name == name })
		if i < 0 {
			i = len(columns)
			columns = append(columns, Covariate{name, slices.Repeat([]float64{math.NaN()}, len(n.Stations)), make([]string, len(n.Stations))})
		}
		return &columns[i]
	}
	worded := map[string]bool{}
	for i, s := range n.Stations {
		for _, a := range s.Attributes {
			c := column(a.Name)
			c.Numbers[i], c.Texts[i] = a.Number, a.Text
			worded[a.Name] = worded[a.Name] || math.IsNaN(a.Number)
		}
	}
	period := n.Selection.period()
	for records := range runs(d.Records, func(a, b *Record) bool { return a.ID == b.ID && a.Pollutant == b.Pollutant }) {
		r := records[0]
		if !r.Covariate || r.Peak > 0 {
			continue
		}
		i, found := slices.BinarySearchFunc(n.Stations, r.ID, func(s Station, id string) int { return CompareIDs(s.ID, id) })
		if !found {
			continue
		}
		var readings Tally
		for _, r := range records {
			for t, value := range r.Readings.All() {
				if t >= period.From && t < period.To {
					readings.Add(Tally{value, 1})
				}
			}
		}
		column(r.Pollutant.Name).Numbers[i] = readings.Mean()
	}
	for i := range columns {
		if !worded[columns[i].Name] {
			columns[i].Texts = nil
		}
	}
	return columns
}
