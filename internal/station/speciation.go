package station

import (
	"math"
	"slices"

	"github.com/aqtui/aqtui/internal/geo"
)

// A Speciation is samples in which several things were measured. Its sites need no coordinates.
type Speciation struct {
	Columns []string
	// Codes gives the column of each AQS parameter code.
	Codes     map[string]int
	Samples   []*Sample
	Space     geo.Space
	Simulated bool
	Notes     []string
}

// A Sample is what was measured at one site and time.
type Sample struct {
	Site
	Time  Time
	Dated bool
	// Where is the file and the line, for messages.
	Where string
	Cells []Amount
}

// An Amount is a measurement or a word. Limit is the detection limit, and Error the uncertainty; each is 0 if unknown.
type Amount struct {
	Value, Limit, Error float64
	// Readings is how many were averaged into Value; with none, the cell is Text or is missing.
	Readings int
	Text     string
}

// Cell returns a column's cell; its value is NaN if it holds no number.
func (s *Sample) Cell(column int) (c Amount) {
	if column < len(s.Cells) {
		c = s.Cells[column]
	}
	if c.Readings == 0 {
		c.Value = math.NaN()
	}
	return c
}

// Admits reports whether a sample is in the selection's states, box and period, and is not excluded.
func (s Selection) Admits(sample *Sample) bool {
	period := s.period()
	return (len(s.States) == 0 || slices.Contains(s.stateKeys(), Fold(sample.State))) &&
		(s.Box.IsZero() || sample.Placed && s.Box.Contains(sample.At)) &&
		(s.From.IsZero() && s.To.IsZero() || sample.Dated && sample.Time >= period.From && sample.Time < period.To) &&
		!slices.ContainsFunc(s.Exclude, func(id string) bool { return LooseID(id) == LooseID(sample.ID) })
}
