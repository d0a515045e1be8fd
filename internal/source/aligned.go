package source

import (
	"bytes"
	"errors"
	"slices"
	"unicode/utf8"
)

// alignedSplitter returns a splitter for text, starting at its header, whose columns line up although its cells
// hold blanks or are empty. It returns nil if splitting at blanks will do, or if nothing lines up.
func alignedSplitter(text []byte, t *table) splitter {
	rows, ends := splitHead(text, splitAt(' '), sampleRows)
	var used, filled []bool // the places at which some line, and some row under the header, has a character
	ragged, start := false, 0
	for i, r := range rows {
		line := text[start:ends[i]]
		if start = ends[i]; i > 0 && t.isAside(r) {
			continue
		}
		ragged = ragged || len(r) != len(rows[0])
		for place, c := range bytes.Runes(bytes.TrimRight(line, " \r\n")) {
			if place == len(used) {
				used, filled = append(used, false), append(filled, false)
			}
			used[place], filled[place] = used[place] || c != ' ', filled[place] || c != ' ' && i > 0
		}
	}
	if !ragged {
		return nil
	}
	// A column starts after a gutter, if it has a heading that is not just the second word of the one before.
	header := bytes.Runes(bytes.TrimRight(text[:ends[0]], " \r\n"))
	var cuts []int
	for place := 1; place < len(header); place++ {
		if !used[place] || used[place-1] || !slices.Contains(used[:place], true) {
			continue
		}
		end := place + slices.Index(append(slices.Clip(used[place:]), false), false)
		secondWord := header[place-2] != ' ' && !slices.Contains(filled[place:end], true)
		if !secondWord && slices.ContainsFunc(header[place:min(end, len(header))], func(c rune) bool { return c != ' ' }) {
			cuts = append(cuts, place-1)
		}
	}
	if len(cuts) < 2 {
		return nil
	}
	return splitAtPlaces(cuts, t)
}

var errMisaligned = errors.New("the row does not line up with the columns above it; align it, or save the table as CSV")

// splitAtPlaces cuts each line at the given counts of characters, where it must be blank.
func splitAtPlaces(cuts []int, t *table) splitter {
	return func(text []byte, cells row) (row, []byte, error) {
		line, rest, _ := bytes.Cut(text, []byte("\n"))
		start, at, place := 0, 0, 0
		for _, cut := range cuts {
			for ; place < cut && at < len(line); place++ {
				_, size := utf8.DecodeRune(line[at:])
				at += size
			}
			if at < len(line) && line[at] > ' ' {
				if words := row(bytes.Fields(line)); t.isAside(words) {
					return words, rest, nil
				}
				return nil, nil, errMisaligned
			}
			cells, start = append(cells, line[start:at]), at
		}
		return append(cells, line[start:]), rest, nil
	}
}
