package source

import (
	"slices"

	"github.com/aqtui/aqtui/internal/station"
)

// titleRows is how far down a header is looked for.
const titleRows = 100

// findHeader returns the row that is most like a header, and how like one it is; -1 if no row has two cells.
// A header names what columns are for, and is as wide as the rows under it.
func findHeader(rows []row, options Options) (index, score int) {
	widths := map[int]int{}
	usual := 0
	for _, r := range rows {
		if r.filled() > 1 {
			if widths[len(r)]++; widths[len(r)] >= widths[usual] {
				usual = len(r)
			}
		}
	}
	index = -1
	for i, r := range rows[:min(len(rows), titleRows)] {
		if r.filled() < 2 {
			continue
		}
		s := 1 + 4*rolesNamed(r, options)
		if len(r) == usual && 2*r.filled() > usual {
			s += 2
		}
		if s > score {
			index, score = i, s
		}
		if index >= 0 && score > 4 && mostlyNumbers(r) {
			break // the data have begun
		}
	}
	return index, score
}

func mostlyNumbers(r row) bool {
	numbers := 0
	for i := range r {
		if looksNumeric(r.cell(i)) {
			numbers++
		}
	}
	return 2*numbers > r.filled()
}

// rolesNamed counts the distinct roles that the cells of a row name.
func rolesNamed(r row, options Options) int {
	named := map[role]bool{}
	texts := r[:min(len(r), 200)].texts()
	for _, text := range texts {
		name := columnKey(text)
		if which, ok := roleOf(name); ok {
			named[which] = true
		}
		for which, asked := range options.columns() {
			if asked != "" && columnKey(asked) == name {
				named[role(which)] = true
			}
		}
	}
	if len(named) > 0 && slices.ContainsFunc(texts, func(text string) bool { p, _ := headingOf(text); return p.Known() }) {
		named[valueRole] = true
	}
	return len(named)
}

// columnKey folds a column's name, and undoes the X that R puts before a digit.
func columnKey(name string) string {
	if len(name) > 1 && name[0] == 'X' && name[1] >= '0' && name[1] <= '9' {
		name = name[1:]
	}
	return station.Fold(name)
}
