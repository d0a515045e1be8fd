package ui

import (
	"slices"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
)

// compareScreens are the maps over the table of methods, and the residuals. A large window shows all on the first.
func compareScreens() []*screen {
	d0 := &slider{source: analysis.D0Knob, key: analysis.D0KnobKey, timeless: true}
	part := func(block, title, help string) info {
		return info{source: analysis.Compare, block: block, title: title, help: help}
	}
	const mapHelp = "The two maps share one colour scale; m and M choose their methods. The triangle methods fill the hull of the stations and pass through each of them, " +
		"while the moving average smooths, and is blank where it knows nothing. The third map is the first less the second."
	first, second := &mapPane{part("first", "First method", mapHelp)}, &mapPane{part("second", "Second method", mapHelp)}
	difference := &mapPane{part("difference", "Difference", mapHelp)}
	var charts []pane
	for _, which := range []string{"", "-second"} {
		charts = append(charts,
			&chartPane{info: part("estimates"+which, "Estimate by observed", "Each point is a station, estimated without itself, on the transformed scale. "+
				"A perfect method would put all on the dotted line. A point far from it is a station to look at on the Outliers page.")},
			&chartPane{info: part("residuals"+which, "Residual by observed", "A residual is the estimate less the observed value. "+
				"The points slope down when a method smooths, since it cannot reach the extremes. A cloud that sits above or below the dotted line shows bias.")})
	}
	methods := &tablePane{losses: true, info: part("methods", "Methods", "Every method is scored on the stations that all of them can estimate, and covers% is what each can by itself. "+
		"WLF-bias is the loss with the mean error taken out, and a method is within the noise when the 95% interval of its excess over the best holds zero. "+
		"Press f for random folds or blocks, and T for two-deep validation.")}

	maps := []pane{first, second, difference}
	return []*screen{
		{name: "Compare", panes: slices.Concat([]pane{methods}, maps, charts), slider: d0, focus: methods, arrange: func(m *model, body draw.Rect) []placed {
			rows := len(analysis.Methods) + 3
			if t := m.reportOf(methods).Table("methods"); t != nil {
				rows = max(rows, t.Rows()+4)
			}
			rest, table := top(body, body.H-min(rows, body.H/2))
			if rest.H < 32 || rest.W < 140 {
				return append(abreast(rest, maps...), placed{methods, table})
			}
			upper, lower := top(rest, rest.H*5/8)
			return slices.Concat(abreast(upper, maps...), abreast(lower, charts...), []placed{{methods, table}})
		}},
		{name: "Residuals", panes: charts, slider: d0, focus: charts[0], arrange: func(_ *model, body draw.Rect) []placed {
			upper, lower := top(body, body.H/2)
			return append(abreast(upper, charts[:2]...), abreast(lower, charts[2:]...)...)
		}},
	}
}
