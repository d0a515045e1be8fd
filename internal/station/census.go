package station

import (
	"cmp"
	"context"
	"slices"
)

// Pollutants lists the pollutants in the selection's place and period, with the stations that each would give.
func (d *Dataset) Pollutants(ctx context.Context, s Selection) []Choice {
	s.Pollutant, s.Unit = "", ""
	if n := (&Network{Space: d.Space, Selection: s}); len(s.States) > 0 || !s.Box.IsZero() {
		here, err := n.placeTest(d)
		if err != nil {
			return nil
		}
		d = &Dataset{Space: d.Space, Records: slices.DeleteFunc(slices.Clone(d.Records), func(r *Record) bool { return !here(&r.Site) })}
		s.States = nil
	}
	choices := d.census(ctx, s, pollutantChoice)
	slices.SortStableFunc(choices, func(a, b Choice) int {
		return cmp.Or(cmp.Compare(uint(findKnown(a.Value)), uint(findKnown(b.Value))), b.Stations-a.Stations)
	})
	return choices
}

// States lists the states that have the selection's pollutant, with the stations that each would give.
func (d *Dataset) States(ctx context.Context, s Selection) []Choice {
	s.States, s.Buffer = nil, 0
	asked := NewPollutant("", s.Pollutant)
	d = &Dataset{Space: d.Space, Records: slices.DeleteFunc(slices.Clone(d.Records), func(r *Record) bool { return !r.Pollutant.Matches(asked) })}
	return d.census(ctx, s, stateChoice)
}

func (d *Dataset) census(ctx context.Context, s Selection, of func(*Record) Choice) []Choice {
	groups := map[string][]*Record{}
	for _, r := range d.Records {
		groups[of(r).Value] = append(groups[of(r).Value], r)
	}
	choices := distinct(d.Records, of)
	for i, c := range choices {
		choices[i].Stations = (&Dataset{Space: d.Space, Records: groups[c.Value]}).count(ctx, s)
	}
	return choices
}

// count is the stations that a selection gives, or 0 if it cannot be made.
func (d *Dataset) count(ctx context.Context, s Selection) int {
	s.Exclude = nil
	n, err := d.Select(ctx, s)
	if err != nil {
		return 0
	}
	return len(n.Stations)
}

// Periods lists the years, and for a short record the months, that give stations.
func (d *Dataset) Periods(ctx context.Context, s Selection) (choices []Choice) {
	keep := s.Filter()
	d = &Dataset{Space: d.Space, Records: slices.DeleteFunc(slices.Clone(d.Records), func(r *Record) bool { return !keep(r) })}
	whole := span(d.Records)
	steps := []Step{Year}
	if whole.Days() < 3*366 && slices.ContainsFunc(d.Records, func(r *Record) bool { return r.Shape == Dated }) {
		steps = append(steps, Month)
	}
	for _, step := range steps {
		for t := whole.From.Floor(step); t < whole.To; t = t.Add(step) {
			s.From, s.To = Period{t, t.Add(step)}, Period{t, t.Add(step)}
			if stations := d.count(ctx, s); stations > 0 {
				choices = append(choices, Choice{Value: t.Format(step), Stations: stations})
			}
		}
	}
	return choices
}
