package ui

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
	"github.com/aqtui/aqtui/internal/model/contour"
	"github.com/aqtui/aqtui/internal/model/smooth"
	"github.com/aqtui/aqtui/internal/report"
)

// A pane shows one part of a report.
type pane interface {
	about() *info
	// prepare adds to the settings what the analysis must know of the pane.
	prepare(m *model, s *analysis.Settings, inside draw.Rect)
	// draw returns the title, or "" if the report lacks the pane's part.
	draw(m *model, c draw.Canvas, r *report.Report) string
	// mouse gets a press or a turn of the wheel, at a place inside the pane.
	mouse(m *model, event tea.MouseMsg, inside draw.Rect, r *report.Report)
}

// info is what every pane has.
type info struct {
	source *analysis.Analysis
	// block names the table, chart or map; title stands until there is one; help is three sentences.
	block, title, help string
	// absent is what to say when the report lacks the part.
	absent string
	// adjust, if set, changes the settings for this pane alone.
	adjust func(*model, *analysis.Settings)
}

func (i *info) about() *info { return i }

func (*info) prepare(*model, *analysis.Settings, draw.Rect) {}

// reportOf returns the last report for a pane, or an empty one.
func (m *model) reportOf(p pane) *report.Report {
	if r := m.results[p.about().source].report; r != nil {
		return r
	}
	return new(report.Report)
}

type chartPane struct {
	info
	// other names a chart that a key swaps with this one.
	other string
}

func (p *chartPane) draw(_ *model, c draw.Canvas, r *report.Report) string {
	chart := r.Chart(p.block)
	if chart == nil {
		return ""
	}
	draw.Chart(c, chart)
	return chart.Title
}

// mouse drags the window of the moving average along a curve of local variability.
func (p *chartPane) mouse(m *model, event tea.MouseMsg, inside draw.Rect, r *report.Report) {
	chart := r.Chart(p.block)
	if chart == nil || p.source != analysis.LV || p.adjust != nil || event.Button != tea.MouseButtonLeft || !m.settings.UsesD0() {
		return
	}
	if area, axis, _, ok := draw.PlotArea(inside.W, inside.H, chart); ok {
		m.drag(event, func(x, _ int) {
			m.settings.D0 = contour.Round(axis.Value(float64(min(max(x-inside.X-area.X, 0), area.W-1)))/smooth.Window, 2)
		})
	}
}

// swappable returns the chart in view that has another to swap with.
func (m *model) swappable() *chartPane {
	for _, p := range m.layout() {
		if chart, ok := p.pane.(*chartPane); ok && chart.other != "" {
			return chart
		}
	}
	return nil
}

// swapChart shows the other chart, and gives its place to this one if it is in view too.
func (m *model) swapChart() {
	chart := m.swappable()
	for _, p := range m.screen.panes {
		if other := p.about(); other.block == chart.other && other.source == chart.source {
			chart.other = chart.block
			*other, chart.info = chart.info, *other
			return
		}
	}
}
