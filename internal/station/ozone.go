package station

import (
	"math"
	"slices"
)

// The day's 8-hour windows start from 07:00 to 23:00, and each needs 6 hours (40 CFR 50, Appendix U).
const (
	ozoneFirstHour = 7
	ozoneWindow    = 8
	ozoneNeeds     = 6
	// ozoneLevelSum lets a window with fewer hours count: over this many ppb, it exceeds the standard anyway.
	ozoneLevelSum = 567
)

// dailyOzone replaces hourly ozone, in order of time, by each day's greatest 8-hour mean.
// Like EPA's daily files, it keeps every day that has a valid window.
func (n *Network) dailyOzone(samples []sample, account *Account) []sample {
	if !slices.ContainsFunc(samples, func(s sample) bool { return s.step == Hour }) {
		return samples
	}
	toPPB, ok := n.Unit.Factor(PPB, n.Pollutant)
	if !ok {
		toPPB = 0
	}
	var days []sample
	next := 0
	for today := range runs(samples, func(a, b sample) bool { return a.time.Floor(Day) == b.time.Floor(Day) }) {
		rest, day := samples[next:], today[0]
		next += len(today)
		if day.step != Hour {
			days = append(days, today...)
			continue
		}
		day.time, day.step, day.rows = day.time.Floor(Day), Day, int32(len(today))
		if day.value = greatestWindow(rest, day.time, toPPB); math.IsInf(day.value, -1) {
			account.lose(ShortOzoneDay, len(today))
		} else {
			days = append(days, day)
		}
	}
	return append(samples[:0], days...)
}

// greatestWindow returns the greatest 8-hour mean of the day at which the samples start, or −Inf.
// toPPB is the ppb in one unit of the samples, or 0 if that is unknown.
func greatestWindow(samples []sample, midnight Time, toPPB float64) float64 {
	var values [24 + ozoneWindow - 1]float64
	var present [len(values)]bool
	kind := samples[0].record.Kind
	truncate := func(v float64) float64 { return v }
	if kind.EPA && toPPB > 0 { // EPA cuts hours and means to whole ppb
		truncate = func(v float64) float64 { return math.Trunc(v*toPPB*(1+1e-12)) / toPPB }
	}
	for _, s := range samples {
		hour := int((s.time - midnight) / Time(Hour))
		if hour >= len(values) {
			break
		}
		values[hour], present[hour] = truncate(s.value), s.step == Hour
	}
	greatest := math.Inf(-1)
	for start := ozoneFirstHour; start < 24; start++ {
		if kind.runningMean() {
			if present[start] {
				greatest = max(greatest, values[start])
			}
			continue
		}
		var hours Tally
		for h := start; h < start+ozoneWindow; h++ {
			if present[h] {
				hours.Add(Tally{values[h], 1})
			}
		}
		if hours.N >= ozoneNeeds {
			greatest = max(greatest, truncate(hours.Mean()))
		} else if hours.Sum*toPPB > ozoneLevelSum {
			greatest = max(greatest, truncate(hours.Sum/ozoneWindow))
		}
	}
	return greatest
}
