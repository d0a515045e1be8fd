package ui

import (
	"cmp"
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/geo"
)

// An action is something that a key does. This one table yields the bindings, the footer, the help, the : list
// and docs/keys.md.
type action struct {
	group string
	keys  []string
	// shown is how the keys are written, if not as the first of them.
	shown, help string
	// hint is its word in the footer, if it has one; those of the highest rank are dropped first.
	hint string
	rank int
	// when, if set, says whether it applies now. Of several actions for a key, the first that applies has it.
	when func(*model) bool
	do   func(m *model, key string)
}

// Hints that footer fills in.
const (
	sliderHint  = "(slider)"
	notesHint   = "(notes)"
	suggestHint = "(suggest)"
	pageHint    = "(page)"
)

func (a *action) keyName() string { return cmp.Or(a.shown, a.keys[0]) }

func plainly(do func(*model)) func(*model, string) { return func(m *model, _ string) { do(m) } }

// direction returns the step across and down that a key stands for.
func direction(key string) (dx, dy int) {
	switch strings.ToLower(strings.TrimPrefix(key, "shift+")) {
	case "left", "h", "<", "[", "{":
		return -1, 0
	case "right", "l", ">", "]", "}":
		return 1, 0
	case "up", "k", "pgup", "home":
		return 0, -1
	}
	return 0, 1
}

func loaded(m *model) bool { return m.study != nil }

func inspecting(m *model) bool { return m.cursor != nil && m.hasMap() }

func listing(m *model) bool { list, _ := m.list(); return list != nil && loaded(m) }

func listingStations(m *model) bool {
	list, _ := m.list()
	return listing(m) && list.selectedID(m) != ""
}

func showing(a *analysis.Analysis) func(*model) bool {
	return func(m *model) bool { return m.feeds(a) }
}

func tabling(m *model) bool { _, _, ok := inView[*tablePane](m); return ok && loaded(m) }

func scoring(m *model) bool { return m.lossTable() != nil && loaded(m) }

// actions is filled in by init, because some actions list the others.
var actions []*action

func init() {
	for _, group := range []struct {
		name    string
		actions []*action
	}{{"Map", mapActions()}, {"Slider", sliderActions()}, {"Tables and charts", tableActions()}, {"Analyses", analysisActions()}, {"Data", dataActions()}, {"General", generalActions()}} {
		for _, a := range group.actions {
			a.group, actions = group.name, append(actions, a)
		}
	}
}

func mapActions() []*action {
	return []*action{
		{keys: []string{"left", "right", "up", "down"}, shown: "←↑↓→", help: "move the cursor, while it shows", hint: "cursor", rank: 1, when: inspecting,
			do: func(m *model, key string) { m.moveCursor(direction(key)) }},
		{keys: []string{"shift+left", "shift+right", "shift+up", "shift+down"}, shown: "shift+←↑↓→", help: "pan, while the cursor shows", when: inspecting,
			do: func(m *model, key string) {
				dx, dy := direction(key)
				v, _ := m.viewport()
				m.moveCursor(dx*v.inside.W/4, dy*v.inside.H/4)
				m.zoom(1)
			}},
		{keys: []string{"i"}, help: "inspect: put a cursor on the map, or take it off", hint: "inspect", rank: 6, when: (*model).hasMap, do: plainly((*model).inspect)},
		{keys: []string{"+", "-"}, shown: "+ -", help: "zoom the map in or out", hint: "zoom", rank: 11, when: (*model).hasMap,
			do: func(m *model, key string) { m.zoom(map[string]float64{"+": 1.6, "-": 1 / 1.6}[key]) }},
		{keys: []string{"0"}, help: "show the whole map", when: (*model).hasMap, do: func(m *model, _ string) { m.settings.View = geo.Box{} }},
		{keys: []string{"v"}, help: "next layer of the map", hint: "layer", rank: 9, when: showing(analysis.Map),
			do: plainly((*model).nextLayer)},
	}
}

func sliderActions() []*action {
	step := func(big bool) func(*model, string) {
		return func(m *model, key string) { dx, _ := direction(key); m.screen.slider.step(m, dx, big) }
	}
	return []*action{
		{keys: []string{"right", "left", "l", "h"}, shown: "←→", help: "move the slider (also h and l)", hint: sliderHint, do: step(false)},
		{keys: []string{"shift+right", "shift+left", "L", "H"}, shown: "shift+←→", help: "move it in big steps (also H and L)", do: step(true)},
		{keys: []string{"="}, help: "type its value", do: func(m *model, _ string) {
			m.screen.slider.with(m, m.screen.slider.ask)
		}},
		{keys: []string{"a"}, help: "go to the next suggested value", hint: suggestHint, rank: 12, do: func(m *model, _ string) { m.screen.slider.suggest(m) }},
	}
}

