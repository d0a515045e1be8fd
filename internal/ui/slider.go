package ui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
	"github.com/aqtui/aqtui/internal/model/contour"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/station"
)

// idleSlider stands on a screen that has nothing to move.
func idleSlider(why string) *slider {
	return &slider{key: analysis.D0KnobKey, applies: func(*analysis.Settings) bool { return false }, otherwise: why}
}

// A slider moves a screen's main parameter.
type slider struct {
	source func(context.Context, *analysis.Study, analysis.Settings) (*analysis.Knob, error)
	// key is the same for two settings if the knob is.
	key func(analysis.Settings) string
	// applies, if set, reports whether the parameter matters to the settings; if not, otherwise says why.
	applies   func(*analysis.Settings) bool
	otherwise string
	// timeless marks the slider of a screen that ignores the period being stepped through.
	timeless bool

	knob    *analysis.Knob
	madeFor string
	// waiting holds the moves that were asked for before the knob was known.
	waiting []func(*model)
}

func (s *slider) active(m *model) bool { return s.applies == nil || s.applies(&m.settings) }

// settings returns those that the knob is made from.
func (s *slider) settings(m *model) analysis.Settings {
	settings := m.settings
	if s.timeless {
		settings.Time, settings.T0 = station.Period{}, analysis.Optional{}
	}
	return settings
}

func (s *slider) keyFor(m *model) string { return fmt.Sprintf("%p", m.study) + s.key(s.settings(m)) }

func (s *slider) adopt(m *model, knob *analysis.Knob, key string) {
	s.knob, s.madeFor = knob, key
	for i := 0; i < len(s.waiting) && knob != nil; i++ {
		s.waiting[i](m)
	}
	s.waiting = nil
}

func (s *slider) value(m *model) float64 {
	if f := s.knob.Param.Field(&m.settings); f.Len() > 0 {
		return f.Numbers[0]
	}
	return s.knob.Start
}

func (s *slider) set(m *model, value float64) {
	if s.knob.Hold != nil {
		s.knob.Hold(&m.settings)
	}
	m.set(s.knob.Param, strconv.FormatFloat(value, 'g', -1, 64))
}

// with does a move now, or as soon as the knob is known.
func (s *slider) with(m *model, move func(*model)) {
	switch {
	case !s.active(m):
		m.say(s.otherwise)
	case s.knob == nil || s.knob.Hold != nil && s.madeFor != s.keyFor(m): // a stale knob would hold another model's values
		s.waiting = append(s.waiting, move)
	default:
		move(m)
	}
}

func (s *slider) step(m *model, direction int, big bool) {
	s.with(m, func(m *model) { s.set(m, s.knob.Step(s.value(m), direction, big)) })
}

// ask lets the value be typed.
func (s *slider) ask(m *model) {
	if s.knob.Hold != nil {
		s.knob.Hold(&m.settings)
	}
	m.edit(s.knob.Param)
}

// pin keeps the parameter where it is, though the study changes.
func (s *slider) pin(m *model) {
	if s.knob != nil && s.knob.Hold == nil && s.active(m) {
		s.set(m, s.value(m))
	}
}

// suggest goes to the next of the marked values.
func (s *slider) suggest(m *model) {
	s.with(m, func(m *model) {
		marks, at := s.knob.Marks, -1
		if len(marks) == 0 {
			m.say("These stations suggest no value.")
			return
		}
		for i, mark := range marks {
			if mark.X == s.value(m) {
				at = i
			}
		}
		next := marks[(at+1)%len(marks)]
		s.set(m, next.X)
		m.say(s.knob.Param.Name + " = " + s.knob.Show(next.X) + ": the " + next.Label + " choice")
	})
}

// track returns the column at which the track starts, and its scale.
func (s *slider) track(width int) (start int, axis draw.Axis) {
	const valueRoom = 12
	start = draw.Width(" " + s.knob.Param.Name + "  " + report.Short(s.knob.Low, 3) + " ")
	cells := width - start - draw.Width(" "+s.knob.Show(s.knob.High)) - valueRoom
	return start, draw.Axis{Low: s.knob.Low, High: s.knob.High, Cells: cells, Log: true}
}

func (s *slider) dragTo(m *model, x int) {
	if s.knob != nil && s.active(m) {
		start, axis := s.track(m.width)
		value := axis.Value(float64(min(max(x-start, 0), axis.Cells-1)))
		s.set(m, map[bool]float64{true: math.Round(value), false: contour.Round(value, 2)}[s.knob.Whole])
	}
}

func (s *slider) draw(m *model, c draw.Canvas) {
	if !s.active(m) {
		c.Text(1, 0, s.otherwise, draw.Quiet)
		return
	}
	if s.knob == nil {
		return
	}
	c.Text(c.Text(1, 0, s.knob.Param.Name, draw.Key)+2, 0, report.Short(s.knob.Low, 3), draw.Quiet)
	start, axis := s.track(c.W)
	track, value := c.Sub(draw.Rect{X: start, W: axis.Cells, H: 1}), s.value(m)
	track.Fill('─', draw.Quiet)
	c.Text(start+axis.Cells+1, 0, s.knob.Show(s.knob.High), draw.Quiet)
	c.Sub(draw.Rect{W: c.W - 1, H: 1}).Right(0, s.knob.Show(value), draw.Live)

	// A label goes to the right of its mark, else to the left, else nowhere.
	cell := func(v float64) int { return axis.Cell(min(max(v, s.knob.Low), s.knob.High)) }
	taken := []int{cell(value)}
	for _, mark := range s.knob.Marks {
		taken = append(taken, cell(mark.X))
	}
	for _, mark := range s.knob.Marks {
		at, width := cell(mark.X), draw.Width(mark.Label)
		track.Set(at, 0, '▲', draw.Best)
		for _, x := range []int{at + 1, at - width} {
			if x >= 0 && x+width <= track.W && !slices.ContainsFunc(taken, func(t int) bool { return t >= x && t < x+width }) {
				track.Text(x, 0, mark.Label, draw.Style{Fg: draw.Good})
				taken = append(taken, x, x+width-1)
				break
			}
		}
	}
	track.Set(cell(value), 0, map[bool]rune{false: '●', true: '@'}[c.ASCII], draw.Live) // an O would join the labels
}
