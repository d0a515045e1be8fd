package source

import (
	"cmp"
	"fmt"

	"github.com/aqtui/aqtui/internal/station"
)

// A date such as 3/1/17 cannot be read until the whole column has been seen. Until then it is kept as a
// provisional time, from which either reading can be had.
const provisional station.Time = 1 << 50

func provisionalTime(s stamp) station.Time {
	return provisional + station.Time((s.year*32+s.month)*32+s.day)*4*station.Time(station.Day) + station.Time(int(station.Day)+s.seconds-s.offset)
}

func settleTime(t station.Time, dayFirst bool) station.Time {
	if t < provisional {
		return t
	}
	const slot = 4 * station.Time(station.Day) // a day, and room for a zone on both sides
	date, seconds := int((t-provisional)/slot), (t-provisional)%slot-station.Time(station.Day)
	month, day := date/32%32, date%32
	if dayFirst {
		month, day = day, month
	}
	return station.Date(date/32/32, month, day) + seconds
}

// A sighting is the first row at which something was seen.
type sighting struct {
	number int
	text   string
}

// dateEvidence is what the rows so far say about the order of day and month.
type dateEvidence struct {
	dayFirst, monthFirst, ambiguous sighting
	provisional                     bool
	// finest is the precision of the most precise date.
	finest station.Step
}

func (e *dateEvidence) add(later dateEvidence) {
	e.dayFirst, e.monthFirst, e.ambiguous = cmp.Or(e.dayFirst, later.dayFirst), cmp.Or(e.monthFirst, later.monthFirst), cmp.Or(e.ambiguous, later.ambiguous)
	e.provisional = e.provisional || later.provisional
	e.finest = min(cmp.Or(e.finest, later.finest), cmp.Or(later.finest, e.finest))
}

// A clock reads the time of each row of a block.
type clock struct {
	*layout
	evidence dateEvidence
	// The dates and times of day of a block are few, so each is parsed once.
	dates, times map[string]moment
}

// A moment is a time in UTC, and the lead of the zone that it was written in.
type moment struct {
	time   station.Time
	offset int
}

func (c *clock) read(number int, r row) (moment, error) {
	if c.dates == nil {
		c.dates, c.times = map[string]moment{}, map[string]moment{}
	}
	m, err := c.readDate(number, r)
	if err != nil || c.at[clockRole] < 0 {
		return m, err
	}
	cell := r.cell(c.at[clockRole])
	ofDay, ok := c.times[string(cell)]
	if !ok {
		s, ok := parseTimeOfDay(cell)
		if !ok {
			return m, fmt.Errorf("%q in column %q is not a time of day; write it like 13:00", r.text(c.at[clockRole]), c.heading(clockRole))
		}
		ofDay = moment{station.Time(s.seconds - s.offset), s.offset}
		c.times[string(cell)] = ofDay
	}
	if c.at[minuteRole] >= 0 {
		minute, _ := decimalPoint.parse(r.cell(c.at[minuteRole]))
		ofDay.time += station.Time(60 * min(max(minute, 0), 59))
	}
	return moment{m.time + ofDay.time, m.offset + ofDay.offset}, nil
}

func (c *clock) readDate(number int, r row) (moment, error) {
	if c.at[timeRole] < 0 {
		s, ok := c.separateDate(r)
		if !ok {
			return moment{}, fmt.Errorf("year %q, month %q and day %q are not a date; correct them", r.text(c.at[yearRole]), r.text(c.at[monthRole]), r.text(c.at[dayRole]))
		}
		return c.accept(s, sighting{}), nil
	}
	cell := r.cell(c.at[timeRole])
	if s, ok := parseISO(cell); ok && s.valid() {
		c.evidence.finest = station.Day
		return moment{time: station.Date(s.year, s.month, s.day) + station.Time(s.seconds)}, nil
	}
	if m, ok := c.dates[string(cell)]; ok {
		return m, nil
	}
	s, ok := parseStamp(cell, c.dateOrder)
	if !ok {
		return moment{}, fmt.Errorf("%q in column %q is not a date; write it like 2020-01-31, or see --time-col and --date-order", r.text(c.at[timeRole]), c.heading(timeRole))
	}
	m := c.accept(s, sighting{number, r.text(c.at[timeRole])})
	c.dates[string(cell)] = m
	return m, nil
}

func (c *clock) separateDate(r row) (s stamp, ok bool) {
	part := func(which role, precision station.Step) int {
		if c.at[which] < 0 {
			return 1
		}
		s.precision = precision
		if v, ok := decimalPoint.parse(r.cell(c.at[which])); ok && v < 1e4 {
			return int(v)
		}
		if which == monthRole {
			return monthNumber(r.text(c.at[which]))
		}
		return 1 << 20
	}
	s.year = fullYear(part(yearRole, station.Year))
	s.month = part(monthRole, station.Month)
	s.day = part(dayRole, station.Day)
	return s, s.valid()
}

// accept turns a stamp into a moment, and notes what it shows.
func (c *clock) accept(s stamp, where sighting) moment {
	seen := dateEvidence{finest: s.precision, provisional: s.either}
	switch {
	case !s.either || s.month == s.day:
	case !validDate(s.year, s.month, s.day):
		seen.dayFirst = where
	case !validDate(s.year, s.day, s.month):
		seen.monthFirst = where
	default:
		seen.ambiguous = where
	}
	c.evidence.add(seen)
	if s.either {
		return moment{provisionalTime(s), s.offset}
	}
	return moment{station.Date(s.year, s.month, s.day) + station.Time(s.seconds-s.offset), s.offset}
}
