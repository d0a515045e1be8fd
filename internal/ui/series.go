package ui

import (
	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
	"github.com/aqtui/aqtui/internal/report"
)

// trendScreens are the sites, and the map with the regions.
func trendScreens() []*screen {
	var sites *tablePane
	ofSite := func(block, title, help, absent string) info {
		return info{source: analysis.Trend, block: block, title: title, help: help, absent: absent,
			adjust: func(m *model, s *analysis.Settings) { s.Site, s.SitesOnly = sites.selectedID(m), true }}
	}
	sites = &tablePane{pickable: true, info: ofSite("sites", "Sites", "The change is that of each site's level from the first calendar year to the last, with season and weather set aside. "+
		"Its se is the jackknife's, and Sen% is a robust check that knows no weather. A faded site has too little data; select it to see why, and press t for a shorter period.", "")}
	series := &chartPane{info: ofSite("series", "Series", "The points are the site's readings, and the line is its whole model. "+
		"What the line misses is noise, or weather that is not in the data. Press W to add files of temperature and wind.", "")}
	const termHelp = "The model is a sum of smooth terms, each drawn with the others at their average. The first is the level that the change is taken from, " +
		"and the others say by how many percent they raise it. A term that does not lower the AIC is left out."
	var terms []pane
	for _, term := range [][3]string{
		{"time", "Adjusted level", "This site has no trend."}, {"season", "Season", "Not in this site's model."},
		{"temperature", "Temperature", "Not in this site's model; W adds weather."}, {"wind", "Wind", "Not in this site's model; W adds weather."},
	} {
		terms = append(terms, &chartPane{info: ofSite(term[0], term[1], termHelp, term[2])})
	}

	part := func(block, title, help string) info {
		return info{source: analysis.Trend, block: block, title: title, help: help, absent: "Too few sites have a trend; n says more.",
			adjust: func(_ *model, s *analysis.Settings) { s.Site = "" }}
	}
	const mapHelp = "The sites' changes are kriged, each with its jackknife error, so the surface need not pass through them. " +
		"The second map is its standard error, in percentage points. The table of models shows the covariance behind both."
	change, errors := &mapPane{part("map", "Change", mapHelp)}, &mapPane{part("error", "Standard error", mapHelp)}
	regions := &tablePane{info: part("regions", "Regional change", "A region's change is the mean of the kriged surface over it, with its 95% interval. "+
		"Bayes also allows for the covariance being unsure, so its error is usually the larger. Press G for your own polygons, or C for clusters of like sites.")}
	models := &tablePane{pick: pickModel, info: part("models", "Models", "Each row is a covariance of the sites' true changes, with the least AIC first. "+
		"▶ marks the one in use. With this pane in focus, ↑ and ↓ choose another.")}
	variogram := &chartPane{info: part("variogram", "Variogram", "The points are half the mean squared difference between the sites' changes, by distance. "+
		"The line is the model in use, with the sites' mean jackknife variance added. With few sites the points scatter widely, and the likelihood is the better guide.")}

	return []*screen{
		{name: "Trend", panes: append([]pane{sites, series}, terms...), slider: idleSlider("↑ and ↓ choose a site; t changes the years"), focus: sites,
			arrange: func(m *model, body draw.Rect) []placed {
				list, rest := left(body, min(body.W*2/5, 60))
				upper, lower := top(rest, rest.H/2+1)
				panes, r := []placed{{sites, list}, {series, upper}}, m.reportOf(sites)
				switch {
				case r.Chart("temperature") == nil && r.Chart("wind") == nil:
					return append(panes, abreast(lower, terms[:2]...)...)
				case rest.H < 30:
					upper, lower = top(rest, rest.H/3+1)
					panes[1].area = upper
				}
				first, second := top(lower, lower.H/2)
				return append(append(panes, abreast(first, terms[:2]...)...), abreast(second, terms[2:]...)...)
			}},
		{name: "Change", panes: []pane{regions, variogram, models, change, errors}, slider: idleSlider("G takes polygons, and C makes clusters"), focus: regions,
			arrange: func(m *model, body draw.Rect) []placed {
				side, rest := left(body, sideWidth(body))
				upper, lower := top(side, side.H-min(11, side.H/2))
				panes := []placed{{regions, upper}, {models, lower}}
				if t := m.reportOf(regions).Table("regions"); t != nil && upper.H >= t.Rows()+3+12 {
					panes[0].area, upper = top(upper, t.Rows()+3)
					panes = append(panes, placed{variogram, upper})
				}
				if rest.W < 80 || rest.H < 36 {
					return append(panes, placed{change, rest})
				}
				return append(panes, m.tile(rest, change, errors)...)
			}},
	}
}

// modeScreens are the modes, and how well they predict.
func modeScreens() []*screen {
	part := func(block, title, help string) info {
		return info{source: analysis.EOF, block: block, title: title, help: help}
	}
	const shareHelp = "A mode is a pattern in space whose strength changes with time, and its share is how much of the standardised variance it carries. " +
		"↑ and ↓ choose the mode to draw, and the slider how many are kept. Press C for design-based modes, which weigh strata by their area."
	modes := &tablePane{info: part("modes", "Modes", shareHelp), pick: func(m *model, _ *report.Table, row int) { m.settings.Mode = row + 1 }}
	scree := &chartPane{info: part("scree", "Share of the variance", shareHelp)}
	loadings := &mapPane{part("mode", "Loadings", "A station's loading is how strongly it follows the mode. Stations of opposite sign move against each other. "+
		"Between the stations the loadings are spread by inverse distance.")}
	scores := &chartPane{info: part("scores", "In time", "The score is the mode's strength at each time. "+
		"When it is high, stations with positive loadings are above their usual level. Gaps are filled from the other stations first.")}
	validation := &tablePane{info: part("validation", "Series at held-out stations", "Each third of the stations is predicted, as whole series, from the rest. "+
		"gower and fuzzy weigh stations by likeness, temporal kriges the coefficients of smoothed modes, and the last two map each period by itself. "+
		"All errors are on one scale, and a star marks the least.")}
	validation.adjust = func(_ *model, s *analysis.Settings) { s.Validate = true }

	count := &slider{source: analysis.ModesKnob, key: analysis.ModesKnobKey, timeless: true}
	return []*screen{
		{name: "Modes", panes: []pane{modes, scree, loadings, scores}, slider: count, focus: modes, arrange: func(_ *model, body draw.Rect) []placed {
			upper, lower := top(body, body.H-max(7, body.H/3))
			side, rest := left(upper, sideWidth(body))
			table, chart := top(side, side.H/2)
			return []placed{{modes, table}, {scree, chart}, {loadings, rest}, {scores, lower}}
		}},
		{name: "Series", panes: []pane{validation, scree}, slider: count, focus: validation, arrange: func(_ *model, body draw.Rect) []placed {
			table, chart := top(body, 9)
			return []placed{{validation, table}, {scree, chart}}
		}},
	}
}

func seriesActions() []*action {
	return []*action{
		{keys: []string{"W"}, help: "Trend: work with a file of weather", hint: "weather", rank: 1, when: showing(analysis.Trend), do: editing(analysis.WeatherParam)},
		{keys: []string{"C"}, help: "Trend: make regions of clusters of sites", hint: "clusters", rank: 2, when: showing(analysis.Trend), do: editing(analysis.ClustersParam)},
		{keys: []string{"C"}, help: "Modes: weigh by strata of sites", hint: "strata", rank: 2, when: showing(analysis.EOF), do: editing(analysis.StrataParam)},
	}
}
