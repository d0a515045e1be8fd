package source

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/station"
)

// This file holds the two pipe-delimited formats that have no header.

var (
	airNowHeader      = []string{"date", "id", "name", "parameter", "units", "value", "hours", "agency", "aqi", "category", "latitude", "longitude", "full id"}
	transactionHeader = []string{"transaction", "action", "state code", "county code", "site num", "parameter code", "poc", "sample duration", "unit", "method", "date", "start time", "value"}

	airNowLine      = regexp.MustCompile(`\A\s*\d+/\d+/\d+\|[^|:]+\|[^|]*\|[^|]+\|[^|]*\|[-\d.]*\|\d+\|.*`)
	transactionLine = regexp.MustCompile(`(?m)^RD\|[A-Z]\|`)
)

// impliedHeader returns the header of a format that does not write its own, or nil.
func impliedHeader(head []byte) []string {
	head = head[:min(len(head), 8192)]
	if line := airNowLine.Find(head); line != nil {
		return airNowHeader[:min(len(airNowHeader), bytes.Count(line, []byte("|"))+1)]
	}
	if transactionLine.Match(head) {
		return transactionHeader
	}
	return nil
}

// airNow is AirNow's daily file, whose parameters carry their averaging time: OZONE-8HR, PM2.5-24hr.
func (f *layout) airNow() bool {
	if len(f.table.header) < 8 || !slices.Equal(f.table.header[:8], airNowHeader[:8]) {
		return false
	}
	f.shape, f.step, f.aqsIDs, f.dateOrder = station.Dated, station.Day, true, cmp.Or(f.dateOrder, "mdy")
	f.values = []valueColumn{{column: f.at[valueRole]}}
	f.refine = func(k *station.Kind, r row) {
		name, averaging, _ := strings.Cut(strings.ToUpper(r.text(f.at[pollutantRole])), "-")
		k.Pollutant, k.EPA = station.NewPollutant("", name), true
		k.Duration = map[string]string{"1HR": "1-HR DAILY MAXIMUM", "8HR": "8-HR DAILY MAXIMUM", "24HR": "24-HR BLK AVG"}[averaging]
	}
	return true
}

// AQS's codes for durations and units.
var (
	durationCodes = map[string]string{
		"1": "1 HOUR", "2": "2 HOUR", "B": "3 HOURS", "3": "4 HOUR", "4": "6 HOUR", "5": "8 HOUR", "6": "12 HOUR", "7": "24 HOUR", "8": "1 MONTH", "A": "1 WEEK",
		"H": "5 MINUTE", "W": "8-HR RUN AVG BEGIN HOUR", "X": "24-HR BLK AVG", "Y": "3-HR BLK AVG", "Z": "8-HR RUN AVG END HOUR",
	}
	unitCodes = map[string]station.Unit{
		"001": station.Micrograms, "002": station.Micrograms, "105": station.Micrograms, "003": station.Nanograms, "108": station.Nanograms,
		"005": station.Milligrams, "007": station.PPM, "008": station.PPB, "078": "ppbC", "015": "°F", "017": "°C",
	}
)

// transactions are AQS's raw-data (RD) transactions. Other transactions, and deletions, hold no reading.
func (f *layout) transactions() bool {
	if !slices.Equal(f.table.header, transactionHeader) || !f.aqs(station.Dated, station.Hour) {
		return false
	}
	f.ragged, f.at[clockRole] = true, f.find("starttime")
	f.values = []valueColumn{{column: f.at[valueRole]}}
	f.wants = func(r row) bool { return string(r.cell(0)) == "RD" && string(r.cell(1)) != "D" }
	refine := f.refine
	f.refine = func(k *station.Kind, r row) {
		code := pad(string(k.Unit), 3)
		k.Duration, k.Unit = cmp.Or(durationCodes[k.Duration], k.Duration), cmp.Or(unitCodes[code], station.Unit("AQS unit "+code))
		refine(k, r)
	}
	return true
}
