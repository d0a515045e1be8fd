package ui

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/aqtui/aqtui/internal/draw"
	"github.com/aqtui/aqtui/internal/report"
)

// A page is text to read. The arrows scroll it, and any other key closes it.
type page struct {
	title   string
	entries []entry
	top     int
	height  int
}

// An entry is a paragraph, or a term and its meaning.
type entry struct {
	term, text string
	style      draw.Style
}

func heading(text string) []entry { return []entry{{}, {text: text, style: draw.Strong}} }

func (p *page) key(m *model, key tea.KeyMsg) {
	switch _, dy := direction(key.String()); key.String() {
	case "up", "down", "j", "k":
		p.top += dy
	case "pgup", "pgdown", " ":
		p.top += dy * p.height
	default:
		m.overlay = nil
	}
}

func (p *page) mouse(m *model, event tea.MouseMsg) {
	if p.top += 3 * wheel(event); wheel(event) == 0 {
		m.overlay = nil
	}
}

func (p *page) draw(_ *model, c draw.Canvas) {
	width, indent := min(c.W-4, 96), 0
	for _, e := range p.entries {
		indent = max(indent, draw.Width(e.term)+2)
	}
	var lines []entry
	for _, e := range p.entries {
		room := width
		if e.term != "" {
			room -= indent
		}
		if e.text == "" {
			lines = append(lines, e)
		}
		for _, line := range draw.Wrap(e.text, room) {
			lines = append(lines, entry{e.term, line, e.style})
			e.term = strings.Repeat(" ", min(1, len(e.term)))
		}
	}
	area := popup(c, p.title, width, len(lines))
	inside := c.Sub(area)
	p.height, p.top = inside.H, max(0, min(p.top, len(lines)-inside.H))
	for y, line := range lines[p.top:min(len(lines), p.top+inside.H)] {
		inside.Text(0, y, line.term, draw.Key)
		inside.Text(indent*min(1, len(line.term)), y, line.text, line.style)
	}
	foot := " esc closes "
	if p.top+inside.H < len(lines) {
		foot = " ↓ more · esc closes "
	}
	c.Sub(draw.Rect{X: area.X, Y: area.Y + area.H, W: area.W, H: 1}).Right(0, foot, draw.Quiet)
}

func (m *model) showHelp() {
	about := m.focused().about()
	p := &page{title: about.title, entries: []entry{{text: about.help}}}
	group := ""
	for _, b := range Bindings() {
		if b.Group != group {
			group, p.entries = b.Group, append(p.entries, heading(b.Group)...)
		}
		p.entries = append(p.entries, entry{term: b.Keys, text: b.Help})
	}
	p.entries = append(append(p.entries, heading("Mouse")...), entry{text: MouseHelp})
	m.overlay = p
}

// MouseHelp says what the mouse does.
const MouseHelp = "Drag the slider, or the line on the curve. Click a screen's name, a pane, a row, or a heading to sort. " +
	"On the map, click to inspect, drag to pan, and turn the wheel to zoom. Hold shift to select text."

// notes returns those of all the reports in view.
func (m *model) notes() (notes []string) {
	for _, p := range m.layout() {
		for _, note := range m.reportOf(p).Notes {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}

func (m *model) showNotes() {
	r := m.reportOf(m.focused())
	p := &page{title: "Summary and notes", entries: []entry{{text: r.Subject, style: draw.Strong}}}
	for _, f := range r.Summary {
		if f.Label != "" {
			p.entries = append(p.entries, entry{term: f.Label, text: f.Shown()})
		}
	}
	for _, note := range m.notes() {
		p.entries = append(p.entries, entry{}, entry{text: note})
	}
	m.overlay = p
}

func (m *model) showCommand() {
	source, settings := m.focused().about().source, m.settings
	if slider := m.screen.slider; slider.knob != nil && slider.knob.Hold == nil && slider.active(m) {
		_ = slider.knob.Param.Set(&settings, report.Short(slider.value(m), 15)) // the slider is within its bounds
	}
	command := settings.CommandLine(source.Name, source.AllParams())
	for _, r := range m.requests() {
		if shown := m.results[source]; r.analysis == source && shown.key == r.key && shown.report != nil {
			command = shown.report.CommandLine
		}
	}
	m.clipboard(command)
	m.overlay = &page{title: "Command", entries: []entry{
		{text: "This repeats the focused pane. It is on the clipboard, if the terminal allows that."}, {},
		{text: command, style: draw.Key}, {},
		{text: "This opens the workbench as it is now:"}, {},
		{text: settings.CommandLine("", Params())},
	}}
}
