package ui

import (
	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
)

func stationsScreen(d0 *slider) *screen {
	surface := surfacePane()
	list := &tablePane{pickable: true, info: info{source: analysis.Stations, block: "stations", title: "Stations", help: "A station is all the monitors at one place, " +
		"with its value and the percent of the time that it was active, which is its weight. < and > sort, r reverses, / searches, and enter shows the station on the map. " +
		"Press x to leave a station out or take it back; every pane follows."}}
	activity := &chartPane{info: info{source: analysis.Stations, block: "activity", title: "Percent active", help: "This is how many stations were active for each share " +
		"of the period. A sampler that runs one day in six has 17%, and several monitors at one place can pass 100%. " +
		"The moving average and the weighted losses count each station by this share."}}
	account := &tablePane{info: info{source: analysis.Stations, block: "left_out", title: "Left out", help: "Every row that was read is either used or counted here. " +
		"EPA's files hold several rows for one monitor, one for each standard and treatment of events, and only one of them is used. " +
		"The last column counts the monitors that were lost whole."}}

	return &screen{name: "Stations", panes: []pane{list, activity, account, surface}, slider: d0, focus: list,
		arrange: func(_ *model, body draw.Rect) []placed {
			if body.W < 140 || body.H < 30 {
				table, rest := top(body, body.H-min(max(body.H*2/5, 6), 12))
				chart, rest := left(rest, body.W*2/5)
				return []placed{{list, table}, {activity, chart}, {account, rest}}
			}
			table, side := left(body, body.W*3/5)
			upper, rest := top(side, side.H-21)
			chart, rest := top(rest, 11)
			return []placed{{list, table}, {surface, upper}, {activity, chart}, {account, rest}}
		}}
}

func outliersScreen(d0 *slider) *screen {
	list := &tablePane{pickable: true, info: info{source: analysis.Outliers, block: "outliers", title: "Outliers", help: "The score is how far a station stands from the " +
		"median of its trusted neighbours, in robust standard deviations. A flagged station judges no other, so the good ones beside it stay clear. " +
		"Press enter to see the station on the main map, and x to leave it out or take it back."}}
	places := &mapPane{info{source: analysis.Outliers, block: "map", title: "Stations", help: "Each station is coloured by its value, and a diamond marks those that are flagged. " +
		"The brackets follow the row that is selected. A flag is a reason to look, since the air may truly differ there."}}
	return &screen{name: "Outliers", panes: []pane{list, places}, slider: d0, focus: list, arrange: func(_ *model, body draw.Rect) []placed {
		table, rest := left(body, max(48, body.W*3/5))
		if rest.W < 24 {
			return []placed{{list, body}}
		}
		return []placed{{list, table}, {places, rest}}
	}}
}
