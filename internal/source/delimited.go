package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
)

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
		if delimiter == ' ' && best > 4 {
			break // blanks also part the words of a delimited header
		}
		rows, ends := splitHead(head, splitAt(delimiter), 2*titleRows)
		i, score := findHeader(rows, options)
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
			r, rest, ok := splitUsual(text, l.table.delimiter, cells[:0])
			span := 1
			if !ok {
				var err error
				if r, rest, err = l.split(text, cells[:0]); err != nil {
					return l.table.fault(number, err)
				}
				span = bytes.Count(text[:len(text)-len(rest)], []byte("\n"))
			}
			if err := visit(number, r); err != nil {
				return err
			}
			text, cells, number = rest, r, number+span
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
		if cells, rest, err = l.split(rest, cells[:0]); err != nil {
			break
		}
	}
	return end
}
