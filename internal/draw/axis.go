package draw

import (
	"math"

	"github.com/aqtui/aqtui/internal/model/contour"
	"github.com/aqtui/aqtui/internal/report"
)

// An Axis spreads a range over cells: its ends fall on the first and the last.
type Axis struct {
	Low, High float64
	Cells     int
	Log       bool
}

// Place returns where a value falls, in cells.
func (a Axis) Place(v float64) float64 {
	if a.Log {
		return math.Log(v/a.Low) / math.Log(a.High/a.Low) * float64(a.Cells-1)
	}
	return (v - a.Low) / (a.High - a.Low) * float64(a.Cells-1)
}

// Cell returns the cell that is nearest to a value.
func (a Axis) Cell(v float64) int {
	if place := a.Place(v); place > 0 {
		return int(math.Round(min(place, float64(a.Cells-1))))
	}
	return 0
}

// Value is the inverse of Place.
func (a Axis) Value(place float64) float64 {
	share := place / float64(max(1, a.Cells-1))
	if a.Log {
		return a.Low * math.Pow(a.High/a.Low, share)
	}
	return a.Low + share*(a.High-a.Low)
}

// labels writes round values along a row, centred on their places, and the unit at its end.
func (a Axis) labels(c Canvas, left int, along report.Axis) {
	end := c.W + 1
	if along.Unit != "" {
		end = c.Right(0, along.Unit, Quiet)
	}
	free := 0
	for _, v := range contour.Ticks(a.Low, a.High, max(2, a.Cells/5), a.Log) {
		text := report.Short(v, 7)
		if along.Label == "year" && v != math.Trunc(v) {
			continue
		}
		if x := min(left+a.Cell(v)-len(text)/2, c.W-len(text)); x >= free && x+len(text) < end {
			free = c.Text(x, 0, text, Quiet) + 1
		}
	}
}
