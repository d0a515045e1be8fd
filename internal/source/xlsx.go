package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/aqtui/aqtui/internal/station"
)

// openWorkbook visits the sheet that was asked for, or else those most like a table of readings:
// one, or several with the same header. A sheet of sites beside them is joined.
func (l *load) openWorkbook(ctx context.Context, name string, file io.Reader, visit func(*table) error) error {
	book, err := excelize.OpenReader(file, excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxWorkbook})
	if err != nil {
		return damaged(name, err)
	}
	defer func() { _ = book.Close() }()
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil && *properties.Date1904 {
		return fmt.Errorf("%s counts its dates from 1904; turn that off in Excel's options, or save it as CSV", name)
	}

	var ranked [readingsSheet + 1][]*table
	sheets := map[*table]station.Choice{}
	all := &station.Question{Cause: fmt.Sprintf("%s has no table on a sheet called %q", name, l.Sheet), Flag: "sheet"}
	for _, sheet := range book.GetSheetList() {
		choice := station.Choice{Value: Clean(sheet)}
		if all.Choices = append(all.Choices, choice); l.Sheet != "" && !strings.EqualFold(choice.Value, l.Sheet) {
			continue
		}
		rows, err := readSheet(ctx, book, sheet)
		if err != nil {
			return fmt.Errorf("%s, sheet %s: %w", name, choice.Value, err)
		}
		t, err := sheetTable(fmt.Sprintf("%s, sheet %s", name, choice.Value), rows, l.Options)
		if err != nil {
			return err
		}
		if t != nil {
			rank := l.rankSheet(t)
			ranked[rank], sheets[t] = append(ranked[rank], t), choice
		}
	}
	best := ranked[readingsSheet]
	if len(best) == 0 {
		best = ranked[placedSheet]
	}
	if len(best)+len(ranked[sitesSheet]) == 0 {
		best = ranked[otherSheet]
	}
	switch {
	case len(sheets) == 0 && l.Sheet != "":
		return all
	case len(sheets) == 0:
		return fmt.Errorf("%s is empty; it needs a header and rows of readings", name)
	case slices.ContainsFunc(best, func(t *table) bool { return !slices.Equal(t.header, best[0].header) }):
		q := &station.Question{Cause: name + " has different tables on several sheets", Flag: "sheet"}
		for _, t := range best {
			q.Choices = append(q.Choices, sheets[t])
		}
		return q
	}
	chosen := slices.Concat(ranked[sitesSheet], best)
	for _, t := range chosen {
		if len(sheets) > len(chosen) {
			t.notes = append(t.notes, fmt.Sprintf("read %s; --sheet chooses another", t.name))
		}
		if err := visit(t); err != nil {
			return err
		}
	}
	return nil
}

// What a sheet seems to hold.
const (
	otherSheet = iota
	sitesSheet
	placedSheet // coordinates, and columns among which the user must choose
	readingsSheet
)

func (l *load) rankSheet(t *table) int {
	switch f, err := l.recognise(t); {
	case errors.Is(err, errOnlySites):
		return sitesSheet
	case err == nil && (f.placed() || f.shape == station.Dated):
		return readingsSheet
	case f != nil && f.placed():
		return placedSheet
	}
	return otherSheet
}

func readSheet(ctx context.Context, book *excelize.File, sheet string) (rows []row, err error) {
	stream, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer func() { _ = stream.Close() }()
	for stream.Next() && ctx.Err() == nil {
		cells, err := stream.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		r := make(row, len(cells))
		for i, c := range cells {
			r[i] = []byte(c)
		}
		rows = append(rows, r)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return rows, stream.Error()
}

// sheetTable returns the table on a sheet, or nil.
func sheetTable(name string, rows []row, options Options) (*table, error) {
	i, _ := findHeader(rows[:min(len(rows), 2*titleRows)], options)
	if i < 0 {
		return nil, nil
	}
	t := &table{name: name, noun: "row", typed: true, header: rows[i].texts()}
	body := rows[i+1:]
	for k, r := range body { // a sheet does not store the empty cells at the end of a row
		body[k] = append(r, make(row, max(0, len(t.header)-len(r)))...)[:len(t.header)]
	}
	t.titles = len(slices.DeleteFunc(rows[:i], func(r row) bool { return r.filled() == 0 }))
	done := false
	t.next = func() (block, error) {
		if done {
			return nil, io.EOF
		}
		done = true
		return blockOf(i+2, body), nil
	}
	return t, t.setSample(body)
}
