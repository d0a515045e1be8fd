// Package standard works out design values by the rules of 40 CFR 50, in exact decimal arithmetic, and sets Guttorp's
// view of compliance beside them.
package standard

import (
	"math"
	"slices"
)

// A Decimal is a value in millionths of the standard's unit.
type Decimal int64

// One is 1.
const One Decimal = 1e6

// FromFloat takes the nearest millionth, which undoes binary rounding. It stays within ±10⁹.
func FromFloat(v float64) Decimal { return Decimal(math.Round(min(max(v, -1e9), 1e9) * float64(One))) }

// Float returns the nearest float.
func (d Decimal) Float() float64 { return float64(d) / float64(One) }

// Cut truncates toward zero to a step; a step of 0 leaves the value.
func (d Decimal) Cut(step Decimal) Decimal {
	if step == 0 {
		return d
	}
	return d / step * step
}

// A Reading is a value at an hour or a day, counted from 1970.
type Reading struct {
	At    int
	Value Decimal
	// Partial marks a day with too few hours.
	Partial bool
}

// Windows returns the 8-hour means of ascending hours, each at its first hour. A window needs 6 hours; with fewer it
// counts if it is over the level with the gaps as zeros.
func (r *Rule) Windows(hours []Reading) (windows []Reading) {
	const length, needed = 8, 6
	start := math.MinInt
	for i := range hours {
		for start = max(start, hours[i].At-length+1); start <= hours[i].At; start++ {
			sum, n := Decimal(0), Decimal(0)
			for j := i; j < len(hours) && hours[j].At < start+length; j++ {
				sum, n = sum+hours[j].Value.Cut(r.Cut), n+1
			}
			if n >= needed {
				windows = append(windows, Reading{At: start, Value: (sum / n).Cut(r.Cut)})
			} else if mean := (sum / length).Cut(r.Cut); r.Over(mean) {
				windows = append(windows, Reading{At: start, Value: mean})
			}
		}
	}
	return windows
}

// Days returns each day's statistic from its hours, or from its 8-hour windows. A day needs three quarters of them,
// unless it is over the level regardless. The ozone standard's windows start from 07:00.
func (r *Rule) Days(parts []Reading) (days []Reading) {
	first, needed := 0, Decimal(18)
	if r.Hours == 8 && r.Completeness == Season {
		first, needed = 7, 13
	}
	for len(parts) > 0 {
		day, sum, n := Reading{At: floorDiv(parts[0].At, 24), Value: math.MinInt64}, Decimal(0), Decimal(0)
		for ; len(parts) > 0 && floorDiv(parts[0].At, 24) == day.At; parts = parts[1:] {
			if value := parts[0].Value.Cut(r.Cut); parts[0].At-24*day.At >= first {
				day.Value, sum, n = max(day.Value, value), sum+value, n+1
			}
		}
		if n == 0 {
			continue
		}
		if r.Hours == 24 && n >= needed {
			day.Value = (sum / n).Cut(r.Cut)
		} else if r.Hours == 24 {
			day.Value = (sum / 24).Cut(r.Cut)
		}
		if day.Partial = n < needed && !r.Over(day.Value); !day.Partial || r.Hours == 1 {
			days = append(days, day)
		}
	}
	return days
}

func floorDiv(a, b int) int { return (a - (a%b+b)%b) / b }

// Combine takes the primary monitor's readings, and fills its gaps with the mean of the others'.
func (r *Rule) Combine(primary []Reading, others [][]Reading) []Reading {
	byTime := func(a, b Reading) int { return a.At - b.At }
	spare, all := slices.SortedStableFunc(slices.Values(slices.Concat(others...)), byTime), slices.Clip(primary)
	for len(spare) > 0 {
		fill, n := Reading{At: spare[0].At, Partial: true}, Decimal(0)
		for ; len(spare) > 0 && spare[0].At == fill.At; spare = spare[1:] {
			fill.Value, fill.Partial, n = fill.Value+spare[0].Value, fill.Partial && spare[0].Partial, n+1
		}
		if _, has := slices.BinarySearchFunc(primary, fill, byTime); !has {
			fill.Value = (fill.Value / n).Cut(r.Cut)
			all = append(all, fill)
		}
	}
	if len(all) > len(primary) {
		slices.SortFunc(all, byTime)
	}
	return all
}
