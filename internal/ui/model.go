package ui

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/station"
)

// A model is the state of the workbench. Update changes settings and starts work; it never computes.
type model struct {
	ctx       context.Context
	close     context.CancelFunc
	theme     draw.Theme
	version   string
	input     *replay
	clipboard func(string)

	width, height int
	screens       []*screen
	screen        *screen

	// settings is what the user asks for, and settled the last that came to the screen whole.
	settings analysis.Settings
	settled  *analysis.Settings

	dataset           *station.Dataset
	study             *analysis.Study
	readKey, studyKey string
	results           map[*analysis.Analysis]result
	// failure is why there is no study.
	failure error

	// job keeps the screen up to date, and errand does what a dialog asked for.
	job, errand *job
	jobs        int
	// abandoned is the key of work that failed or was cancelled, and is not to start again by itself.
	abandoned string
	ticking   bool
	commands  []tea.Cmd

	// cursor is the place being inspected on the map.
	cursor   *geo.Point
	dragging func(x, y int)
	// byPollutant compares the curves of pollutants, not of states.
	byPollutant bool
	overlay     overlay
	message     message
}

// A message is shown at the foot of the screen until the next key.
type message struct {
	text  string
	alarm bool
}

// An overlay takes the keys while it is open.
type overlay interface {
	key(m *model, key tea.KeyMsg)
	mouse(m *model, event tea.MouseMsg)
	draw(m *model, c draw.Canvas)
}

func newModel(ctx context.Context, options Options) *model {
	m := &model{
		theme: options.Theme, version: options.Version, input: &replay{from: options.Input}, clipboard: func(string) {},
		screens: newScreens(), results: map[*analysis.Analysis]result{},
	}
	m.ctx, m.close = context.WithCancel(ctx)
	m.screen = m.screens[0]
	m.begin(options.Settings)
	return m
}

// begin takes up the settings of a new input.
func (m *model) begin(s analysis.Settings) {
	s.Live, s.Stdin = true, m.input.read
	m.settings, m.cursor, m.abandoned = s, nil, ""
	m.suitSample()
}

func (m *model) Init() tea.Cmd { return m.followUp() }

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.KeyMsg:
		if msg.Type != tea.KeyRunes || msg.Paste {
			m.press(msg)
			break
		}
		for _, r := range msg.Runes { // keys that arrive together come as one message
			m.press(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}, Alt: msg.Alt})
		}
	case tea.MouseMsg:
		m.mouse(msg)
	case finished:
		m.finish(msg)
	case tick:
		m.ticking = false
	}
	return m, m.followUp()
}

// followUp starts the work that the settings call for, and returns all commands that are due.
func (m *model) followUp() tea.Cmd {
	m.sync()
	commands := m.commands
	m.commands = nil
	return tea.Batch(commands...)
}

func (m *model) press(key tea.KeyMsg) {
	m.message = message{}
	switch {
	case key.Type == tea.KeyCtrlC:
		m.quit()
	case m.overlay != nil:
		m.overlay.key(m, key)
	default:
		if a := m.actionFor(key.String()); a != nil {
			a.do(m, key.String())
		}
	}
}

func (m *model) quit() {
	m.close()
	m.commands = append(m.commands, tea.Quit)
}

func (m *model) say(text string) { m.message = message{text: text} }

func (m *model) complain(err error) { m.message = message{err.Error(), true} }

// set changes a parameter, and reports whether the value was good.
func (m *model) set(p *analysis.Param, text string) bool {
	before := m.settings
	if err := p.Set(&m.settings, text); err != nil {
		m.complain(err)
		return false
	}
	if p == analysis.ModelParam && m.settings.Model != before.Model {
		m.settings.Release() // a range means something only within a family
		m.settings.Smoothness = analysis.Optional{}
	}
	if value := p.Text(&m.settings); (p == analysis.SampleParam || p == analysis.SimulateParam) && value != "" {
		fresh := analysis.Defaults()
		_ = p.Set(&fresh, value) // it was good a moment ago
		m.begin(fresh)
	}
	return true
}

// back undoes the innermost thing that esc can undo.
func (m *model) back() {
	table, _ := m.list()
	switch {
	case m.errand != nil || m.job != nil && m.job.long():
		m.cancel()
	case table != nil && table.filter != "":
		table.filter = ""
	case m.cursor != nil:
		m.cursor = nil
	case !m.settings.Time.IsZero():
		m.settings.Time = station.Period{}
	case m.screen.zoomed:
		m.screen.zoomed = false
	default:
		m.settings.View = geo.Box{}
	}
}
