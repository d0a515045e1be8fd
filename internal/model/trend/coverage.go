package trend

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Coverage is, for each calendar year of a record, the time that a site's samples stand for and the time that they should.
type Coverage struct{ has, due []float64 }

// Coverage expects a site to keep, in each year, its median gap, but none over a fortnight or one step (in years); and to
// sample only in the months in which it ever does, as a summer ozone monitor.
func (r Record) Coverage(times []float64, step float64) (c Coverage) {
	var season [12]bool
	for _, t := range times {
		season[int(12*(t-math.Floor(t)))] = true
	}
	for year := math.Floor(r.From); year < r.To-1e-6; year++ {
		from, _ := slices.BinarySearch(times, year)
		to, _ := slices.BinarySearch(times, year+1)
		due := 0.0
		for month, samples := range season {
			if samples || r.Annual {
				due += max(0, min(year+float64(month+1)/12, r.To)-max(year+float64(month)/12, r.From))
			}
		}
		c.has, c.due = append(c.has, min(due, float64(to-from)*min(medianGap(times[from:to], step), max(step, 14.0/365)))), append(c.due, due)
	}
	return c
}

// Share is that of the expected samples from one year of the record to another, counted from 0.
func (c Coverage) Share(first, last int) float64 {
	return floats.Sum(c.has[first:last+1]) / max(floats.Sum(c.due[first:last+1]), 1e-9)
}

// Thin returns the first or the last year if it has under a quarter of the share that is needed, or else -1.
func (c Coverage) Thin(first, last int, needed float64) int {
	for _, year := range [...]int{first, last} {
		if c.Share(year, year) <= needed/4 {
			return year
		}
	}
	return -1
}

// Enough reports whether the years have the share that is needed, and neither end is thin.
func (c Coverage) Enough(first, last int, needed float64) bool {
	return c.Share(first, last) >= needed-1e-9 && c.Thin(first, last, needed) < 0
}

// BestYears returns the whole record if a third of the sites have enough of it. If not, it returns the span, of so many
// years or more, with the most years times sites that have enough. An end that is fixed stays.
func BestYears(sites []Coverage, needed float64, fewest int, fixed [2]bool) (first, last int) {
	count := func(from, to int) (n int) {
		for _, c := range sites {
			if c.Enough(from, to, needed) {
				n++
			}
		}
		return n
	}
	end := len(sites[0].has) - 1
	most := count(0, end) * (end + 1)
	if 3*count(0, end) >= len(sites) {
		return 0, end
	}
	last = end
	for from := 0; from <= end && (from == 0 || !fixed[0]); from++ {
		for to := end; to >= from+fewest-1 && (to == end || !fixed[1]); to-- {
			if score := count(from, to) * (to - from + 1); score > most {
				first, last, most = from, to, score
			}
		}
	}
	return first, last
}

func medianGap(times []float64, step float64) float64 {
	if len(times) < 2 {
		return step
	}
	gaps := make([]float64, len(times)-1)
	for i := range gaps {
		gaps[i] = times[i+1] - times[i]
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}
