package ui

import (
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/station"
)

type mapPane struct{ info }

func (p *mapPane) prepare(_ *model, s *analysis.Settings, inside draw.Rect) {
	s.Pixels[0], s.Pixels[1] = draw.MapPixels(inside.W, inside.H)
}

func (p *mapPane) draw(m *model, c draw.Canvas, r *report.Report) string {
	picture := r.Map(p.block)
	if picture == nil {
		return ""
	}
	cursor, title := m.cursor, picture.Title
	if list, _ := m.list(); list != nil && cursor == nil {
		if s := m.stationWithID(list.selectedID(m)); s != nil {
			cursor = &s.At
		}
	}
	if m.cursor != nil && picture.Values != nil && !m.feeds(analysis.Predict) {
		if i := picture.Grid.Index(picture.Space.Beside(*m.cursor, picture.Grid.Centre().X)); i >= 0 {
			title = "[" + report.Short(picture.Values[i], 3) + "] " + title
		}
	}
	draw.Map(c, picture, cursor)
	return title
}

// A viewport is the map in view, as the settings will have it.
type viewport struct {
	draw.Projection
	inside draw.Rect
}

func (m *model) viewport() (v viewport, ok bool) {
	pane, inside, ok := inView[*mapPane](m)
	if !ok || m.study == nil || m.reportOf(pane).Map(pane.block) == nil {
		return v, false
	}
	return viewport{draw.Project(m.study.Space, m.study.Frame(&m.settings), inside.W, inside.H), inside}, true
}

func (m *model) hasMap() bool {
	_, ok := m.viewport()
	return ok
}

func (m *model) inspect() {
	if v, _ := m.viewport(); m.cursor == nil {
		m.putCursor(v.Point(v.inside.W/2, (v.inside.H-1)/2))
	} else {
		m.cursor = nil
	}
}

func (m *model) putCursor(p geo.Point) {
	if m.study.Space == geo.Sphere {
		p.Y = min(max(p.Y, -90), 90)
	}
	m.cursor = &p
}

// moveCursor goes by cells, and takes the map along at its edge.
func (m *model) moveCursor(dx, dy int) {
	v, _ := m.viewport()
	x, y := v.Cell(*m.cursor)
	m.putCursor(v.Point(x+dx, y+dy))
	if !(draw.Rect{W: v.inside.W, H: v.inside.H - 1}).Holds(x+dx, y+dy) {
		m.look(v, *m.cursor, 1)
	}
}

// pan moves the map's middle by cells.
func (m *model) pan(dx, dy int) {
	v, _ := m.viewport()
	from, to, centre := v.Point(0, 0), v.Point(dx, dy), v.View().Centre()
	m.look(v, geo.Point{X: centre.X + to.X - from.X, Y: centre.Y + to.Y - from.Y}, 1)
}

// zoom scales the map about the cursor, or its middle.
func (m *model) zoom(factor float64) {
	v, _ := m.viewport()
	if m.cursor != nil {
		m.look(v, *m.cursor, factor)
	} else {
		m.look(v, v.View().Centre(), factor)
	}
}

// look centres the view on a place, and magnifies it. The view stays near the network, and between 100 m and the globe.
func (m *model) look(v viewport, centre geo.Point, factor float64) {
	space, whole := m.study.Space, m.study.Frame(new(analysis.Settings))
	width, height := space.Size(v.View())
	wholeWidth, wholeHeight := space.Size(whole)
	limit := 4 * max(wholeWidth, wholeHeight)
	if space == geo.Sphere {
		limit = 9000
	}
	if factor > 1 && height < 0.1 || factor < 1 && height > limit {
		factor = 1
	}
	if space == geo.Sphere {
		centre = space.Beside(geo.Point{X: centre.X, Y: min(max(centre.Y, -85), 85)}, whole.Centre().X)
	} else {
		centre = whole.Grow(limit, limit).Clamp(centre)
	}
	kmX, kmY := space.Scale(centre)
	view := geo.Around(centre, width/factor/kmX, height/factor/kmY)
	// Round corners keep the copied command short.
	step := math.Pow10(4 - int(math.Floor(math.Log10(view.Height()))))
	round := func(p geo.Point) geo.Point {
		return geo.Point{X: math.Round(p.X*step) / step, Y: math.Round(p.Y*step) / step}
	}
	m.settings.View = geo.Box{Min: round(view.Min), Max: round(view.Max)}
}

