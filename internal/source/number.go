package source

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/aqtui/aqtui/internal/station"
)

// A notation is how a column writes numbers.
type notation uint8

const (
	// unsure reads a decimal point, and refuses a number like 1,234 that could be either.
	unsure notation = iota
	decimalPoint
	decimalComma
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// parsePlain reads the usual number: a sign and up to 15 digits with one decimal mark. Both parts of the
// quotient are exact, so it is correctly rounded.
func parsePlain(cell []byte, mark byte) (float64, bool) {
	var whole int64
	digits, decimals, sign := 0, -1, 1.0
	for i, c := range cell {
		switch {
		case c-'0' <= 9 && digits < len(powersOfTen)-1:
			whole, digits = whole*10+int64(c-'0'), digits+1
		case c == mark && decimals < 0:
			decimals = digits
		case c == '-' && i == 0:
			sign = -1
		default:
			return 0, false
		}
	}
	if decimals < 0 {
		decimals = digits
	}
	return sign * float64(whole) / powersOfTen[digits-decimals], digits > 0
}

var (
	// A grouped number has thousands marks; which mark they are decides what the other one means.
	groupedByCommas = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedByPoints = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	groupedByBlanks = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?$`)
	numberSpelling  = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ")
	blankGroupMarks = strings.NewReplacer(" ", "", "'", "", "’", "")
)

// parse reads a finite number.
func (n notation) parse(cell []byte) (float64, bool) {
	mark := byte('.')
	if n == decimalComma {
		mark = ','
	}
	if v, ok := parsePlain(cell, mark); ok {
		return v, true
	}
	if len(cell) == 0 || slices.ContainsFunc(cell, func(c byte) bool { return c > '9' && c < 0x80 && c|0x20 != 'e' || c == '/' }) {
		return 0, false
	}
	text, _ := decodeText(bytes.TrimSuffix(bytes.TrimPrefix(cell, []byte("'")), []byte("%")))
	switch text = numberSpelling.Replace(text); {
	case groupedByBlanks.MatchString(text):
		text = blankGroupMarks.Replace(text)
	case n == decimalPoint && groupedByCommas.MatchString(text):
		text = strings.ReplaceAll(text, ",", "")
	case n == decimalComma && groupedByPoints.MatchString(text):
		text = strings.ReplaceAll(text, ".", "")
	}
	if n == decimalComma || n == unsure && !groupedByCommas.MatchString(text) {
		text = strings.Replace(text, ",", ".", 1)
	} else if n == unsure && (strings.Contains(text, ".") || strings.Count(text, ",") > 1) {
		text = strings.ReplaceAll(text, ",", "")
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && math.Abs(v) < 1e100
}

func looksNumeric(cell []byte) bool {
	cell = bytes.TrimSpace(bytes.TrimLeft(cell, "< "))
	if _, ok := decimalPoint.parse(cell); ok {
		return true
	}
	_, ok := decimalComma.parse(cell)
	return ok
}

// evidence returns the notation that the cells of a column prove, or unsure.
func evidence(rows []row, column int) notation {
	for _, r := range rows {
		c := r.cell(column)
		if !bytes.ContainsAny(c, ".,") || !looksNumeric(c) {
			continue
		}
		c = bytes.TrimLeft(c, "< ")
		comma, point := bytes.LastIndexByte(c, ','), bytes.LastIndexByte(c, '.')
		switch {
		case comma > point && (point >= 0 || !groupedByCommas.Match(c)):
			return decimalComma
		case point > comma && (comma >= 0 || !groupedByPoints.Match(c)):
			return decimalPoint
		}
	}
	return unsure
}

// notations returns how each column writes numbers: as the user says, as the column proves, or as the rest of the table does.
func notations(t *table, asked string) []notation {
	all := make([]notation, len(t.header))
	table := map[string]notation{"point": decimalPoint, "comma": decimalComma}[asked]
	if table == unsure {
		for i := range all {
			all[i] = evidence(t.sample[:min(200, len(t.sample))], i)
		}
		switch commas, points := slices.Contains(all, decimalComma), slices.Contains(all, decimalPoint); {
		case commas && !points && !t.typed:
			table = decimalComma
		case points && !commas && t.delimiter != ';':
			table = decimalPoint
		}
	}
	for i := range all {
		if all[i] == unsure {
			all[i] = table
		}
	}
	return all
}

var missingWords = []string{"", "na", "nan", "null", "none", "nil", "missing", "nodata", "nd", "bdl", "lod", "loq", "mdl", "dl", "invalid", "notavailable", "div0", "value", "nv", "ka", "m"}

var missingNumbers = []float64{-99, -99.9, -99.99, -999, -999.9, -999.99, -999.999, -9999, -9999.9, -9999.99, -99999, -999999}

// isMissingWord reports whether a cell is blank, bare punctuation, or a word for "no value".
func isMissingWord(cell []byte) bool {
	return len(cell) == 0 || len(cell) < 16 && slices.Contains(missingWords, station.Fold(string(cell)))
}

// notANumber words the error for a cell that parse refused.
func notANumber(column string, cell []byte) error {
	text, _ := decodeText(cell[:min(len(cell), 40)])
	if groupedByCommas.MatchString(text) {
		return &station.Question{
			Cause: fmt.Sprintf("the comma in %q (column %q) may be a decimal mark or part the thousands", text, column), Flag: "decimal",
			Choices: []station.Choice{{Value: "comma", Label: "1,5 is one and a half"}, {Value: "point", Label: "1,500 is fifteen hundred"}},
		}
	}
	return fmt.Errorf("%q in column %q is not a number; correct it, or if it means that there is no value, give --missing %q", text, column, text)
}

var degreeParts = regexp.MustCompile(`^([NSEW])?\s*(-?\d+(?:[.,]\d+)?)\s*(?:[°º]\s*(?:(\d+(?:[.,]\d+)?)\s*['′]\s*(?:(\d+(?:[.,]\d+)?)\s*(?:"|″|''))?)?)?\s*([NSEW])?$`)

// parseDegrees reads forms such as 83.2W and 40°26'46"N.
func parseDegrees(cell []byte) (degrees float64, ok bool) {
	text, _ := decodeText(cell)
	parts := degreeParts.FindStringSubmatch(strings.ToUpper(numberSpelling.Replace(text)))
	if parts == nil {
		return 0, false
	}
	for i, share := range []float64{1, 60, 3600} {
		v, _ := strconv.ParseFloat(strings.Replace(parts[2+i], ",", ".", 1), 64) // an absent part is 0
		degrees += math.Abs(v) / share
	}
	if parts[2][0] == '-' || strings.ContainsAny(parts[1]+parts[5], "SW") {
		degrees = -degrees
	}
	return degrees, true
}
