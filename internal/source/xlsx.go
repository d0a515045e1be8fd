package source

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/aqtui/aqtui/internal/station"
)

// openWorkbook visits the sheet that was asked for, or else those most like a table of readings:
// one, or several with the same header.
func (l *load) openWorkbook(ctx context.Context, name string, file io.Reader, visit func(*table) error) error {
	book, err := excelize.OpenReader(file, excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxWorkbook})
	if err != nil {
		return damaged(name, err)
	}
	defer func() { _ = book.Close() }()
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil && *properties.Date1904 {
		return fmt.Errorf("%s counts its dates from 1904; turn that off in Excel's options, or save it as CSV", name)
	}

	var best []*table
	bestScore, all, tied := 0, &station.Question{Flag: "sheet"}, &station.Question{Flag: "sheet"}
	for _, sheet := range book.GetSheetList() {
		choice := station.Choice{Value: Clean(sheet)}
		if all.Choices = append(all.Choices, choice); l.Sheet != "" && !strings.EqualFold(choice.Value, l.Sheet) {
			continue
		}
		rows, err := readSheet(ctx, book, sheet)
		if err != nil {
			return fmt.Errorf("%s, sheet %s: %w", name, choice.Value, err)
		}
		t, score, err := sheetTable(fmt.Sprintf("%s, sheet %s", name, choice.Value), rows, l.Options)
		if err != nil {
			return err
		}
		if score > bestScore {
			best, bestScore, tied.Choices = nil, score, nil
		}
		if score == bestScore && t != nil {
			best, tied.Choices = append(best, t), append(tied.Choices, choice)
		}
	}
	switch {
	case len(best) == 0 && l.Sheet != "":
		all.Cause = fmt.Sprintf("%s has no table on a sheet called %q", name, l.Sheet)
		return all
	case len(best) == 0:
		return fmt.Errorf("%s is empty; it needs a header and rows of readings", name)
	case slices.ContainsFunc(best, func(t *table) bool { return !slices.Equal(t.header, best[0].header) }):
		tied.Cause = name + " has different tables on several sheets"
		return tied
	}
	for _, t := range best {
		if len(all.Choices) > len(best) && l.Sheet == "" {
			t.notes = append(t.notes, fmt.Sprintf("read %s; --sheet chooses another", t.name))
		}
		if err := visit(t); err != nil {
			return err
		}
	}
	return nil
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

// sheetTable returns the table on a sheet and the score of its header, or nil and 0.
func sheetTable(name string, rows []row, options Options) (*table, int, error) {
	i, score := findHeader(rows[:min(len(rows), 2*titleRows)], options)
	if i < 0 {
		return nil, 0, nil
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
	return t, 1 + score/4, t.setSample(body)
}