func tableActions() []*action {
	move := func(rows func(height int) int) func(*model, string) {
		return func(m *model, key string) {
			table, inside, _ := inView[*tablePane](m)
			_, dy := direction(key)
			table.move(m, dy*rows(inside.H))
		}
	}
	onList := func(do func(*model, *tablePane)) func(*model, string) {
		return func(m *model, _ string) { list, _ := m.list(); do(m, list) }
	}
	return []*action{
		{keys: []string{"down", "up", "j", "k"}, shown: "↑↓", help: "move in the table (also j and k)", when: tabling, do: move(func(int) int { return 1 })},
		{keys: []string{"pgdown", "pgup"}, shown: "pgup pgdown", help: "move by a page", when: tabling, do: move(func(height int) int { return height - 2 })},
		{keys: []string{"end", "home"}, shown: "home end", help: "go to the first or last row", when: tabling, do: move(func(int) int { return 1 << 30 })},
		{keys: []string{"/"}, help: "search the table", hint: "search", rank: 5, when: listing, do: onList((*model).search)},
		{keys: []string{">", "<"}, shown: "< >", help: "sort by the next column", hint: "sort", rank: 4, when: listing, do: func(m *model, key string) {
			list, inside := m.list()
			dx, _ := direction(key)
			list.sortBy(m, inside, dx)
		}},
		{keys: []string{"r"}, help: "reverse the order", when: listing, do: onList(func(_ *model, list *tablePane) {
			list.descending, list.selected = !list.descending, 0
		})},
		{keys: []string{"enter"}, help: "show the station on the map", hint: "map", rank: 7, when: listingStations, do: plainly((*model).showOnMap)},
		{keys: []string{"w"}, help: "weighted or plain losses", hint: "weights", rank: 13, when: scoring,
			do: func(m *model, _ string) { m.lossTable().plain = !m.lossTable().plain }},
		{keys: []string{"c"}, help: "score all d0 on their common stations, or each on its own", when: showing(analysis.CV),
			do: func(m *model, _ string) { m.settings.Common = !m.settings.Common }},
		{keys: []string{"d"}, help: "degrees of freedom or local variability", hint: "df", rank: 14,
			when: func(m *model) bool { return m.swappable() != nil && loaded(m) }, do: plainly((*model).swapChart)},
	}
}

func dataActions() []*action {
	read := func(m *model) bool { return m.dataset != nil }
	return []*action{
		{keys: []string{"x"}, help: "leave out the station selected or at the cursor, or take it back", hint: "leave out", rank: 1,
			when: func(m *model) bool { return listingStations(m) || inspecting(m) }, do: plainly((*model).toggleStation)},
		{keys: []string{"x"}, when: loaded, do: plainly((*model).toggleStation)},
		{keys: []string{"s"}, help: "choose the state", hint: "state", rank: 3, when: read, do: plainly((*model).pickState)},
		{keys: []string{"p"}, help: "choose the pollutant", hint: "pollutant", rank: 4, when: read, do: plainly((*model).pickPollutant)},
		{keys: []string{"t"}, help: "choose the period", hint: "period", rank: 10, when: read, do: plainly((*model).pickPeriod)},
		{keys: []string{"o"}, help: "open a file or a sample", hint: "open", rank: 15, do: plainly((*model).pickFile)},
		{keys: []string{"R"}, help: "read the files again", do: func(m *model, _ string) { m.readKey, m.studyKey, m.abandoned = "", "", "" }},
		{keys: []string{"e"}, help: "export the focused pane's report", hint: "export", rank: 8, when: loaded, do: plainly((*model).pickExport)},
		{keys: []string{"y"}, help: "show and copy the command that repeats the focused pane", hint: "command", rank: 5, when: loaded, do: plainly((*model).showCommand)},
		{keys: []string{"n"}, help: "read the summary and notes", hint: notesHint, rank: 2, when: loaded, do: plainly((*model).showNotes)},
	}
}

func generalActions() []*action {
	return []*action{
		{keys: strings.Split("123456789", ""), shown: "1-9", help: "choose a screen; the same digit again turns its pages", hint: pageHint, rank: 2, do: func(m *model, key string) {
			if next := m.pageAfter(int(key[0] - '0')); next != nil {
				m.show(next)
			}
		}},
		{keys: []string{"tab", "shift+tab"}, help: "focus the next pane", hint: "pane", rank: 8,
			do: func(m *model, key string) { m.moveFocus(map[string]int{"tab": 1, "shift+tab": -1}[key]) }},
		{keys: []string{"z"}, help: "zoom the focused pane to the full screen, or back", do: func(m *model, _ string) {
			m.screen.focus, m.screen.zoomed = m.focused().pane, !m.screen.zoomed
		}},
		{keys: []string{"esc"}, help: "go back, or cancel long work", do: plainly((*model).back)},
		{keys: []string{":"}, help: "list every action and setting", hint: "all", do: plainly((*model).pickAction)},
		{keys: []string{"?"}, help: "explain the focused pane, and list the keys", hint: "help", do: plainly((*model).showHelp)},
		{keys: []string{"q"}, help: "quit (also ctrl+c)", hint: "quit", do: plainly((*model).quit)},
	}
}

func (a *action) applies(m *model) bool { return a.when == nil || a.when(m) }

func (m *model) actionFor(key string) *action {
	if i := slices.IndexFunc(actions, func(a *action) bool { return slices.Contains(a.keys, key) && a.applies(m) }); i >= 0 {
		return actions[i]
	}
	return nil
}

// available returns the actions that apply now and still have their first key, the slider's first.
func (m *model) available() []*action {
	all := slices.DeleteFunc(slices.Clone(actions), func(a *action) bool { return a.help == "" || m.actionFor(a.keys[0]) != a })
	return slices.Concat(
		slices.DeleteFunc(slices.Clone(all), func(a *action) bool { return a.hint != sliderHint }),
		slices.DeleteFunc(all, func(a *action) bool { return a.hint == sliderHint }))
}

// A Binding describes an action, for the manual.
type Binding struct{ Group, Keys, Help string }

// Bindings lists every action.
func Bindings() (bindings []Binding) {
	for _, a := range actions {
		if a.help != "" {
			bindings = append(bindings, Binding{a.group, a.keyName(), a.help})
		}
	}
	return bindings
}
