package source

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/aqtui/aqtui/internal/station"
	"github.com/aqtui/aqtui/internal/work"
)

// A batch turns the rows of one block into records.
type batch struct {
	*layout
	yield
	clock clock
	file  int
	keep  func(*station.Record) bool

	keyColumns []int
	key        []byte
	last       *group
	lastRow    row
	kinds      map[string][]*station.Kind
	numbers    []float64 // of the row at hand; NaN if missing
}

func newBatch(f *layout, file int, keep func(*station.Record) bool) *batch {
	b := &batch{layout: f, clock: clock{layout: f}, file: file, keep: keep, kinds: map[string][]*station.Kind{}, last: new(group)}
	b.byKey = map[string]*group{}
	for _, column := range f.at[:eventsRole+1] {
		if column >= 0 {
			b.keyColumns = append(b.keyColumns, column)
		}
	}
	return b
}

func (b *batch) read(rows block) (err error) {
	defer work.Recover(&err)
	t := b.table
	err = rows(func(number int, r row) error {
		if b.wants != nil && !b.wants(r) || isTotal(r) {
			b.unread += min(1, r.filled())
			return nil
		}
		if err := b.readRow(number, r); err != nil {
			if !t.isAside(r) {
				return t.fault(number, err)
			}
			b.unread += min(1, r.filled())
		}
		return nil
	})
	b.dates = b.clock.evidence
	return err
}

// checkLength refuses a row whose cells may have slipped into the wrong columns.
func (f *layout) checkLength(r row) error {
	want := len(f.table.header)
	if len(r) == want || f.ragged || len(r) > want && r[want:].filled() == 0 {
		return nil
	}
	if len(r) > want {
		return fmt.Errorf("the row has %d cells, and the header %d; put quotation marks around a cell that holds the delimiter", len(r), want)
	}
	return fmt.Errorf("the row has %d cells, and the header %d; fill it up, or if the file was cut short, fetch it again", len(r), want)
}

// readRow changes nothing but the clock's evidence unless it succeeds.
func (b *batch) readRow(number int, r row) error {
	if err := b.checkLength(r); err != nil {
		return err
	}
	g, isNew, err := b.groupOf(r)
	if err != nil {
		return err
	}
	var when moment
	var extras [3]station.Tally
	if slices.Max(g.columns) >= 0 {
		if b.shape == station.Dated && b.values[0].time == nil {
			if when, err = b.clock.read(number, r); err != nil {
				return err
			}
		}
		if extras, err = b.readNumbers(g, r); err != nil {
			return err
		}
	}
	if b.summary != nil && g.columns[0] >= 0 {
		if err := b.readSummary(g.records[0], r); err != nil {
			return err
		}
	}
	if isNew {
		if first := g.records[0]; !first.Placed && b.shape != station.Dated && b.table.isAside(r) {
			return errAside
		}
		b.add(g, r)
	}
	g.zones.add(zoneRange{when.offset, when.offset, true})
	for i, record := range g.records {
		switch {
		case g.columns[i] < 0:
			record.Skipped++
		case b.summary != nil:
		case math.IsNaN(b.numbers[i]):
			record.Missing++
		default:
			if heading := b.values[i].time; heading != nil {
				when = b.clock.accept(*heading, sighting{1, b.table.header[g.columns[i]]})
			}
			record.Readings.Append(when.time, b.numbers[i])
			record.Active.Add(extras[0])
			record.Count.Add(extras[1])
			record.Error.Add(extras[2])
		}
	}
	return nil
}

var errAside = errors.New("the row holds no reading")

// groupOf returns the records that a row adds to. Only dated rows share them.
func (b *batch) groupOf(r row) (g *group, isNew bool, err error) {
	if b.shape == station.Dated {
		if b.sameAsLast(r) {
			return b.last, false, nil
		}
		b.key = append(b.key[:0], 0)
		for _, column := range b.keyColumns {
			b.key = append(append(b.key, r.cell(column)...), 0)
		}
		if g := b.byKey[string(b.key)]; g != nil {
			b.remember(g, r)
			return g, false, nil
		}
		g = &group{key: string(b.key)}
	} else {
		g = b.last
		g.records, g.columns = g.records[:0], g.columns[:0]
	}
	return g, true, b.describe(g, r)
}

