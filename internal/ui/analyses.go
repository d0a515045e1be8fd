package ui

import (
	"slices"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/station"
)

// analysisActions are the keys that belong to one analysis or another.
func analysisActions() []*action {
	cycling := func(p *analysis.Param) func(*model, string) {
		return func(m *model, _ string) { m.cycle(p, p.Choices) }
	}
	curves := func(m *model) bool { return m.feeds(analysis.LV) && m.screen.name == "Curves" }
	return slices.Concat(krigingActions(), seriesActions(), designActions(), standardsActions(), mixActions(), []*action{
		{keys: []string{"m"}, help: "Trend: choose the covariance", hint: "model", rank: 7,
			when: func(m *model) bool { return m.hasMap() && m.feeds(analysis.Trend) }, do: editing(analysis.ModelParam)},
		{keys: []string{"m"}, help: "choose the method", hint: "method", rank: 7, when: heedsMethod, do: editing(analysis.MethodParam)},
		{keys: []string{"]", "["}, shown: "[ ]", help: "step the map through days or years; esc shows the whole record", hint: "time", rank: 11, when: stepping,
			do: func(m *model, key string) { by, _ := direction(key); m.study.StepTime(&m.settings, by) }},
		{keys: []string{"]", "["}, when: loaded, do: func(m *model, _ string) {
			m.say("Stepping through time needs a map of readings from several days or years.")
		}},
		{keys: []string{"}", "{"}, shown: "{ }", help: "raise or lower t0, the smoothing time", hint: "t0", rank: 3,
			when: func(m *model) bool { return stepping(m) && !m.settings.Time.IsZero() }, do: (*model).stepT0},
		{keys: []string{"b"}, help: "add a bootstrap or a jackknife band to the curve", when: func(m *model) bool { return m.feeds(analysis.LV) && !curves(m) },
			do: func(m *model, _ string) {
				m.cycle(analysis.BandParam, append([]string{""}, analysis.BandParam.Choices...))
			}},
		{keys: []string{"g"}, help: "Curves: compare states or pollutants", hint: "group", rank: 1, when: curves, do: func(m *model, _ string) { m.byPollutant = !m.byPollutant }},
		{keys: []string{"W"}, help: "Regions: work with a file of population", hint: "people", rank: 1, when: showing(analysis.Region), do: editing(analysis.PopulationParam)},
		{keys: []string{"G"}, help: "Regions and Trend: use GeoJSON polygons", hint: "polygons", rank: 2,
			when: func(m *model) bool { return m.feeds(analysis.Region) || m.feeds(analysis.Trend) }, do: editing(analysis.RegionsParam)},
		{keys: []string{"A"}, help: "give a level: what lies above it, and by kriging how likely that is", hint: "above", rank: 6,
			when: func(m *model) bool {
				return m.feeds(analysis.Region) || m.feeds(analysis.Map) && (onKriging(m) || m.settings.Method == "kriging")
			},
			do: func(m *model, _ string) { m.settings.Layer = ""; m.edit(analysis.AboveParam) }},
		{keys: []string{"M"}, help: "Compare: choose the second method", hint: "against", rank: 1, when: showing(analysis.Compare), do: editing(analysis.AgainstParam)},
		{keys: []string{"f"}, help: "Compare: leave out one, random folds, or blocks", hint: "folds", rank: 2, when: showing(analysis.Compare), do: cycling(analysis.ValidationParam)},
		{keys: []string{"T"}, help: "Compare: add two-deep validation", hint: "two-deep", rank: 12, when: showing(analysis.Compare),
			do: func(m *model, _ string) { m.settings.TwoDeep = !m.settings.TwoDeep }},
	})
}

func heedsMethod(m *model) bool {
	return loaded(m) && (!mixing(m) || m.hasMap()) &&
		slices.ContainsFunc(m.layout(), func(p placed) bool { return slices.Contains(p.about().source.Params, analysis.MethodParam) })
}

func editing(p *analysis.Param) func(*model, string) { return func(m *model, _ string) { m.edit(p) } }

// cycle gives a parameter the next of some values.
func (m *model) cycle(p *analysis.Param, values []string) {
	m.set(p, values[(slices.Index(values, p.Text(&m.settings))+1)%len(values)])
}

func stepping(m *model) bool {
	return !onKriging(m) && (m.feeds(analysis.Map) || m.feeds(analysis.Region)) && m.study.Period.From.Add(max(m.study.Step, station.Day)) < m.study.Period.To
}

// stepT0 starts from the t0 that is given, or else from the one that the map chose.
func (m *model) stepT0(key string) {
	t0 := m.settings.T0.Value
	for _, p := range m.layout() {
		for _, f := range m.reportOf(p).Settings {
			if f.Name == "t0" && !m.settings.T0.Given {
				t0 = f.Numbers[0]
			}
		}
	}
	by, _ := direction(key)
	if t0 = (&analysis.Knob{Low: 0.2, High: 100}).Step(t0, by, true); by < 0 && t0 <= 0.2 {
		t0 = 0
	} else if t0 == 0.2 {
		t0 = 0.5
	}
	m.settings.T0 = analysis.Optional{Value: t0, Given: true}
	m.say("t0 = " + report.Short(t0, 3))
}
