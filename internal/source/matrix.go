package source

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"slices"
)

// MaxMatrixFile is the largest file of a matrix, in bytes: 3,000 stations at full precision.
const MaxMatrixFile = 256 << 20

// A Matrix is a symmetric table with a row and a column for each id.
type Matrix struct {
	IDs  []string
	Rows [][]float64
}

// LoadMatrix reads a covariance matrix from delimited text: a header of ids, and rows that begin with the same ids.
func LoadMatrix(name string) (*Matrix, error) {
	const layout = "it needs a header of station ids, and a row for each that begins with its id"
	rows, delimiter, err := readRows(name)
	if err != nil {
		return nil, err
	}
	n := len(rows) - 1
	if n < 1 || len(rows[0].row) < n || len(rows[0].row) > n+1 {
		return nil, fmt.Errorf("%s is not a square matrix; %s", name, layout)
	}
	m := &Matrix{IDs: rows[0].texts()[len(rows[0].row)-n:]}
	for i, r := range rows[1:] {
		if len(r.row) != n+1 || r.texts()[0] != m.IDs[i] {
			return nil, fmt.Errorf("%s, line %d: expected the id %q and %d numbers; %s, in the same order", name, r.line, m.IDs[i], n, layout)
		}
		values := make([]float64, n)
		for j := range values {
			var ok bool
			writing := decimalPoint
			if delimiter != ',' && bytes.Contains(r.cell(j+1), []byte(",")) {
				writing = decimalComma
			}
			if values[j], ok = writing.parse(r.cell(j + 1)); !ok || i == j && values[j] < 0 {
				return nil, fmt.Errorf("%s, line %d: %q under %q is no covariance; every cell needs a number, and the diagonal none below 0", name, r.line, r.text(j+1), m.IDs[j])
			}
		}
		m.Rows = append(m.Rows, values)
		for j := range i {
			bound := math.Sqrt(values[i] * m.Rows[j][j])
			if math.Abs(values[j]-m.Rows[j][i]) > 1e-6*bound || math.Abs(values[j]) > 1.000001*bound {
				return nil, fmt.Errorf("%s, line %d: the cell under %q differs from its mirror, or implies a correlation above 1; give a symmetric matrix of covariances", name, r.line, m.IDs[j])
			}
		}
	}
	return m, nil
}

type numberedRow struct {
	row
	line int
}

// readRows returns the rows of a small text file that are not blank.
func readRows(name string) (rows []numberedRow, delimiter byte, err error) {
	if err := Check(name); err != nil {
		return nil, 0, err
	}
	if info, err := os.Stat(name); err == nil && info.Size() > MaxMatrixFile {
		return nil, 0, fmt.Errorf("%s is larger than the limit of %d MB; give each station's error with --error-col instead", name, MaxMatrixFile>>20)
	}
	text, err := os.ReadFile(name)
	if coding, _ := encodingOf(text, ""); coding != nil {
		text, err = coding.NewDecoder().Bytes(text)
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	delimiters := []byte("\t;, ")
	delimiter = delimiters[max(0, slices.IndexFunc(delimiters, func(d byte) bool { return bytes.IndexByte(text, d) >= 0 }))]
	for i, line := range bytes.Split(text, []byte("\n")) {
		if cells, _ := splitHead(append(slices.Clone(line), '\n'), splitAt(delimiter), 1); len(cells) > 0 && cells[0].filled() > 0 {
			rows = append(rows, numberedRow{cells[0], i + 1})
		}
	}
	return rows, delimiter, err
}