// sameAsLast is the quick way to the group of a row like the one before, as most are.
func (b *batch) sameAsLast(r row) bool {
	if b.last.key == "" || len(r) != len(b.lastRow) {
		return false
	}
	for _, column := range b.keyColumns {
		if column >= len(r) || !bytes.Equal(r[column], b.lastRow[column]) {
			return false
		}
	}
	return true
}

func (b *batch) remember(g *group, r row) { b.last, b.lastRow = g, append(b.lastRow[:0], r...) }

func (b *batch) add(g *group, r row) {
	if b.shape == station.Dated {
		b.byKey[g.key], b.groups = g, append(b.groups, g)
		b.remember(g, r)
	} else {
		b.records = append(b.records, g.records...)
	}
}

// readNumbers reads the row's values into b.numbers, and returns its percent active, count and error.
func (b *batch) readNumbers(g *group, r row) (extras [3]station.Tally, err error) {
	b.numbers = b.numbers[:0]
	for i, column := range g.columns {
		value, err := b.number(r, column)
		if err != nil && !b.values[i].covariate {
			return extras, err
		}
		b.numbers = append(b.numbers, value)
	}
	if !slices.ContainsFunc(b.numbers, func(v float64) bool { return !math.IsNaN(v) }) {
		return extras, nil
	}
	for i, which := range [...]role{activeRole, countRole, errorRole} {
		if b.at[which] < 0 {
			continue
		}
		value, err := b.number(r, b.at[which])
		switch {
		case err != nil:
			return extras, err
		case value < 0:
			return extras, fmt.Errorf("%g in column %q is negative; it must be 0 or more", value, b.heading(which))
		case !math.IsNaN(value):
			extras[i] = station.Tally{Sum: value, N: 1}
		case which == activeRole: // an unknown weight must not pass for a full one
			extras[i] = station.Tally{N: 1}
		}
	}
	return extras, nil
}

// number reads a cell; a missing value is NaN, and one below a limit is half that limit.
func (b *batch) number(r row, column int) (float64, error) {
	cell := r.cell(column)
	if len(cell) == 0 {
		return math.NaN(), nil
	}
	value, ok := b.notations[column].parse(cell)
	if b.isMissing(cell, ok) || value <= -99 && slices.Contains(missingNumbers, value) {
		return math.NaN(), nil
	}
	if ok {
		return value, nil
	}
	if limit, below := bytes.CutPrefix(cell, []byte("<")); below {
		if value, ok = b.notations[column].parse(bytes.TrimLeft(limit, "= ")); ok {
			b.censored++
			return value / 2, nil
		}
	}
	return math.NaN(), notANumber(b.table.header[column], cell)
}

// isMissing reports whether a cell is a word for no value, or one of the user's codes.
func (f *layout) isMissing(cell []byte, isNumber bool) bool {
	for _, code := range f.missing {
		a, _ := unsure.parse(cell)
		if c, ok := unsure.parse([]byte(code)); bytes.EqualFold(cell, []byte(code)) || isNumber && ok && a == c {
			return true
		}
	}
	return !isNumber && isMissingWord(cell)
}

func (b *batch) readSummary(record *station.Record, r row) (err error) {
	read := func(column int) float64 {
		value, fault := b.number(r, column)
		if err == nil {
			err = fault
		}
		return value
	}
	year := read(b.at[yearRole])
	s := station.Summary{Year: int(year), Observations: read(b.summary.observations), ValidDays: read(b.summary.validDays), Mean: b.numbers[0], Max: read(b.summary.max)}
	s.RequiredDays, s.SecondApart = read(b.summary.requiredDays), read(b.summary.secondApart)
	if indicator := r.cell(b.summary.complete); len(indicator) > 0 {
		s.Complete = map[byte]station.Verdict{'Y': station.Yes, 'N': station.No}[indicator[0]]
	}
	for i, column := range b.summary.highest {
		s.Highest[i] = read(column)
	}
	for i, column := range b.summary.percentiles {
		s.Percentile[i] = read(column)
	}
	if err == nil && !validDate(s.Year, 1, 1) {
		err = fmt.Errorf("%q is not a year; write it with four digits", r.text(b.at[yearRole]))
	}
	record.Summaries = []station.Summary{s}
	return err
}
