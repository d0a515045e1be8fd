package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/station"
)

// A layout says what the columns of a table mean.
type layout struct {
	// peaks asks for the maxima of daily rows too.
	peaks bool
	table *table
	keys  []string // the folded headings
	// at gives the column of each role, or -1.
	at        [roles]int
	notations []notation
	dateOrder string
	missing   []string
	// xyScale turns x and y into km.
	xyScale float64
	// trusted is set when the coordinates cannot be the wrong way round.
	trusted bool

	shape station.Shape
	// step is that of all rows, or 0 if each monitor's must be found from its times.
	step       station.Step
	values     []valueColumn
	attributes []int
	summary    *summaryColumns

	// aqsIDs means that ids are AQS site ids, and american that an unclear date has its month first.
	aqsIDs, american, simulated bool
	// ragged allows rows of any length.
	ragged bool
	// wants, if set, tells the rows of readings from others; refine adjusts the kind of a record to its row.
	wants  func(row) bool
	refine func(*station.Kind, row)
}

// A valueColumn is a column of readings. What it sets overrides what the row says.
type valueColumn struct {
	column    int
	pollutant station.Pollutant
	unit      station.Unit
	events    station.Events
	covariate bool
	peak      station.Step
	// site is set if the table has a column a station, and time if it has a column a date.
	site string
	time *stamp
	// ozoneColumn, if positive, is the column to read for ozone.
	ozoneColumn int
}

// formats are tried in order. Each completes the layout and returns true, if the table is of its format.
var formats = []func(*layout) bool{
	(*layout).airNow, (*layout).transactions, (*layout).annual, (*layout).eightHour, (*layout).daily, (*layout).hourly,
	(*layout).dailyDownload, (*layout).castnet,
}

func (l *load) recognise(t *table) (*layout, error) {
	f, err := newLayout(t, l.Options, l.Sites != "")
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(formats, func(format func(*layout) bool) bool { return format(f) }) {
		return f, f.plain(l.Options, l.sites)
	}
	if l.Value != "" {
		f.values, f.summary = []valueColumn{{column: f.at[valueRole]}}, f.summary.withMean(f.at[valueRole])
		f.values[0].pollutant, f.values[0].unit = f.namedBy(f.at[valueRole])
	}
	return f, nil
}

// newLayout gives roles to the columns that the user names, and to those whose headings say what they are.
// If lenient, a named coordinate or id may be absent, as it may be in another table.
func newLayout(t *table, options Options, lenient bool) (*layout, error) {
	f := &layout{peaks: options.Peaks, table: t, notations: notations(t, options.Decimal), dateOrder: options.DateOrder, missing: options.Missing, xyScale: 1}
	for _, heading := range t.header {
		f.keys = append(f.keys, columnKey(heading))
	}
	for which, asked := range options.columns() {
		if f.at[which] = -1; asked == "" {
			continue
		}
		if f.at[which] = slices.Index(t.header, asked); f.at[which] < 0 {
			f.at[which] = f.find(columnKey(asked))
		}
		if f.at[which] < 0 && (!lenient || role(which) > yRole) {
			return nil, &station.Question{Cause: fmt.Sprintf("%s has no column %q", t.name, asked), Flag: flagNames[which],
				Choices: station.Suggest(asked, f.choices(func(int) bool { return true }))}
		}
	}
	f.trusted = f.at[latRole] >= 0
	planar := f.at[xRole] >= 0 || f.at[yRole] >= 0
	for which := range roles {
		if f.at[which] < 0 && (!planar || which != latRole && which != lonRole) {
			f.at[which] = f.findRole(which)
		}
	}
	if f.has(stateCodeRole, countyCodeRole, siteNumberRole) && options.ID == "" {
		f.aqsIDs, f.at[idRole] = true, -1
	} else {
		f.at[idRole] = cmp.Or(f.at[idRole]+1, f.at[siteNumberRole]+1) - 1
		f.drop(stateCodeRole, countyCodeRole, siteNumberRole, addressRole)
	}
	return f, f.settleCoordinates(options)
}

func (f *layout) find(keys ...string) int {
	for _, key := range keys {
		if i := slices.Index(f.keys, key); i >= 0 {
			return i
		}
	}
	return -1
}

// findRole returns the best free column whose heading names the role and whose cells suit it.
func (f *layout) findRole(which role) int {
	free := func(i int) bool { return (which == stateRole || !slices.Contains(f.at[:], i)) && f.suits(which, i) }
	for _, name := range roleNames[which] {
		for i, key := range f.keys {
			if key == name && free(i) {
				return i
			}
		}
	}
	// Failing that, a coordinate may be one word of a heading, and a value may have its unit after it.
	for i, heading := range f.table.header {
		rest, _ := splitUnit(heading)
		named := func(word string) bool { return slices.Contains(roleNames[which], strings.ToLower(word)) }
		if ((which == latRole || which == lonRole) && slices.ContainsFunc(rest, named) || which == valueRole && named(strings.Join(rest, ""))) && free(i) {
			return i
		}
	}
	return -1
}

// suits reports whether most of a column's cells could serve a role whose heading is not proof enough.
func (f *layout) suits(which role, column int) bool {
	switch which {
	case timeRole:
		certain := strings.Contains(f.keys[column], "date")
		return certain || f.mostly(column, func(c []byte) bool { _, ok := parseStamp(c, f.dateOrder); return ok })
	case clockRole:
		return f.mostly(column, func(c []byte) bool { _, ok := parseTimeOfDay(c); return ok })
	case yearRole, dayRole, activeRole, countRole:
		return f.mostly(column, looksNumeric)
	}
	return true
}

// mostly reports whether more than half of the sample's cells that hold something pass a test.
func (f *layout) mostly(column int, test func([]byte) bool) bool {
	lead, seen := 0, 0
	for _, r := range f.table.sample {
		cell := r.cell(column)
		if isMissingWord(cell) {
			continue
		}
		if lead--; test(cell) {
			lead += 2
		}
		if seen++; seen == 100 {
			break
		}
	}
	return lead > 0
}

func (f *layout) has(all ...role) bool {
	return !slices.ContainsFunc(all, func(which role) bool { return f.at[which] < 0 })
}

func (f *layout) drop(all ...role) {
	for _, which := range all {
		f.at[which] = -1
	}
}

func (f *layout) heading(which role) string { return f.table.header[f.at[which]] }

func (f *layout) choices(offer func(column int) bool) (choices []station.Choice) {
	for i, heading := range f.table.header {
		if heading != "" && offer(i) {
			choices = append(choices, station.Choice{Value: heading})
		}
	}
	return choices
}

// namedBy returns the pollutant and unit of a column's heading. A pollutant column overrides the heading.
func (f *layout) namedBy(column int) (station.Pollutant, station.Unit) {
	pollutant, unit := headingOf(f.table.header[column])
	if f.has(pollutantRole) || f.has(codeRole) {
		pollutant = station.Pollutant{}
	}
	return pollutant, unit
}

func (f *layout) placed() bool { return f.has(latRole) || f.has(xRole) }

func (f *layout) space() geo.Space {
	if f.has(xRole) {
		return geo.Plane
	}
	return geo.Sphere
}
