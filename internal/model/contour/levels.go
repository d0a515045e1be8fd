package contour

import (
	"math"
	"slices"
	"strconv"
)

// Levels returns at most most round values within [low, high], evenly spaced; or spaced by ratio, if
// geometric is set and the range is wide.
func Levels(low, high float64, most int, geometric bool) []float64 {
	if !(high-low > 1e-9*math.Abs(high)) {
		return nil
	}
	if geometric && low > 0 && high > 5*low {
		for _, digits := range [][]float64{{1, 1.5, 2, 3, 5, 7}, {1, 2, 3, 5}, {1, 2, 5}, {1, 3}, {1}} {
			if levels := Series(low, high, digits); len(levels) <= most {
				return levels
			}
		}
	}
	for _, step := range Series((high-low)/float64(most+1), 10*(high-low), []float64{1, 2, 2.5, 5}) {
		var levels []float64
		for k := math.Ceil(low/step - 1e-9); k*step <= high+1e-9*step; k++ {
			levels = append(levels, Round(k*step, 12)+0) // adding 0 turns −0 into 0
		}
		if len(levels) <= most {
			return levels
		}
	}
	return nil
}

// Series returns the numbers digit × 10ᵏ in [low, high], ascending. Low is positive, and the digits ascend in [1, 10).
func Series(low, high float64, digits []float64) (series []float64) {
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high*(1+1e-9) && power < 308; power++ {
		for _, digit := range digits {
			if v := Round(digit*math.Pow10(power), 12); v >= low && v <= high {
				series = append(series, v)
			}
		}
	}
	return series
}

// Round keeps so many significant digits.
func Round(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64) // what was just written parses
	return rounded
}

// Ticks are Levels for an axis. One that spans three units or more, as of years or counts, has whole ticks only.
func Ticks(low, high float64, most int, geometric bool) []float64 {
	ticks := Levels(low, high, most, geometric)
	if high-low < 3 || geometric {
		return ticks
	}
	return slices.DeleteFunc(ticks, func(v float64) bool { return v != math.Trunc(v) })
}
