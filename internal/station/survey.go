package station

import (
	"context"
	"maps"
	"slices"

	"github.com/aqtui/aqtui/internal/work"
)

// A survey is what a stretch of the monitors adds to the account and to the period.
type survey struct {
	account Account
	step    Step
	dated   Period
	years   map[Time]bool // true if annual rows are in it
}

func (v *survey) see(samples []sample) {
	var year Period
	for i := range samples {
		s := &samples[i]
		if s.record.Shape == Undated {
			continue
		}
		if v.step = max(v.step, s.step); s.record.Shape == Dated && (s.time < v.dated.From || s.time+Time(s.step) > v.dated.To) {
			day := s.time.Floor(Day)
			v.dated = v.dated.Join(Period{day, day.Add(max(s.step, Day))})
		}
		if s.time < year.From || s.time >= year.To {
			year = Period{s.time.Floor(Year), s.time.Floor(Year).Add(Year)}
			v.years[year.From] = v.years[year.From] || s.record.Shape == Annual
		}
	}
}

// readMonitors sums up each monitor that has a reading, and finds the period that they span.
func (n *Network) readMonitors(ctx context.Context, records []*Record) ([]monitor, error) {
	const stretch = 64
	monitors := make([]monitor, 0, len(records))
	for group := range runs(records, sameMonitor) {
		monitors = append(monitors, monitor{records: group})
	}
	coverages, surveys := make([]coverage, len(monitors)), make([]survey, (len(monitors)+stretch-1)/stretch)
	err := work.EachWith(ctx, len(surveys), func(samples *[]sample, k int) error {
		v := &surveys[k]
		v.years = map[Time]bool{}
		for i := k * stretch; i < min((k+1)*stretch, len(monitors)); i++ {
			n.Selection.Events.order(monitors[i].records)
			if *samples = n.usable(n.choose(monitors[i].records, &v.account, *samples), &v.account); len(*samples) > 0 {
				n.summarise(&monitors[i], *samples)
				coverages[i] = cover(*samples)
				v.see(*samples)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	dated, years := Period{}, map[Time]bool{}
	for _, v := range surveys {
		n.Step, dated = max(n.Step, v.step), dated.Join(v.dated)
		for why, loss := range v.account.Lost {
			n.Account.lose(Reason(why), loss.Rows)
		}
		for start, annual := range v.years {
			years[start] = years[start] || annual
		}
	}
	// The days are the calendar years of annual rows, and the rest of the span of dated ones.
	days, starts := dated.Days(), slices.Sorted(maps.Keys(years))
	n.Period = dated
	for _, start := range starts {
		if year := (Period{start, start.Add(Year)}); years[start] {
			days += year.Days() - max(0, Period{max(year.From, dated.From), min(year.To, dated.To)}.Days())
			n.Period = n.Period.Join(year)
		}
	}
	for i := range monitors {
		monitors[i].setActive(days)
		monitors[i].complete = coverages[i].judge(n.Period, starts)
	}
	return slices.DeleteFunc(monitors, func(m monitor) bool { return m.rows == 0 }), nil
}

func (m *monitor) setActive(days float64) {
	var given Tally
	for _, r := range m.records {
		given.Add(r.Active)
	}
	switch {
	case given.N > 0:
		m.active = given.Mean()
	case m.records[0].Shape == Undated:
		m.active = 100
	default:
		m.active = 100 * m.days / days
	}
}
