package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
)

// A splitter cuts the first row off text. It reuses the memory of cells.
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
		cells = cells[:0]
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
	for rest := text; len(rest) > 0 && len(rows) < most; {
		r, after, err := split(rest, nil)
		if err != nil {
			break
		}
		rest = after
		rows, ends = append(rows, r), append(ends, len(text)-len(rest))
	}
	return rows, ends
}

// blockSize is the text that one core takes at a time. It leaves room for the longest row.
const blockSize = MaxLine + 1

var blockPool = sync.Pool{New: func() any { return new([blockSize]byte) }}

func openDelimited(name string, stream io.Reader, options Options) (*table, error) {
	t := &table{name: name, noun: "line"}
	text := &lines{table: t, stream: stream, number: 1}
	head, err := text.fill(make([]byte, blockSize))
	if err != nil {
		return nil, err
	}
	whole := head
	if !text.ended {
		if whole = head[:bytes.LastIndexByte(head, '\n')+1]; len(whole) == 0 {
			return nil, text.tooLong()
		}
	}
	headerEnd, err := text.findSyntax(whole, options)
	if err != nil {
		return nil, err
	}
	text.number += bytes.Count(head[:headerEnd], []byte("\n"))
	text.carried = head[headerEnd:]
	rows, _ := splitHead(whole[headerEnd:], text.split, sampleRows)
	if len(rows) > 0 && !slices.ContainsFunc(rows, func(r row) bool { return len(r) != len(t.header)+1 || !looksLikeRowName(r) }) {
		t.header = append([]string{""}, t.header...) // R's write.table gives its row names no heading
	}
	t.next = text.nextBlock
	return t, t.setSample(rows)
}

// looksLikeRowName reports whether a row with one cell too many may owe it to a leading row number.
func looksLikeRowName(r row) bool {
	return len(r.cell(len(r)-1)) > 0 && len(bytes.Trim(r.cell(0), "0123456789")) == 0
}

// lines cuts a stream of text into blocks of whole rows.
type lines struct {
	table   *table
	stream  io.Reader
	split   splitter
	carried []byte // read, but not yet in a block
	number  int    // of the first carried line
	ended   bool
}

// findSyntax sets the splitter, the delimiter and the header, and returns the offset at which the rows begin.
func (l *lines) findSyntax(head []byte, options Options) (headerEnd int, err error) {
	t := l.table
	if t.header = impliedHeader(head); t.header != nil {
		t.delimiter, l.split = '|', splitAt('|')
		return 0, nil
	}
	best, headerStart := 0, 0
	for _, delimiter := range []byte("\t;|, ") {
		rows, ends := splitHead(head, splitAt(delimiter), 2*titleRows)
		i, score := findHeader(rows, options)
		if delimiter == ' ' && best > 4 {
			break // blanks also part the words of a delimited header
		}
		if score > best {
			best, t.delimiter, l.split = score, delimiter, splitAt(delimiter)
			t.header, headerEnd, headerStart = rows[i].texts(), ends[i], append([]int{0}, ends...)[i]
			t.titles = len(slices.DeleteFunc(rows[:i], func(r row) bool { return r.filled() == 0 }))
		}
	}
	if best == 0 {
		return 0, fmt.Errorf("%s has no header with two or more columns; a table needs columns such as id, lat, lon and value", t.name)
	}
	if t.delimiter == ' ' {
		if aligned := alignedSplitter(head[headerStart:], t); aligned != nil {
			header, _, _ := aligned(head[headerStart:], nil)
			l.split, t.header = aligned, header.texts()
		}
	}
	return headerEnd, nil
}

// fill reads until the buffer, which starts with what was carried over, is full or the stream ends.
func (l *lines) fill(buffer []byte) ([]byte, error) {
	n := copy(buffer, l.carried)
	if !l.ended {
		more, err := io.ReadFull(l.stream, buffer[n:])
		n += more
		if l.ended = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); err != nil && !l.ended {
			return nil, err
		}
	}
	return buffer[:n], nil
}

func (l *lines) tooLong() error {
	return l.table.fault(l.number, fmt.Errorf("the row is longer than the limit of %d MB; look for a quotation mark that never closes, or for lost line ends", MaxLine>>20))
}

func (l *lines) nextBlock() (block, error) {
	buffer, _ := blockPool.Get().(*[blockSize]byte)
	text, err := l.fill(buffer[:])
	if err != nil {
		return nil, err
	}
	if len(text) == 0 {
		return nil, io.EOF
	}
	end := len(text)
	if !l.ended {
		if end = l.lastRowEnd(text); end == 0 {
			return nil, l.tooLong()
		}
	}
	l.carried = append(l.carried[:0:0], text[end:]...)
	text, number := text[:end], l.number
	l.number += bytes.Count(text, []byte("\n"))

	return func(visit func(int, row) error) error {
		defer blockPool.Put(buffer)
		var cells row
		for len(text) > 0 {
			r, rest, err := l.split(text, cells)
			if err != nil {
				return l.table.fault(number, err)
			}
			if err := visit(number, r); err != nil {
				return err
			}
			number += bytes.Count(text[:len(text)-len(rest)], []byte("\n"))
			text, cells = rest, r
		}
		return nil
	}, nil
}

// lastRowEnd finds where the last whole row ends. Counting quotation marks nearly always shows that the last
// line end is not inside a cell; only otherwise are the rows walked.
func (l *lines) lastRowEnd(text []byte) (end int) {
	text = text[:bytes.LastIndexByte(text, '\n')+1]
	if bytes.Count(text, []byte(`"`))%2 == 0 {
		return len(text)
	}
	var cells row
	for rest := text; len(rest) > 0; end = len(text) - len(rest) {
		var err error
		if cells, rest, err = l.split(rest, cells); err != nil {
			break
		}
	}
	return end
}
