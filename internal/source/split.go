package source

import (
	"bytes"
	"errors"
	"math/bits"
	"slices"

	"github.com/aqtui/aqtui/internal/numeric"
)

// A splitter cuts the first row off text. It appends to cells.
type splitter func(text []byte, cells row) (r row, rest []byte, err error)

var errOpenQuote = errors.New("a quotation mark opens here and never closes; close it, or double it if it is part of the text")

// splitAt returns the splitter for a delimiter. A quotation mark is special only at the start of a cell.
// With a space as the delimiter, any run of blanks is one.
func splitAt(delimiter byte) splitter {
	other := delimiter
	if delimiter == ' ' {
		other = '\t'
	}
	return func(text []byte, cells row) (row, []byte, error) {
		for i := 0; ; i++ {
			for i < len(text) && (text[i] == ' ' || delimiter == ' ' && text[i] == '\t') {
				i++
			}
			start, quoted := i, i < len(text) && text[i] == '"'
			var cell []byte
			if quoted {
				if cell, i = unquote(text, i); i < 0 {
					return nil, nil, errOpenQuote
				}
				start = i
			}
			for i < len(text) && text[i] != delimiter && text[i] != '\n' && text[i] != other {
				i++
			}
			last := i == len(text) || text[i] == '\n'
			tail := text[start:i]
			if last {
				tail = bytes.TrimRight(tail, "\r\x1a")
			}
			if !quoted {
				cell = tail
			} else if len(tail) > 0 {
				cell = append(slices.Clip(cell), tail...)
			}
			if delimiter != ' ' || quoted || len(cell) > 0 {
				cells = append(cells, cell)
			}
			if last {
				return cells, text[min(i+1, len(text)):], nil
			}
		}
	}
}

// splitUsual is the quick way, 64 bytes at a time, through a row of one line whose quotation marks only wrap
// whole cells. For any other row ok is false. It agrees with splitAt, but for the blanks that start a cell.
func splitUsual(text []byte, delimiter byte, cells row) (r row, rest []byte, ok bool) {
	var inside uint64 // all ones while a quotation is open
	start, quotes := 0, 0
	for base := 0; base+64 <= len(text) && delimiter != ' '; base += 64 {
		quote, part, newline := numeric.Marks((*[64]byte)(text[base:]), delimiter)
		inRow := newline ^ (newline - 1) // up to the first line end
		quotes += bits.OnesCount64(quote & inRow)
		for shift := 1; shift < 64; shift *= 2 {
			quote ^= quote << shift
		}
		quote ^= inside
		inside = -(quote >> 63)
		if quote&newline&inRow != 0 {
			break
		}
		for ends := (part | newline) &^ quote & inRow; ends != 0; ends &= ends - 1 {
			end := base + bits.TrailingZeros64(ends)
			cell := text[start:end]
			if text[end] == '\n' {
				cell = bytes.TrimRight(cell, "\r\x1a")
			}
			if n := len(cell); n > 1 && cell[0] == '"' && cell[n-1] == '"' {
				cell, quotes = cell[1:n-1], quotes-2
			}
			cells, start = append(cells, cell), end+1
		}
		if newline != 0 {
			return cells, text[start:], quotes == 0
		}
	}
	return nil, nil, false
}

// unquote returns the quoted cell that opens at text[at], and the place after it, or -1 if it never closes.
func unquote(text []byte, at int) (cell []byte, next int) {
	doubled := false
	for next = at + 1; ; next++ {
		length := bytes.IndexByte(text[next:], '"')
		if length < 0 {
			return nil, -1
		}
		if next += length + 1; next == len(text) || text[next] != '"' {
			break
		}
		doubled = true
	}
	if cell = text[at+1 : next-1]; doubled {
		cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	return cell, next
}

// splitHead cuts the first rows off text, and returns the offset at which each ends.
func splitHead(text []byte, split splitter, most int) (rows []row, ends []int) {
	for rest, width := text, 0; len(rest) > 0 && len(rows) < most; {
		r, after, err := split(rest, make(row, 0, width))
		if err != nil {
			break
		}
		rest, width = after, len(r)
		rows, ends = append(rows, r), append(ends, len(text)-len(rest))
	}
	return rows, ends
}
