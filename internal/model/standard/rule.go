package standard

import (
	"math/big"
	"slices"
)

// A Form is what is taken from a year.
type Form uint8

// The forms.
const (
	Mean        Form = iota
	Quarters         // the mean of the quarterly means
	Rank             // the Rank-th highest day
	HourRank         // the Rank-th highest hour, or window that overlaps no higher one
	Percentile       // the ⌈n/Rank⌉-th highest day: 50 gives the 98th percentile, and 100 the 99th
	Exceedances      // the expected days over the level, of which one a year is allowed
	PeakSeason       // the highest mean of six months in a row
)

// A Completeness says which data a year needs.
type Completeness uint8

// The rules of completeness.
const (
	WholeYear   Completeness = iota // 75% of the year
	EachQuarter                     // 75% of each quarter's schedule
	Season                          // 75% of the season, and 90% on average
)

// A Rule is a standard.
type Rule struct {
	Level Decimal
	// Hours is the averaging time: a day is its highest 1-hour or 8-hour mean, or its 24-hour mean.
	Hours, Rank, Years int
	Form               Form
	Completeness       Completeness
	// Readings are truncated to Cut. The result is rounded to Step, halves up, or truncated; 0 leaves either exact.
	Cut, Step Decimal
	Truncate  bool
	// Worst takes the worst year rather than the mean.
	Worst bool
}

func (d Decimal) rat() *big.Rat { return big.NewRat(int64(d), int64(One)) }

func round(v *big.Rat, step Decimal, truncate bool) Decimal {
	steps := new(big.Rat).Quo(v, max(step, 1).rat())
	if !truncate {
		steps.Add(steps, big.NewRat(1, 2))
	}
	return Decimal(new(big.Int).Div(steps.Num(), steps.Denom()).Int64()) * max(step, 1)
}

// Failing is the least value that rounds to over the level.
func (r *Rule) Failing() Decimal {
	if r.Step == 0 {
		return r.Level + 1
	}
	if r.Truncate {
		return r.Level.Cut(r.Step) + r.Step
	}
	return r.Level.Cut(r.Step) + r.Step/2
}

// Over reports whether a value exceeds the level, once it is rounded.
func (r *Rule) Over(v Decimal) bool { return v >= r.Failing() }

// A Calendar is a year: the first day of each month, and of the next year; and the months of the season.
type Calendar struct {
	Starts [13]int
	Season [12]bool
}

func between(readings []Reading, from, to int) []Reading {
	find := func(at int) int {
		i, _ := slices.BinarySearchFunc(readings, at, func(r Reading, at int) int { return r.At - at })
		return i
	}
	return readings[find(from):find(to)]
}

// Days is the length of the season.
func (c *Calendar) Days() (days int) {
	for month, in := range c.Season {
		if in {
			days += c.Starts[month+1] - c.Starts[month]
		}
	}
	return days
}

// In returns the readings of some months.
func (c *Calendar) In(days []Reading, month, months int) []Reading {
	return between(days, c.Starts[month], c.Starts[month+months])
}

// A Year is one year's part in a design value.
type Year struct {
	// Value is nil if the year has too little to give one.
	Value         *big.Rat
	Samples, Over int
	// Share is of what was due; by quarter, that of the worst. Minimal means 11 samples in each quarter.
	Share   float64
	Minimal bool
}

// Complete reports whether the year has three quarters of what was due.
func (y Year) Complete() bool { return y.Value != nil && y.Share >= 0.75 }

// schedule is the days between samples: 1, 3, 6 or 12, by the median gap.
func schedule(days []Reading) int {
	var gaps [13]int
	for i := 1; i < len(days); i++ {
		gaps[min(days[i].At-days[i-1].At, 12)]++
	}
	for gap, seen := 1, 0; gap < len(gaps) && len(days) > 3; gap++ {
		if seen += gaps[gap]; 2*seen >= len(days)-1 {
			return [...]int{1, 1, 1, 3, 3, 6, 6, 6, 6, 12, 12, 12, 12}[gap]
		}
	}
	return 1
}

func mean(readings []Reading) *big.Rat {
	sum := Decimal(0)
	for _, r := range readings {
		sum += r.Value
	}
	return new(big.Rat).Quo(sum.rat(), big.NewRat(int64(len(readings)), 1))
}

func average(values []*big.Rat) *big.Rat {
	if len(values) == 0 {
		return nil
	}
	sum := new(big.Rat)
	for _, v := range values {
		sum.Add(sum, v)
	}
	return sum.Quo(sum, big.NewRat(int64(len(values)), 1))
}

// highest returns the k-th highest reading that is at least so far from all higher ones that count; or nil.
func highest(readings []Reading, k, apart int) *big.Rat {
	var counted []Reading
	for _, r := range slices.SortedStableFunc(slices.Values(readings), func(a, b Reading) int { return int(min(max(b.Value-a.Value, -1), 1)) }) {
		if slices.ContainsFunc(counted, func(other Reading) bool { return max(r.At-other.At, other.At-r.At) < apart }) {
			continue
		}
		if counted = append(counted, r); len(counted) == k {
			return r.Value.rat()
		}
	}
	return nil
}

