package ui

import tea "github.com/charmbracelet/bubbletea"

// wheel returns 1 for a turn down, -1 for a turn up, and 0 for anything else.
func wheel(event tea.MouseMsg) int {
	return map[tea.MouseButton]int{tea.MouseButtonWheelDown: 1, tea.MouseButtonWheelUp: -1}[event.Button]
}

// drag follows the pointer from this press until its release.
func (m *model) drag(press tea.MouseMsg, follow func(x, y int)) {
	m.dragging = follow
	follow(press.X, press.Y)
}

func (m *model) mouse(event tea.MouseMsg) {
	if event.Action == tea.MouseActionMotion && m.dragging != nil {
		m.dragging(event.X, event.Y)
		return
	}
	m.dragging = nil
	if event.Action != tea.MouseActionPress || event.Button != tea.MouseButtonLeft && wheel(event) == 0 {
		return
	}
	m.message = message{}
	switch slider := m.screen.slider; {
	case m.overlay != nil:
		m.overlay.mouse(m, event)
	case event.Y == 0:
		for _, t := range m.tabs() {
			if t.area.Holds(event.X, event.Y) {
				m.show(t.screen)
			}
		}
	case event.Y == m.height-2 && wheel(event) != 0:
		slider.step(m, -wheel(event), false)
	case event.Y == m.height-2:
		m.drag(event, func(x, _ int) { slider.dragTo(m, x) })
	default:
		for _, p := range m.layout() {
			if p.area.Holds(event.X, event.Y) {
				m.screen.focus = p.pane
			}
			if p.inside().Holds(event.X, event.Y) {
				p.mouse(m, event, p.inside(), m.reportOf(p))
			}
		}
	}
}

func (m *model) show(s *screen) { m.screen, m.cursor = s, nil }
