package ui

import (
	"slices"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
)

// A screen is panes, their arrangement, and a slider.
type screen struct {
	// Screens with the same digit are its pages, and pressing it again turns them.
	digit int
	name  string
	panes []pane
	// arrange places those panes that there is room for. Work is done in its order, so the quick ones come first.
	arrange func(m *model, body draw.Rect) []placed
	// slider is the one in use; a key goes round sliders, if there are several.
	slider  *slider
	sliders []*slider
	focus   pane
	zoomed  bool
}

// A placed pane has its area, border included.
type placed struct {
	pane
	area draw.Rect
}

func (p placed) inside() draw.Rect { return p.area.Inset(1, 1) }

func newScreens() []*screen {
	d0 := &slider{source: analysis.D0Knob, key: analysis.D0KnobKey, applies: (*analysis.Settings).UsesD0, otherwise: "d0 belongs to the moving average; m changes the method"}
	var all []*screen
	for i, pages := range [][]*screen{
		{smoothScreen(d0), regionsScreen(d0), curvesScreen()}, {stationsScreen(d0), outliersScreen(d0)}, compareScreens(), krigingScreens(), trendScreens(), modeScreens(), designScreens(), standardsScreens(), mixScreens(),
	} {
		for _, page := range pages {
			page.digit, all = i+1, append(all, page)
		}
	}
	return all
}

// pageAfter returns the screen that a digit leads to, or nil.
func (m *model) pageAfter(digit int) *screen {
	if i := slices.Index(m.screens, m.screen) + 1; digit == m.screen.digit && i < len(m.screens) && m.screens[i].digit == digit {
		return m.screens[i]
	}
	if i := slices.IndexFunc(m.screens, func(s *screen) bool { return s.digit == digit }); i >= 0 {
		return m.screens[i]
	}
	return nil
}

// feeds reports whether an analysis feeds a pane in view.
func (m *model) feeds(a *analysis.Analysis) bool {
	return m.study != nil && slices.ContainsFunc(m.layout(), func(p placed) bool { return p.about().source == a })
}

// layout returns the panes in view.
func (m *model) layout() []placed {
	if m.width < leastWidth || m.height < leastHeight {
		return nil
	}
	body := draw.Rect{Y: 1, W: m.width, H: m.height - 3}
	if m.screen.zoomed {
		return []placed{{m.screen.focus, body}}
	}
	return m.screen.arrange(m, body)
}

// focused returns the pane that has the focus; if that is not in view, the first that is.
func (m *model) focused() placed {
	panes := m.layout()
	if len(panes) == 0 {
		return placed{pane: m.screen.focus}
	}
	return panes[max(0, slices.IndexFunc(panes, func(p placed) bool { return p.pane == m.screen.focus }))]
}

func (m *model) moveFocus(by int) {
	zoomed := m.screen.zoomed
	m.screen.zoomed = false
	if panes := m.layout(); len(panes) > 0 {
		m.screen.focus = panes[(slices.Index(panes, m.focused())+by+len(panes))%len(panes)].pane
	}
	m.screen.zoomed = zoomed
}

// inView returns the pane of a type that keys should go to: the focused one, or else the first in view.
func inView[P pane](m *model) (found P, area draw.Rect, ok bool) {
	for _, p := range append([]placed{m.focused()}, m.layout()...) {
		if found, ok = p.pane.(P); ok && p.area.W > 0 {
			return found, p.inside(), true
		}
	}
	return found, area, false
}

// left cuts an area into a part of this width and the rest; top, into a part of this height and the rest.
func left(r draw.Rect, width int) (part, rest draw.Rect) {
	return draw.Rect{X: r.X, Y: r.Y, W: width, H: r.H}, draw.Rect{X: r.X + width, Y: r.Y, W: r.W - width, H: r.H}
}

func top(r draw.Rect, height int) (part, rest draw.Rect) {
	return draw.Rect{X: r.X, Y: r.Y, W: r.W, H: height}, draw.Rect{X: r.X, Y: r.Y + height, W: r.W, H: r.H - height}
}

// sideWidth is that of the column beside a map: enough for a table of losses, and more on a wide screen.
func sideWidth(body draw.Rect) int { return min(max(body.W*2/5, 40), 76, body.W*3/5) }

// abreast places panes side by side, equally wide, so that maps among them share one grid.
func abreast(r draw.Rect, panes ...pane) (row []placed) {
	width := r.W / len(panes)
	for i, p := range panes {
		row = append(row, placed{p, draw.Rect{X: r.X + i*width + i*(r.W%len(panes))/max(1, len(panes)-1), Y: r.Y, W: width, H: r.H}})
	}
	return row
}
