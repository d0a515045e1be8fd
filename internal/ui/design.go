package ui

import (
	"slices"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
)

// designScreens are the design, and the monitors melded with a model.
func designScreens() []*screen {
	part := func(source *analysis.Analysis, block, title, help string) info {
		return info{source: source, block: block, title: title, help: help}
	}
	places := &mapPane{part(analysis.Design, "map", "Design", "Dots are the stations that stay, × those that close, and ◆ new or pinned ones. "+
		"The colours are the error of kriging from them, so the bright places are those that the network knows least. The arrows change how many, and S turns from keeping to adding.")}
	curve := &chartPane{info: part(analysis.Design, "curve", "Criterion", "This is how the criterion grows as the best sites are taken one by one. "+
		"Where it flattens, more stations add little, and information even falls once most are kept. Press m for another criterion.")}
	sites := &tablePane{pickable: true, info: part(analysis.Design, "chosen", "Sites", "A site's worth is what the criterion loses without it, or would gain with it. "+
		"known% is how much of its variance the other kept sites explain, and se is what they leave. Press K to pin the selected station, so that it must stay.")}

	const meldHelp = "The monitors and the model's cells are taken as two imperfect views of one true field; press W to choose the model's file. " +
		"The maps are that field and the model's bias. The table predicts each monitor from both, from the other monitors alone, and from its cell alone."
	melded, bias := &mapPane{part(analysis.Meld, "map", "Melded", meldHelp)}, &mapPane{part(analysis.Meld, "bias", "The model's bias", meldHelp)}
	scores := &tablePane{losses: true, info: part(analysis.Meld, "methods", "Cross-validation", meldHelp)}

	count := &slider{source: analysis.DesignKnob, key: analysis.DesignKnobKey, timeless: true}
	return []*screen{
		{name: "Design", panes: []pane{sites, curve, places}, slider: count, focus: sites, arrange: func(_ *model, body draw.Rect) []placed {
			side, rest := left(body, sideWidth(body))
			chart, table := top(side, min(16, side.H/2))
			return []placed{{curve, chart}, {sites, table}, {places, rest}}
		}},
		{name: "Meld", panes: []pane{melded, bias, scores}, slider: idleSlider("W chooses the file of a model's cells"), focus: melded, arrange: func(m *model, body draw.Rect) []placed {
			maps, table := top(body, body.H-6)
			return append(m.tile(maps, melded, bias), placed{scores, table})
		}},
	}
}

func designActions() []*action {
	designing := showing(analysis.Design)
	return []*action{
		{keys: []string{"S"}, help: "Design: slide how many to add, or to keep", hint: "keep/add", rank: 1, when: designing, do: func(m *model, _ string) {
			m.settings.Add, m.settings.Candidates = map[bool]int{false: 3}[m.settings.Adding()], ""
			m.screen.slider.knob = nil
		}},
		{keys: []string{"m"}, help: "Design: choose the criterion", hint: "criterion", rank: 1, when: designing, do: editing(analysis.CriterionParam)},
		{keys: []string{"K"}, help: "Design: pin the station selected or at the cursor, or free it", hint: "pin", rank: 1, when: designing, do: plainly((*model).togglePin)},
		{keys: []string{"W"}, help: "Meld: work with a file of a model's cells", hint: "cells", rank: 1, when: showing(analysis.Meld), do: editing(analysis.CellsParam)},
	}
}

func (m *model) togglePin() {
	id := m.chosenStation()
	if id == "" {
		return
	}
	m.screen.slider.pin(m)
	pins := slices.DeleteFunc(slices.Clone(m.settings.Pins), func(other string) bool { return other == id })
	if m.say(id + " is free."); len(pins) == len(m.settings.Pins) {
		pins = append(pins, id)
		m.say(id + " must stay; K frees it.")
	}
	m.settings.Pins = pins
}
