package source

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/aqtui/aqtui/data"
	"github.com/aqtui/aqtui/internal/model/standard"
	"github.com/aqtui/aqtui/internal/station"
)

// A Standard is a row of the table of standards.
type Standard struct {
	standard.Rule
	ID, Name, Pollutant, FormName, Since string
	Unit                                 station.Unit
	// Current marks those that are judged unasked.
	Current bool
}

// LoadStandards returns the bundled standards, and those of a file, if one is named. A row replaces one of the same id.
func LoadStandards(name string) (all []Standard, err error) {
	bundled, _ := splitHead(bytes.Clone(data.Standards), splitAt(','), 1000)
	tables := [][]numberedRow{nil}
	for i, r := range bundled {
		tables[0] = append(tables[0], numberedRow{r, i + 1})
	}
	if name != "" {
		rows, _, err := readRows(name)
		if err != nil {
			return nil, err
		}
		tables = append(tables, rows)
	}
	for _, rows := range tables {
		for _, r := range rows[min(1, len(rows)):] {
			s, err := parseStandard(func(column string) string {
				return r.text(slices.IndexFunc(rows[0].texts(), func(heading string) bool { return station.Fold(heading) == column }))
			})
			if err != nil {
				return nil, fmt.Errorf("%s, line %d: %w", name, r.line, err)
			}
			all = append(slices.DeleteFunc(all, func(other Standard) bool { return other.ID == s.ID }), s)
		}
	}
	return all, nil
}

func parseStandard(cell func(column string) string) (s Standard, err error) {
	// A number may follow a word, as in "rank 4".
	read := func(column string) (word string, number float64) {
		for field := range strings.FieldsSeq(strings.ToLower(cell(column))) {
			if v, bad := strconv.ParseFloat(strings.ReplaceAll(field, ",", "."), 64); bad == nil && v >= 0 && v < 1e8 {
				number = v
			} else {
				word = field
			}
		}
		return word, number
	}
	s = Standard{ID: strings.ToLower(cell("id")), Name: cell("name"), Pollutant: station.NewPollutant("", cell("pollutant")).Key, FormName: cell("form"), Since: cell("since"), Current: cell("status") == "current"}
	form, rank := read("form")
	_, hours := read("hours")
	_, level := read("level")
	_, cut := read("cut")
	worst, years := read("years")
	rounding, step := read("step")
	s.Unit, _ = station.ParseUnit(cell("unit"))
	s.Rule = standard.Rule{Level: standard.FromFloat(level), Hours: int(hours), Rank: int(rank), Years: max(1, int(years)), Worst: worst == "worst",
		Cut: standard.FromFloat(cut), Step: standard.FromFloat(step), Truncate: rounding == "truncate",
		Completeness: standard.Completeness(max(0, slices.Index([]string{"year", "quarters", "season"}, cell("completeness"))))}
	if each, ok := map[string]int{"p98": 50, "p99": 100}[form]; ok {
		form, s.Rank = "percentile", each
	}
	kind := slices.Index([]string{"mean", "quarters", "rank", "hours", "percentile", "exceedances", "peak"}, form)
	switch s.Form = standard.Form(max(0, kind)); {
	case s.ID == "" || s.Pollutant == "" || s.Unit == "" || s.Level <= 0:
		err = errors.New("a standard needs an id, a pollutant, a unit and a level above 0")
	case !slices.Contains([]int{1, 8, 24}, s.Hours) || s.Years > 10:
		err = errors.New("its hours must be 1, 8 or 24, and its years at most 10")
	case kind < 0 || s.Rank < 1 && s.Form >= standard.Rank && s.Form <= standard.Percentile:
		err = fmt.Errorf("%q is no form; write mean, quarters, rank K, hours K, p98, p99, exceedances or peak", s.FormName)
	}
	return s, err
}
