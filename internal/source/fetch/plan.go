// Package fetch downloads EPA's data into a cache: the pre-generated AirData files, or replies of the AQS API.
package fetch

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/station"
)

// A Request says which data to get.
type Request struct {
	Pollutant string
	States    []string
	// First and Last are years.
	First, Last int
	// Resolution is annual, daily or hourly; if empty, daily where EPA has such files, and else annual.
	Resolution string
}

// An item is one download.
type item struct {
	// name is that of the file in the cache, and path its address under the base.
	name, path string
	// query is nil for a pre-generated file. It does not yet hold the credentials.
	query url.Values
	year  int
}

const (
	firstAQSYear  = 1957
	firstFileYear = 1980
	lastYear      = 2100
)

// ownFiles gives the word in the names of the daily and hourly files that hold a parameter.
var ownFiles = map[string]string{
	"44201": "44201", "42401": "42401", "42101": "42101", "42602": "42602", "88101": "88101", "88502": "88502", "81102": "81102",
	"62101": "TEMP", "61103": "WIND", "61104": "WIND", "64101": "PRESS", "62201": "RH_DP",
}

var services = map[string]string{"annual": "annualData", "daily": "dailyData", "hourly": "sampleData"}

// plan lists the downloads of a request. The API is asked for one state and calendar year at a time.
func (r Request) plan(useAPI bool) (items []item, err error) {
	if r.First < firstAQSYear || r.Last < r.First || r.Last > lastYear {
		return nil, fmt.Errorf("a download needs its years, such as --from 2019 --to 2021; EPA's records begin in %d", firstAQSYear)
	}
	codes := station.NewPollutant("", r.Pollutant).Codes()
	hasFiles := len(codes) > 0 && ownFiles[codes[0]] != ""
	resolution := cmp.Or(r.Resolution, map[bool]string{true: "daily", false: "annual"}[hasFiles])
	if len(codes) == 0 && (r.Pollutant != "" || resolution != "annual") {
		return nil, &station.Question{Cause: fmt.Sprintf("a download needs a usual pollutant or a five-digit AQS code, and %q is neither", r.Pollutant),
			Flag: "pollutant", Choices: station.Suggest(r.Pollutant, station.KnownPollutants())}
	}
	states, err := r.stateCodes()
	if err != nil {
		return nil, err
	}
	for year := r.First; year <= r.Last; year++ {
		switch {
		case useAPI && len(states) > 0 && len(codes) > 0:
			for _, state := range states {
				items = append(items, item{
					fmt.Sprintf("%s_%s_state%s_%d.json", services[resolution], strings.Join(codes, "+"), state, year),
					"data/api/" + services[resolution] + "/byState",
					url.Values{"param": {strings.Join(codes, ",")}, "state": {state}, "bdate": {fmt.Sprintf("%d0101", year)}, "edate": {fmt.Sprintf("%d1231", year)}},
					year,
				})
			}
		case resolution == "annual":
			items = append(items, file("annual_conc_by_monitor", year))
		case !hasFiles:
			return nil, errors.New("EPA has no " + resolution + " files of this pollutant; give --resolution annual, or --state with AQS_EMAIL and AQS_KEY set, to use the API")
		default:
			for _, code := range codes {
				items = append(items, file(resolution+"_"+ownFiles[code], year))
			}
		}
	}
	return items, nil
}

func file(stem string, year int) item {
	name := fmt.Sprintf("%s_%d.zip", stem, year)
	return item{name: name, path: "aqsweb/airdata/" + name, year: year}
}

func (r Request) stateCodes() (codes []string, err error) {
	for _, text := range r.States {
		state, ok := geo.FindState(text)
		if !ok {
			return nil, station.UnknownState(text, nil)
		}
		if !slices.Contains(codes, state.FIPS) {
			codes = append(codes, state.FIPS)
		}
	}
	return codes, nil
}
