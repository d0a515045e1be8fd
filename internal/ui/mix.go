package ui

import (
	"cmp"
	"context"
	"strings"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
	"github.com/aqtui/aqtui/internal/report"
)

const mixDigit = 9

// suitSample turns to the Mix screen for the sample of species, which has one station.
func (m *model) suitSample() {
	if m.settings.Sample == analysis.Compose.Sample() && !mixing(m) {
		m.show(m.pageAfter(mixDigit))
	}
}

// mixScreens are the composition, its effects and map, and its sources.
func mixScreens() []*screen { return []*screen{compositionScreen(), effectsScreen(), sourcesScreen()} }

func ofComposition(block, title, help, absent string) info {
	return info{source: analysis.Compose, block: block, title: title, help: help, absent: absent}
}

const needsThree = "This needs three parts; P chooses them."

func spiderPane() pane {
	return &chartPane{info: ofComposition("spider", "Spider", "Each spoke is one of the greatest parts, on a log scale from the hub. "+
		"The bright line is the centre. The faint lines are the 10th and 90th percentiles of the samples.", needsThree)}
}

func compositionScreen() *screen {
	centre := &tablePane{info: ofComposition("centre", "Centre", "The centre is the geometric mean of each part, scaled so that the shares sum to one. "+
		"A part's variance is that of its logarithm over the sample's geometric mean, and these add up to the total. Press P to choose the parts, and n to see what was replaced.", "")}
	ternary := &chartPane{info: ofComposition("ternary", "Three parts", "Each dot is a sample, and lies nearer the corner of a part the more it has of it. "+
		"The outer line should hold 95% of samples, and the inner one holds the centre with 95% confidence if they are independent. Press Y to choose the three parts.", needsThree)}
	spider := spiderPane()
	shares := &chartPane{info: ofComposition("shares", "Shares in time", "Each line is the share of one of the four greatest parts. "+
		"Many samples are shown by the centre of each period. Press I to take one site alone.", "")}
	return &screen{name: "Mix", panes: []pane{centre, ternary, spider, shares}, slider: idleSlider("P chooses the parts; 9 again shows effects, then sources"), focus: centre,
		arrange: func(_ *model, body draw.Rect) []placed {
			const spiderFrom, stackedFrom = 120, 30
			if body.H < stackedFrom {
				side, rest := left(body, body.W/2)
				table, chart := top(side, side.H*4/9)
				return []placed{{centre, table}, {shares, chart}, {ternary, rest}}
			}
			upper, lower := top(body, body.H-max(8, body.H/3))
			side, rest := left(upper, min(body.W/2, 44))
			if body.W < spiderFrom {
				return []placed{{centre, side}, {ternary, rest}, {shares, lower}}
			}
			return append(append([]placed{{centre, side}}, abreast(rest, ternary, spider)...), placed{shares, lower})
		}}
}

func effectsScreen() *screen {
	effects := &tablePane{info: ofComposition("effects", "Effects", "An effect is the composition by which one unit of a term perturbs the baseline, so equal shares mean none. "+
		"The factor is what it does to a part against the geometric mean of all, with 95% limits. Press V to name covariates.", "V names covariates.")}
	variation := &tablePane{info: ofComposition("variation", "Variation", "Each cell is the variance of the logarithm of one part over another. "+
		"Near zero, the two keep one ratio and may share a source. It does not change when other parts are added or dropped.", "")}
	share := &mapPane{ofComposition("share", "Map of a share", "The sites' centres are mapped in log-ratio coordinates, so the shares stay positive and sum to one. "+
		"One part's share is drawn. Press v for another part, and m for another method.", "A map needs three sites with coordinates.")}
	effects.adjust = func(_ *model, s *analysis.Settings) { s.Explore = true }
	share.adjust = effects.adjust
	spider := spiderPane()
	return &screen{name: "Effects", panes: []pane{effects, variation, share, spider}, slider: idleSlider("V names the covariates; the effect of time is that of a year"), focus: effects,
		arrange: func(m *model, body draw.Rect) []placed {
			side, rest := left(body, max(body.W/2, 45))
			upper, lower := top(side, side.H*3/5)
			if m.study == nil || len(m.study.Stations) < 3 {
				return []placed{{effects, upper}, {variation, lower}, {spider, rest}}
			}
			return []placed{{effects, upper}, {variation, lower}, {share, rest}}
		}}
}

