package source

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/aqtui/aqtui/internal/station"
)

// A zoneRange is the least and the greatest lead over UTC among some times.
type zoneRange struct {
	least, most int
	seen        bool
}

func (z *zoneRange) add(other zoneRange) {
	if !z.seen {
		*z = other
	} else if other.seen {
		z.least, z.most = min(z.least, other.least), max(z.most, other.most)
	}
}

// settleTimes does what can only be done once every row is known: it chooses the order of day and month,
// finds how often each monitor reads, and puts times on each site's standard clock.
func (l *load) settleTimes() error {
	var all dateEvidence
	zones := map[string]zoneRange{}
	for _, f := range l.files {
		all.add(f.dates)
		for _, g := range f.groups {
			for _, r := range g.records {
				z := zones[r.ID]
				z.add(g.zones)
				zones[r.ID] = z
			}
		}
	}
	for _, f := range l.files {
		if f.dates.provisional {
			dayFirst, err := f.dayFirst(all)
			if err != nil {
				return err
			}
			for _, r := range f.records {
				retime(r, func(t station.Time) station.Time { return settleTime(t, dayFirst) })
			}
		}
		if f.layout.shape != station.Dated {
			continue
		}
		if f.layout.step == 0 {
			f.findSteps()
		}
		for _, r := range f.records {
			switch z := zones[r.ID]; {
			case r.Step >= station.Day && r.Step != station.Week && (f.layout.step == 0 || f.layout.at[clockRole] >= 0):
				// On summer time no local midnight falls into the day before.
				retime(r, func(t station.Time) station.Time { return (t + station.Time(z.most)).Floor(min(r.Step, station.Day)) })
			case z.least != 0:
				retime(r, func(t station.Time) station.Time { return t + station.Time(z.least) })
			}
		}
	}
	return nil
}

func retime(r *station.Record, change func(station.Time) station.Time) {
	var changed station.Series
	for t, value := range r.Readings.All() {
		changed.Append(change(t), value)
	}
	r.Readings = changed
}

// dayFirst decides from the table's own dates, else from those of the other tables, else from its format.
func (f *tableResult) dayFirst(all dateEvidence) (bool, error) {
	own := f.dates
	for _, e := range []dateEvidence{own, all} {
		if day, month := e.dayFirst.number > 0, e.monthFirst.number > 0; day != month {
			return day, nil
		}
		if own.dayFirst.number > 0 {
			return false, f.table.fault(own.dayFirst.number, fmt.Errorf("%q has the day first, but %q at %s %d has the month first; write all dates one way",
				own.dayFirst.text, own.monthFirst.text, f.table.noun, own.monthFirst.number))
		}
	}
	if own.ambiguous.number == 0 || f.layout.american {
		return false, nil
	}
	return false, f.table.fault(own.ambiguous.number, &station.Question{
		Cause: fmt.Sprintf("no date shows whether %q has the day or the month first", own.ambiguous.text), Flag: "date-order",
		Choices: []station.Choice{{Value: "dmy", Label: "day first"}, {Value: "mdy", Label: "month first"}, {Value: "ymd", Label: "year first"}},
	})
}

// findSteps gives each record of a plain table its step. A monitor that always reads at the same time of day
// is daily; the others take the commonest gap in the table, if that is under a day.
func (f *tableResult) findSteps() {
	gaps := map[station.Time]int{}
	daily := make([]bool, len(f.records))
	var times []station.Time
	for i, r := range f.records {
		times = times[:0]
		for t := range r.Readings.All() {
			times = append(times, t)
		}
		slices.Sort(times)
		daily[i] = len(times) > 1 && times[0] != times[len(times)-1]
		for k := 1; k < len(times); k++ {
			gap := times[k] - times[k-1]
			if gap > 0 && gap < 23*station.Time(station.Hour) { // summer time makes one day of 23 hours
				gaps[gap]++
			}
			daily[i] = daily[i] && (gap == 0 || gap >= 23*station.Time(station.Hour) && (gap+station.Time(station.Hour))%station.Time(station.Day) <= 2*station.Time(station.Hour))
		}
	}
	usual := max(station.Day, f.dates.finest)
	if len(gaps) > 0 {
		usual = station.Step(slices.MaxFunc(slices.Collect(maps.Keys(gaps)), func(a, b station.Time) int { return cmp.Or(gaps[a]-gaps[b], cmp.Compare(b, a)) }))
	}
	for i, r := range f.records {
		if r.Step != 0 {
			continue
		}
		kind := *r.Kind
		if kind.Step = usual; daily[i] {
			kind.Step = max(station.Day, usual)
		}
		r.Kind = &kind
	}
}
