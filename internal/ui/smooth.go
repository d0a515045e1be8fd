package ui

import (
	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/station"
)

func surfacePane() *mapPane {
	return &mapPane{info: info{source: analysis.Map, block: "map", title: "Map", help: "The map is the estimated level, in bands whose colours stay fixed while d0 moves, " +
		"so that you see the surface flatten. It is blank where no station is within 3 d0. " +
		"Press i to see the estimate at a place and the stations behind it, v for the other layers, and [ or ] to step through time."}}
}

func sharesPane() *tablePane {
	return &tablePane{atCursor: true, info: info{source: analysis.Predict, block: "shares", title: "At the cursor", help: "This is the estimate at the map's cursor, " +
		"and the stations that it rests on. A station's share falls with its distance, and rises with the time that it was active. " +
		"Press x to leave out the station at the cursor."}}
}

func smoothScreen(d0 *slider) *screen {
	surface, shares := surfacePane(), sharesPane()
	curve := &chartPane{other: "df", info: info{source: analysis.LV, block: "lv", title: "Local variability", help: "Local variability is the variance among " +
		"stations that lie within a radius of each other; on the left too few have neighbours for it to mean much. Its least value (▼) marks the radius " +
		"within which the air is most alike, and the trough is where it stays low. The upright line is the moving average's window, 4 d0, and b adds a 95% band."}}
	freedom := &chartPane{info: info{source: analysis.LV, block: "df", title: "Degrees of freedom", help: "The degrees of freedom count how much the disks " +
		"around the stations can say. They are 0 while every station is alone, and N − 1 when each disk holds all. " +
		"Below 5, or a fifth of N − 1, the curve above is degenerate."}}
	losses := &tablePane{losses: true, pick: pickD0, info: info{source: analysis.CV, block: "losses", title: "Cross-validation", help: "Each station is estimated from the others, " +
		"and the errors are scored: LF is their mean square, RSE that over the variance, MAE and MPE percentages; W weights by percent active. " +
		"A star marks each column's least, and ▶ the d0 of the map. A small d0 is scored on few stations (n), which flatters it; c scores all on the same ones."}}

	return &screen{name: "Smooth", panes: []pane{surface, losses, curve, freedom, shares}, slider: d0, focus: surface,
		arrange: func(m *model, body draw.Rect) []placed {
			side, rest := left(body, sideWidth(body))
			charts, table := top(side, side.H-min(11, side.H/2+1))
			panes := []placed{{surface, rest}, {losses, table}}
			if charts.H >= 26 {
				var lower draw.Rect
				if charts, lower = top(charts, charts.H*5/8); m.cursor != nil {
					return append(panes, placed{curve, charts}, placed{shares, lower})
				}
				return append(panes, placed{curve, charts}, placed{freedom, lower})
			}
			if m.cursor != nil {
				panes[1].pane = shares
			}
			return append(panes, placed{curve, charts})
		}}
}

func pickD0(m *model, t *report.Table, row int) { m.settings.D0 = t.Column("d0_km").Numbers[row] }

func regionsScreen(d0 *slider) *screen {
	table := &tablePane{pickable: true, info: info{source: analysis.Region, block: "regions", title: "Regions", help: "A region's level is the mean of the surface over its area, " +
		"or over its people; blank% is the share that has no estimate. Press W for a table of population, G for your own polygons, and A for a level to count against. " +
		"Set buffer in the : list to let stations across the border help."}}
	surface := &mapPane{info{source: analysis.Region, block: "map", title: "Map", help: "This is the surface that the table averages. " +
		"Where it is blank, the area and the people count as having no estimate. A larger d0 or another method leaves less of it blank."}}
	return &screen{name: "Regions", panes: []pane{table, surface}, slider: d0, focus: table, arrange: func(_ *model, body draw.Rect) []placed {
		side, rest := left(body, min(body.W*3/5, 84))
		return []placed{{table, side}, {surface, rest}}
	}}
}

func curvesScreen() *screen {
	several := func(m *model, s *analysis.Settings) {
		s.Band, s.Time, s.D0, s.By = "", station.Period{}, 0, []string{"state"}
		if m.byPollutant {
			s.Pollutant, s.By = "", []string{"pollutant"}
		} else if len(s.States) == 1 {
			s.States, s.Buffer = nil, 0
		}
	}
	chart := &chartPane{info: info{source: analysis.LV, adjust: several, block: "curves", title: "Local variability", help: "These are the curves of the states with most stations, " +
		"or of those that you list with s, such as OH,NY,FL. A like shape in all of them suggests a like d0. Press g for a curve for each pollutant instead."}}
	table := &tablePane{info: info{source: analysis.LV, adjust: several, block: "groups", title: "What the curves say", help: "Each row reads one curve. " +
		"The best radius is where the air is most alike, and d0 is that over 2.146. A dash means that the curve has no trough, or too few stations to show one."}}
	idle := idleSlider("these curves do not depend on d0; g compares states or pollutants")
	return &screen{name: "Curves", panes: []pane{chart, table}, slider: idle, focus: chart, arrange: func(_ *model, body draw.Rect) []placed {
		upper, lower := top(body, body.H*5/8)
		return []placed{{chart, upper}, {table, lower}}
	}}
}
