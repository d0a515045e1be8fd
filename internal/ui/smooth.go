package ui

import (
	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
)

func surfacePane() *mapPane {
	return &mapPane{info: info{source: analysis.Map, block: "map", title: "Map", help: "The map is the estimated level, in bands whose colours stay fixed while d0 moves, " +
		"so that you see the surface flatten. It is blank where no station is within 3 d0. " +
		"Press i to see the estimate at a place and the stations behind it, and v for the other layers."}}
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
		"within which the air is most alike, and the trough is where it stays low. The upright line is the moving average's window, 4 d0."}}
	freedom := &chartPane{info: info{source: analysis.LV, block: "df", title: "Degrees of freedom", help: "The degrees of freedom count how much the disks " +
		"around the stations can say. They are 0 while every station is alone, and N − 1 when each disk holds all. " +
		"Below 5, or a fifth of N − 1, the curve above is degenerate."}}
	losses := &tablePane{losses: true, info: info{source: analysis.CV, block: "losses", title: "Cross-validation", help: "Each station is estimated from the others, " +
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
