package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/station"
)

// errOnlySites marks a table that describes sites and holds no readings.
var errOnlySites = errors.New("a table of sites")

// siteFacts are headings of numbers that describe a site, and so are not taken for its reading.
var siteFacts = []string{"elevation", "altitude", "elev", "alt", "height", "population", "statefp", "countyfp", "tractce", "blkgrpce", "index", "rownumber", "unnamed0", "fid", "objectid", "no", "nr"}

// plain completes the layout of a table of no known format, long or wide.
func (f *layout) plain(options Options, sites []station.Site) error {
	if mostlyNumbers(rowOf(f.table.header)) && !f.has(idRole) && !f.placed() && !f.has(timeRole) {
		return fmt.Errorf("%s has no header: its first row holds numbers; put a row such as id,lat,lon,value above it", f.table.name)
	}
	if f.find("siteestablisheddate", "nadpid", "naaqsprimarymonitor") >= 0 && !f.has(valueRole) { // those of AQS and CASTNET
		return errOnlySites
	}
	if !f.has(idRole) {
		f.at[idRole] = f.at[nameRole]
	}
	f.settleTime()
	if i := f.find("origin"); i >= 0 {
		f.simulated = f.mostly(i, func(c []byte) bool { return string(c) == "simulated" })
	}
	var numbers, others []int
	for i, key := range f.keys {
		switch {
		case slices.Contains(f.at[:], i) || key == "" || key == "x" && i == 0: // the last two are row numbers
		case f.mostly(i, looksNumeric) || !f.mostly(i, func([]byte) bool { return true }):
			numbers = append(numbers, i)
		default:
			others = append(others, i)
		}
	}
	if options.Weather && !f.has(valueRole) && f.shape == station.Dated && len(numbers) > 0 {
		f.addValue(numbers[0])
	} else if !f.has(valueRole) && !f.stationColumns(numbers, sites) && !f.dateColumns(numbers) {
		if err := f.pollutantColumns(numbers, options); err != nil {
			return err
		}
	} else if f.has(valueRole) {
		f.addValue(f.at[valueRole])
	}
	for _, i := range numbers {
		switch {
		case slices.ContainsFunc(f.values, func(v valueColumn) bool { return v.column == i }):
		case f.shape == station.Dated && f.values[0].time == nil:
			name := f.table.header[i]
			f.values = append(f.values, valueColumn{column: i, covariate: true, pollutant: station.Pollutant{Key: station.Fold(name), Name: name}})
		default:
			others = append(others, i)
		}
	}
	slices.Sort(others)
	f.attributes = others
	return nil
}

func rowOf(texts []string) (r row) {
	for _, text := range texts {
		r = append(r, []byte(text))
	}
	return r
}

// settleTime keeps one way of telling a row's time: a column of dates, or columns for year, month and day.
func (f *layout) settleTime() {
	if !f.has(timeRole) && !f.has(yearRole) && f.idsRepeat() {
		f.at[timeRole] = slices.IndexFunc(f.table.sample[0], func(cell []byte) bool {
			_, ok := parseStamp(cell, f.dateOrder)
			return ok && !looksNumeric(cell)
		})
	}
	switch {
	case f.has(timeRole):
		if f.mostly(f.at[timeRole], func(c []byte) bool { s, _ := parseStamp(c, f.dateOrder); return s.seconds > 0 }) {
			f.drop(clockRole)
		}
	case !f.has(yearRole):
		f.drop(monthRole, dayRole, clockRole, minuteRole)
		return
	case !f.has(monthRole):
		f.drop(dayRole, clockRole)
	}
	f.shape = station.Dated
}

// idsRepeat reports whether many rows share their station, in which case a date in them is not a fact about the site.
func (f *layout) idsRepeat() bool {
	stations := map[string]bool{}
	for _, r := range f.table.sample {
		key := ""
		for _, column := range f.at[:codeRole+1] {
			key += r.text(column) + "\x00"
		}
		stations[key] = true
	}
	return 3*len(stations) < 2*len(f.table.sample)
}

func (f *layout) addValue(column int) {
	v := valueColumn{column: column}
	v.pollutant, v.unit = f.namedBy(column)
	f.values = append(f.values, v)
}

// stationColumns takes the table to have a column a station, if its headings are ids of the site table.
func (f *layout) stationColumns(numbers []int, sites []station.Site) bool {
	if f.has(idRole) || f.aqsIDs || f.placed() {
		return false
	}
	ids := map[string]string{}
	for _, s := range sites {
		ids[looseHeading(s.Name)], ids[looseHeading(s.ID)] = s.ID, s.ID
	}
	if !slices.ContainsFunc(numbers, func(i int) bool { return ids[looseHeading(f.table.header[i])] != "" }) {
		return false
	}
	for _, i := range numbers {
		id := ids[looseHeading(f.table.header[i])]
		if id == "" {
			id = f.table.header[i]
		}
		f.values = append(f.values, valueColumn{column: i, site: id})
	}
	return true
}

func looseHeading(heading string) string { return station.LooseID(columnKey(heading)) }

// dateColumns takes the table to have a column a date, if two or more headings are dates.
func (f *layout) dateColumns(numbers []int) bool {
	var values []valueColumn
	for _, i := range numbers {
		if s, ok := parseStamp([]byte(strings.TrimPrefix(f.table.header[i], "X")), f.dateOrder); ok {
			values = append(values, valueColumn{column: i, time: &s})
		}
	}
	if len(values) < 2 || f.shape == station.Dated {
		return false
	}
	f.values, f.shape = values, station.Dated
	return true
}

// pollutantColumns takes as values the columns that name a pollutant, or else the only column of numbers.
func (f *layout) pollutantColumns(numbers []int, options Options) error {
	asked := station.NewPollutant("", options.Pollutant)
	for _, i := range numbers {
		if p, _ := headingOf(f.table.header[i]); p.Known() || asked.Key != "" && p.Key == asked.Key {
			f.addValue(i)
		}
	}
	if len(f.values) > 0 {
		return nil
	}
	candidates := slices.DeleteFunc(slices.Clone(numbers), func(i int) bool { return slices.Contains(siteFacts, f.keys[i]) })
	switch {
	case f.shape == station.Undated && f.placed() && len(candidates) == 0:
		return errOnlySites
	case len(candidates) == 0:
		return &station.Question{Cause: f.table.name + " has no column of numbers that could be the readings", Flag: "value-col", Choices: f.choices(func(int) bool { return true })}
	case len(candidates) == 1:
		f.addValue(candidates[0])
		if v := &f.values[0]; asked.Key != "" { // the one column is what was asked for, whatever its heading
			v.pollutant = station.Pollutant{}
		}
		return nil
	case !f.placed() && !f.has(idRole) && options.Sites == "":
		return &station.Question{Cause: f.table.name + " has no coordinates: name their columns with --lat-col and --lon-col, or give a table of sites", Flag: "sites"}
	}
	return &station.Question{Cause: f.table.name + " has several columns that could be the readings", Flag: "value-col",
		Choices: f.choices(func(i int) bool { return slices.Contains(candidates, i) })}
}
