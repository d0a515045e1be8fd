package source

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/station"
)

// describe makes the empty records of a row that starts a group.
func (b *batch) describe(g *group, r row) error {
	site, err := b.site(r)
	if err != nil {
		return err
	}
	if site.ID == "" && site.Placed {
		site.ID = fmt.Sprintf("@%g/%g", site.At.Y, site.At.X)
	}
	poc := strings.TrimSuffix(b.text(r, pocRole), ".0")
	for i, kind := range b.kindsOf(r) {
		v := &b.values[i]
		record := &station.Record{Site: site, Kind: kind, POC: poc}
		record.ID = cmp.Or(v.site, site.ID)
		column := v.column
		if v.ozoneColumn > 0 && kind.Pollutant.Key == station.Ozone {
			column = v.ozoneColumn
		}
		unjudged := v.covariate && v.peak > 0 && !slices.Contains([]string{station.SO2, station.NO2, station.CO}, kind.Pollutant.Key)
		if unjudged || b.keep != nil && !b.keep(record) {
			column = -1
		}
		g.records, g.columns = append(g.records, record), append(g.columns, column)
	}
	return nil
}

func (b *batch) text(r row, which role) string {
	if b.at[which] < 0 {
		return ""
	}
	text, guessed := decodeText(r.cell(b.at[which]))
	b.guessedText = b.guessedText || guessed
	if text == "NA" || text == "NULL" {
		return ""
	}
	return text
}

func (b *batch) site(r row) (s station.Site, err error) {
	s.ID, s.Name, s.State = b.text(r, idRole), b.text(r, nameRole), b.text(r, stateRole)
	if b.has(siteNumberRole) {
		s.Name = cmp.Or(s.Name, b.text(r, addressRole))
		s.ID = pad(b.text(r, stateCodeRole), 2) + "-" + pad(b.text(r, countyCodeRole), 3) + "-" + pad(b.text(r, siteNumberRole), 4)
	} else if b.aqsIDs {
		s.ID = aqsID(s.ID)
	} else if whole, ok := strings.CutSuffix(s.ID, ".0"); ok && strings.Trim(whole, "0123456789") == "" {
		s.ID = whole // as pandas writes a column of whole numbers that has a gap
	}
	if s.State != "" {
		s.State = geo.StateCode(strings.TrimSuffix(s.State, ".0"))
	}
	for _, column := range b.attributes {
		if cell := r.cell(column); !isMissingWord(cell) {
			number, ok := b.notations[column].parse(cell)
			if !ok {
				number = math.NaN()
			}
			s.Attributes = append(s.Attributes, station.Attribute{Name: b.table.header[column], Text: r.text(column), Number: number})
		}
	}
	if b.placed() {
		s.At, s.Placed, err = b.place(r)
	}
	return s, err
}

// kindsOf returns the kind of each column of values in a row.
func (b *batch) kindsOf(r row) []*station.Kind {
	var room [256]byte
	key := room[:0]
	for _, column := range b.at[codeRole : eventsRole+1] {
		key = append(append(key, r.cell(column)...), 0)
	}
	kinds, ok := b.kinds[string(key)]
	if ok {
		return kinds
	}
	unit, _ := station.ParseUnit(b.text(r, unitRole))
	for _, v := range b.values {
		k := &station.Kind{
			Pollutant: cmp.Or(v.pollutant, station.NewPollutant(strings.TrimSuffix(b.text(r, codeRole), ".0"), b.text(r, pollutantRole))),
			Unit:      cmp.Or(v.unit, unit),
			Events:    cmp.Or(v.events, parseEvents(b.text(r, eventsRole))),
			Duration:  strings.ToUpper(b.text(r, durationRole)),
			Standard:  strings.ToUpper(b.text(r, standardRole)),
			Shape:     b.shape, Step: b.step, Covariate: v.covariate, Peak: v.peak, File: b.file,
		}
		if b.refine != nil {
			b.refine(k, r)
		}
		kinds = append(kinds, k)
	}
	b.kinds[string(key)] = kinds
	return kinds
}
