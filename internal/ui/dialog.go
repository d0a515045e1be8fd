package ui

import (
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/aqtui/aqtui/internal/draw"
)

// A dialog takes a line of text, and offers the items that match it.
type dialog struct {
	title, about string
	input        textinput.Model
	// items returns what to offer for the text so far; nil offers nothing.
	items func(typed string) []item
	// typed, if set, takes the text itself when no item is on offer. changed, if set, follows the typing.
	typed, changed func(m *model, text string)
	cancelled      func()
	// waiting is set while the items are being counted.
	waiting bool

	offered       []item
	top, selected int
	rows          draw.Rect // where the items were drawn
}

// An item is a line of a dialog.
type item struct {
	name, detail, aside string
	current             bool
	choose              func(*model)
}

func (m *model) open(d *dialog) {
	d.input = textinput.New()
	d.input.KeyMap.Paste.SetEnabled(false) // it would run a clipboard program on the server
	d.input.CharLimit = 4096
	d.input.Cursor.SetMode(cursor.CursorStatic)
	d.input.Focus()
	d.refresh()
	m.overlay = d
}

func (d *dialog) refresh() {
	if d.top, d.selected = 0, 0; d.items != nil {
		d.offered = d.items(d.input.Value())
	}
	if d.input.Value() == "" {
		d.selected = max(0, slices.IndexFunc(d.offered, func(it item) bool { return it.current }))
	}
}

func (d *dialog) setText(text string) {
	d.input.SetValue(text)
	d.input.CursorEnd()
	d.refresh()
}

// searchable offers the items that hold every typed word: those whose name it is first, then those that start with it.
func searchable(items []item) func(string) []item {
	return func(typed string) []item {
		typed = strings.ToLower(strings.TrimSpace(typed))
		found := slices.DeleteFunc(slices.Clone(items), func(it item) bool {
			text := strings.ToLower(it.name + " " + it.detail)
			return slices.ContainsFunc(strings.Fields(typed), func(word string) bool { return !strings.Contains(text, word) })
		})
		rank := func(it item) int {
			name, detail := strings.ToLower(it.name), strings.ToLower(it.detail)
			return slices.Index([]bool{name == typed, strings.HasPrefix(name, typed), strings.HasPrefix(detail, typed), true}, true)
		}
		slices.SortStableFunc(found, func(a, b item) int { return rank(a) - rank(b) })
		return found
	}
}

func (d *dialog) move(by int) { d.selected = max(0, min(d.selected+by, len(d.offered)-1)) }

func (d *dialog) key(m *model, key tea.KeyMsg) {
	switch key.String() {
	case "esc":
		if m.overlay = nil; d.cancelled != nil {
			d.cancelled()
		}
	case "enter":
		d.accept(m)
	case "down", "ctrl+n", "tab":
		d.move(1)
	case "up", "ctrl+p", "shift+tab":
		d.move(-1)
	case "pgdown":
		d.move(d.rows.H)
	case "pgup":
		d.move(-d.rows.H)
	default:
		before := d.input.Value()
		if d.input, _ = d.input.Update(key); d.input.Value() == before {
			return
		}
		if d.refresh(); d.changed != nil {
			d.changed(m, d.input.Value())
		}
	}
}

func (d *dialog) accept(m *model) {
	switch {
	case len(d.offered) > 0:
		m.overlay = nil
		d.offered[d.selected].choose(m)
	case d.typed != nil:
		m.overlay = nil
		d.typed(m, d.input.Value())
	}
}

func (d *dialog) mouse(m *model, event tea.MouseMsg) {
	if row := d.top + event.Y - d.rows.Y; wheel(event) != 0 {
		d.move(wheel(event))
	} else if d.rows.Holds(event.X, event.Y) && row < len(d.offered) {
		d.selected = row
		d.accept(m)
	}
}

// popup clears a box in the middle of the screen, and returns where its inside is.
func popup(c draw.Canvas, title string, width, height int) draw.Rect {
	width, height = min(width+4, c.W), min(height+2, c.H-2)
	if c.W-width < 8 { // slivers of the panes would only distract
		width = c.W
	}
	area := draw.Rect{X: (c.W - width) / 2, Y: max(1, (c.H-height)/3), W: width, H: height}
	c.Sub(area).Clear()
	c.Sub(area).Box(title, draw.Style{Fg: draw.Warm}, draw.Live)
	return area.Inset(2, 1)
}

func (d *dialog) draw(_ *model, c draw.Canvas) {
	if d.changed != nil { // it must not hide what it changes
		line := c.Rows(c.H-1, 1)
		line.Clear()
		d.drawInput(line.Sub(draw.Rect{X: line.Text(1, 0, d.title, draw.Key) + 1, W: c.W, H: 1}))
		return
	}
	width := min(c.W-4, 76)
	about, rows := draw.Wrap(d.about, width), 0
	if d.items != nil || d.waiting {
		rows = min(max(c.H-9-len(about), 3), 16)
	}
	area := popup(c, d.title, width, len(about)+1+rows)
	inside := c.Sub(area)
	y := inside.Paragraph(0, d.about, draw.Plain)
	d.drawInput(inside.Sub(draw.Rect{X: inside.Text(0, y, "> ", draw.Live), Y: y, W: width, H: 1}))
	d.rows = draw.Rect{X: area.X, Y: area.Y + y + 1, W: area.W, H: max(0, area.H-y-1)}
	d.drawItems(c.Sub(d.rows))
}

func (d *dialog) drawInput(c draw.Canvas) {
	text, at := append([]rune(d.input.Value()), ' '), d.input.Position()
	start := 0
	for start < at && draw.Width(string(text[start:at+1])) > c.W-1 {
		start++
	}
	c.Text(0, 0, string(text[start:]), draw.Strong)
	c.Text(draw.Width(string(text[start:at])), 0, string(text[at]), draw.Selected)
}

func (d *dialog) drawItems(c draw.Canvas) {
	switch {
	case d.waiting:
		c.Text(0, 0, "counting stations…", draw.Quiet)
	case len(d.offered) == 0 && d.typed != nil:
		c.Text(0, 0, "enter takes it as typed", draw.Quiet)
	case len(d.offered) == 0:
		c.Text(0, 0, "nothing matches", draw.Quiet)
	}
	d.top = max(0, min(max(d.top, d.selected+1-c.H), d.selected))
	shown, nameWidth := d.offered[d.top:min(len(d.offered), d.top+c.H)], 0
	for _, it := range shown {
		nameWidth = max(nameWidth, draw.Width(it.name))
	}
	for y, it := range shown {
		row, name, detail := c.Rows(y, 1), draw.Plain, draw.Quiet
		if it.current {
			name = draw.Key
		}
		if d.top+y == d.selected {
			name, detail = draw.Selected, draw.Selected
			row.Fill(' ', name)
		}
		row = row.Sub(draw.Rect{W: row.Sub(draw.Rect{X: c.W * 2 / 3, W: c.W, H: 1}).Right(0, it.aside, detail) + c.W*2/3 - 1, H: 1})
		row.Text(max(row.Text(0, 0, it.name, name), min(nameWidth, c.W/3))+2, 0, it.detail, detail)
	}
}
