package source

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A row is the cells of a line. The list is reused for the next row; the cells last as long as their block.
type row [][]byte

// cell returns a cell without the blanks around it; that of an absent column is empty.
func (r row) cell(column int) []byte {
	if column < 0 || column >= len(r) {
		return nil
	}
	c := r[column]
	if n := len(c); n > 0 && (c[0] <= ' ' || c[n-1] <= ' ' || c[0] >= 0x80 || c[n-1] >= 0x80) {
		return bytes.TrimSpace(c)
	}
	return c
}

func (r row) text(column int) string {
	text, _ := decodeText(r.cell(column))
	return text
}

// texts returns the cells as headings, with runs of blanks closed up.
func (r row) texts() []string {
	texts := make([]string, len(r))
	for i := range r {
		texts[i] = strings.Join(strings.Fields(r.text(i)), " ")
	}
	return texts
}

// filled counts the cells that are not blank.
func (r row) filled() (n int) {
	for i := range r {
		if len(r.cell(i)) > 0 {
			n++
		}
	}
	return n
}

// sampleRows is how many rows are looked at to learn what the columns hold.
const sampleRows = 2000

// A table is a header and a stream of rows, whatever syntax they were written in.
type table struct {
	name   string
	header []string
	sample []row
	// titles counts the lines above the header.
	titles int
	// delimiter is that of delimited text, and 0 otherwise.
	delimiter byte
	// typed means that numbers were stored as numbers, so that a point is a decimal point.
	typed bool
	// noun is what the number of a row is called in messages.
	noun string
	// next returns the following rows, or io.EOF. Blocks may be walked at the same time.
	next  func() (block, error)
	notes []string
}

// A block calls visit with each of its rows and that row's number. It is walked once.
type block func(visit func(number int, r row) error) error

// fault words an error at a row.
func (t *table) fault(number int, err error) error {
	return fmt.Errorf("%s, %s %d: %w", t.name, t.noun, number, err)
}

// each walks all rows in order.
func (t *table) each(visit func(number int, r row) error) error {
	for {
		b, err := t.next()
		if err == io.EOF { //nolint:errorlint // next returns it bare
			return nil
		}
		if err == nil {
			err = b(visit)
		}
		if err != nil {
			return err
		}
	}
}

// blockOf makes a block of rows that are already in memory.
func blockOf(firstNumber int, rows []row) block {
	return func(visit func(int, row) error) error {
		for i, r := range rows {
			if err := visit(firstNumber+i, r); err != nil {
				return err
			}
		}
		return nil
	}
}

// setSample keeps those of the first rows that hold readings.
func (t *table) setSample(rows []row) error {
	if len(t.header) > MaxColumns {
		return fmt.Errorf("%s has %d columns, and the limit is %d; write it with a row a reading", t.name, len(t.header), MaxColumns)
	}
	t.sample = slices.DeleteFunc(slices.Clone(rows[:min(len(rows), sampleRows)]), t.isAside)
	return nil
}

var footerWords = []string{"total", "totals", "grand total", "sum", "mean", "average", "summary", "source", "note", "count", "minimum", "maximum", "exported", "generated", "downloaded", "printed", "end of"}

// isTotal reports whether a row sums the others up, as a spreadsheet's last row may in every column.
func isTotal(r row) bool {
	lead := bytes.TrimSuffix(r.cell(0), []byte(":"))
	return slices.ContainsFunc(footerWords[:6], func(w string) bool { return len(w) == len(lead) && strings.EqualFold(w, string(lead)) })
}

// isAside reports whether a row is a blank, a comment, a rule, a repeated header, a row of units or a footer.
func (t *table) isAside(r row) bool {
	first := slices.IndexFunc(r, func(c []byte) bool { return len(bytes.TrimSpace(c)) > 0 })
	if first < 0 || isTotal(r) {
		return true
	}
	lead := r.cell(first)
	if lead[0] == '#' && (len(lead) == 1 || lead[1] == ' ' || lead[1] == '#' || len(r) != len(t.header)) {
		return true
	}
	if first < len(t.header) && r.text(first) == t.header[first] && slices.Equal(r.texts(), t.header) {
		return true
	}
	if !slices.ContainsFunc(r, looksNumeric) {
		_, isDate := parseStamp(lead, "")
		return !isDate
	}
	lower := bytes.ToLower(lead)
	return lead[0] > '9' && r.filled() < len(t.header) && slices.ContainsFunc(footerWords, func(w string) bool {
		rest, ok := bytes.CutPrefix(lower, []byte(w))
		return ok && (len(rest) == 0 || bytes.IndexByte([]byte(": s"), rest[0]) >= 0)
	})
}