// mouse puts the cursor with a click, pans with a drag, and zooms with the wheel.
func (p *mapPane) mouse(m *model, event tea.MouseMsg, inside draw.Rect, _ *report.Report) {
	v, ok := m.viewport()
	if !ok {
		return
	}
	at := v.Point(event.X-inside.X, event.Y-inside.Y)
	if event.Button != tea.MouseButtonLeft {
		factor, centre := math.Pow(1.25, -float64(wheel(event))), v.View().Centre()
		m.look(v, geo.Point{X: at.X + (centre.X-at.X)/factor, Y: at.Y + (centre.Y-at.Y)/factor}, factor)
		return
	}
	m.putCursor(at)
	lastX, lastY := event.X, event.Y
	m.dragging = func(x, y int) {
		if m.hasMap() {
			m.pan(lastX-x, lastY-y)
		}
		lastX, lastY = x, y
	}
}

// stationWithID returns a station of the study, whether left out or not; or nil.
func (m *model) stationWithID(id string) *station.Station {
	if m.study == nil {
		return nil
	}
	for _, stations := range [][]station.Station{m.study.Stations, m.study.Excluded} {
		if i, ok := slices.BinarySearchFunc(stations, id, func(s station.Station, id string) int { return station.CompareIDs(s.ID, id) }); ok {
			return &stations[i]
		}
	}
	return nil
}

// stationAtCursor returns the id of the station nearest the cursor, if it is within a few cells.
func (m *model) stationAtCursor() (id string) {
	v, ok := m.viewport()
	if !ok {
		return ""
	}
	x, y := v.Cell(*m.cursor)
	least := m.study.Space.Distance(v.Point(x, y), v.Point(x+3, y))
	for _, s := range slices.Concat(m.study.Stations, m.study.Excluded) {
		if d := m.study.Space.Distance(s.At, *m.cursor); d < least {
			id, least = s.ID, d
		}
	}
	return id
}

// chosenStation returns the id of the selected station, or of the one at the cursor; or it says how to choose one.
func (m *model) chosenStation() (id string) {
	if list, _ := m.list(); list != nil && m.cursor == nil {
		id = list.selectedID(m)
	} else if m.cursor != nil {
		id = m.stationAtCursor()
	}
	if m.stationWithID(id) == nil {
		m.say("Put the map's cursor on a station with i, or choose one in a list.")
		return ""
	}
	return id
}

// toggleStation leaves out the chosen station, or takes it back.
func (m *model) toggleStation() {
	id := m.chosenStation()
	if id == "" {
		return
	}
	m.screen.slider.pin(m)
	kept := slices.DeleteFunc(slices.Clone(m.settings.Exclude), func(other string) bool { return station.LooseID(other) == station.LooseID(id) })
	if m.say(id + " is back."); len(kept) == len(m.settings.Exclude) {
		kept = append(kept, id)
		m.say(id + " is left out; x takes it back.")
	}
	m.settings.Exclude = kept
}

// showOnMap goes to the first screen with the cursor on the selected station.
func (m *model) showOnMap() {
	list, _ := m.list()
	s := m.stationWithID(list.selectedID(m))
	if s == nil {
		return
	}
	m.putCursor(s.At)
	m.screen = m.screens[0]
	m.screen.zoomed, m.screen.focus = false, m.screen.panes[0]
	if frame := m.study.Frame(&m.settings); !m.study.Space.Holds(frame, s.At) {
		m.settings.View = geo.Around(s.At, frame.Width(), frame.Height())
	}
}

// nextLayer goes on to the next of those that the map's method has.
func (m *model) nextLayer() {
	for _, r := range m.requests() {
		if layers := r.settings.Layers(); r.analysis == analysis.Map {
			m.settings.Layer = layers[(slices.Index(layers, r.settings.ShownLayer())+1)%len(layers)]
		}
	}
}