func (r *Rule) countOver(days []Reading) (n int) {
	for _, day := range days {
		if r.Over(day.Value) {
			n++
		}
	}
	return n
}

// Year works out one year from ascending days, and from hours or windows if there are any.
func (r *Rule) Year(c *Calendar, all, hours []Reading) Year {
	all, hours = c.In(all, 0, 12), between(hours, 24*c.Starts[0], 24*c.Starts[12])
	days := slices.DeleteFunc(slices.Clone(all), func(day Reading) bool { return day.Partial })
	y, creditable := Year{Samples: len(days), Over: r.countOver(all), Share: 1, Minimal: true}, 0
	if len(all) == 0 {
		return Year{}
	}
	var quarterly []*big.Rat
	expected := new(big.Rat)
	for month := 0; month < 12; month += 3 {
		quarter, length, every := c.In(days, month, 3), c.Starts[month+3]-c.Starts[month], 1
		if r.Hours == 24 && r.Completeness == EachQuarter {
			every = schedule(quarter)
		}
		y.Share, y.Minimal = min(y.Share, float64(len(quarter))/float64(length/every)), y.Minimal && len(quarter) >= 11
		if creditable += min(len(quarter), (length+every-1)/every); len(quarter) > 0 {
			quarterly = append(quarterly, mean(quarter))
			expected.Add(expected, round(big.NewRat(int64(r.countOver(quarter)*length), int64(len(quarter))), One/100, false).rat())
		}
	}
	if r.Completeness != EachQuarter {
		inSeason := 0
		for month, in := range c.Season {
			if in {
				inSeason += len(c.In(days, month, 1))
			}
		}
		y.Share, expected = float64(inSeason)/float64(c.Days()), big.NewRat(int64(y.Over*max(c.Days(), len(all))), int64(len(all)))
	}
	switch {
	case r.Form == Mean && len(hours) > 0:
		y.Value, y.Share = mean(hours), float64(len(hours))/float64(24*c.Days())
	case r.Form == Mean:
		y.Value = mean(all)
	case r.Form == Quarters:
		y.Value = average(quarterly)
	case r.Form == HourRank && len(hours) > 0:
		y.Value = highest(hours, r.Rank, r.Hours)
	case r.Form == Percentile: // over the complete days and over all; the higher stands
		y.Value = highest(all, (creditable+len(all)-len(days)+r.Rank-1)/r.Rank, 0)
		if complete := highest(days, (creditable+r.Rank-1)/r.Rank, 0); complete != nil && complete.Cmp(y.Value) > 0 {
			y.Value = complete
		}
	case r.Form == Exceedances:
		y.Value = round(expected, One/10, false).rat()
	case r.Form == PeakSeason:
		for month := range 7 {
			if half := c.In(days, month, 6); len(half) >= 135 && (y.Value == nil || mean(half).Cmp(y.Value) > 0) {
				y.Value, y.Share = mean(half), float64(len(half))/float64(c.Starts[month+6]-c.Starts[month])
			}
		}
	default:
		y.Value = highest(all, r.Rank, 0)
	}
	return y
}

// A Verdict is a design value. Known is false if no year gives one.
type Verdict struct {
	Value               Decimal
	Known, Valid, Meets bool
	// Next is what next year's statistic must stay under, if the years that it will join are known.
	Next    Decimal
	HasNext bool
}

// Judge combines the rule's years, oldest first.
func (r Rule) Judge(years []Year) (v Verdict) {
	if r.Form == Exceedances {
		r.Level, r.Step, r.Truncate = One, One/10, false
	}
	var values []*big.Rat
	complete, minimal, share := true, true, 0.0
	for _, y := range years {
		if complete, minimal, share = complete && y.Complete(), minimal && y.Minimal, share+y.Share/float64(len(years)); y.Value != nil {
			values = append(values, y.Value)
		}
	}
	if values == nil {
		return v
	}
	combined := average(values)
	if r.Worst {
		combined = slices.MaxFunc(values, (*big.Rat).Cmp)
	}
	v = Verdict{Value: round(combined, r.Step, r.Truncate), Known: true, Next: r.Failing(), HasNext: true}
	v.Meets = v.Value <= r.Level
	// A result over the level needs less data.
	v.Valid = len(values) == r.Years && (complete && (r.Completeness != Season || share >= 0.9-1e-12) || !v.Meets && (minimal || r.Form != Quarters))
	if !r.Worst {
		room := (r.Failing() * Decimal(r.Years)).rat()
		for _, y := range years[1:] {
			if v.HasNext = v.HasNext && y.Value != nil; v.HasNext {
				room.Sub(room, y.Value)
			}
		}
		v.Next = round(room, 0, false)
	}
	return v
}

// Exact returns a float as a decimal fraction, for a statistic that a file gives.
func Exact(v float64) *big.Rat { return FromFloat(v).rat() }