func sourcesScreen() *screen {
	part := func(block, title, help string) info {
		return info{source: analysis.Sources, block: block, title: title, help: help}
	}
	sources := &tablePane{pick: func(m *model, _ *report.Table, row int) { m.settings.ShownSource = row + 1 },
		info: part("sources", "Sources", "A source's share is its mean part in the samples, with a 95% credible interval. "+
			"An R-hat over 1.05 means that the chains disagree. The arrows change how many there are, and W takes a file of known profiles.")}
	profile := &tablePane{info: part("profiles", "Profile", "A profile is what a source emits, as shares of the parts. "+
		"The samples only bound it, so an unknown one leans on its prior. With the sources in focus, ↑ and ↓ choose another.")}
	contribution := &chartPane{info: part("contribution", "Contribution", "The line is the source's share of each sample. "+
		"The band is its 95% credible interval. Many samples are averaged by period.")}
	count := &slider{source: analysis.SourcesKnob, key: func(analysis.Settings) string { return "" }}
	return &screen{name: "Sources", panes: []pane{sources, profile, contribution}, slider: count, focus: sources,
		arrange: func(m *model, body draw.Rect) []placed {
			upper, lower := top(body, min(max(m.settings.SourceCount, 2)+6, body.H/2))
			side, rest := left(lower, min(body.W*11/20, 64))
			return []placed{{sources, upper}, {profile, side}, {contribution, rest}}
		}}
}

// mixing reports whether the screen is one of those that need no network.
func mixing(m *model) bool { return m.screen.focus.about().source.OfSamples() }

func mixActions() []*action {
	on := func(a *analysis.Analysis) func(*model) bool {
		return func(m *model) bool { return m.screen.focus.about().source == a }
	}
	return []*action{
		{keys: []string{"P"}, help: "Mix: choose the parts", hint: "parts", rank: 1, when: mixing, do: editing(analysis.PartsParam)},
		{keys: []string{"I"}, help: "Mix: take one site alone", when: mixing, do: editing(analysis.ReceptorParam)},
		{keys: []string{"Y"}, help: "Mix: choose the ternary plot's parts", hint: "ternary", rank: 2, when: on(analysis.Compose), do: editing(analysis.TernaryParam)},
		{keys: []string{"V"}, help: "Mix: regress on covariates", hint: "regress", rank: 3, when: on(analysis.Compose), do: editing(analysis.RegressParam)},
		{keys: []string{"v"}, help: "Mix: map the next part", hint: "part", rank: 4, when: func(m *model) bool { return mixing(m) && m.hasMap() }, do: plainly((*model).nextPart)},
		{keys: []string{"W"}, help: "Sources: work with a file of known profiles", hint: "profiles", rank: 3, when: on(analysis.Sources), do: editing(analysis.ProfilesParam)},
	}
}

func (m *model) nextPart() {
	shown := m.reportOf(m.screen.focus)
	if centre := shown.Table("centre"); centre != nil {
		m.settings.MappedPart = cmp.Or(m.settings.MappedPart, analysis.Compose.Replay(m.settings, shown).MappedPart)
		m.cycle(analysis.ShareParam, centre.Column("part").Texts)
	}
}

// samplesTask lets the Mix screens show an input that makes no network, such as a table without coordinates.
// A study of no stations stands in while they are in view.
func (m *model) samplesTask() (key string, run task, applies bool) {
	const mark = "samples"
	standing, key := strings.HasPrefix(m.studyKey, mark), mark+m.settings.Key(analysis.Selecting)
	change := func(apply func(*model)) task {
		return func(context.Context) (func(*model), error) { return apply, nil }
	}
	switch {
	case standing && !mixing(m):
		return "network", change(func(m *model) { m.study, m.studyKey, m.readKey = nil, "", "" }), true
	case !standing && (!mixing(m) || m.study != nil || m.failure == nil):
		return "", nil, false
	case key != m.studyKey:
		return key, change(func(m *model) { m.adopt(analysis.NoNetwork(), key) }), true
	}
	key, run = m.analysisTask()
	return key, run, true
}
