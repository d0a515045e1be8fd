package source

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/aqtui/aqtui/internal/station"
)

// A stamp is a time as a file wrote it.
type stamp struct {
	year, month, day int
	// either means that month and day may be the other way round: they stand in the file's order.
	either bool
	// seconds count from midnight, and offset is the zone's lead over UTC, if one was written.
	seconds, offset int
	// precision is Year, Month or Day.
	precision station.Step
}

func validDate(year, month, day int) bool {
	return year >= 1800 && year < 2200 && month >= 1 && month <= 12 && day >= 1 &&
		(day <= 28 || station.Date(year, month, day) < station.Date(year, month+1, 1))
}

func (s stamp) valid() bool {
	return validDate(s.year, s.month, s.day) || s.either && validDate(s.year, s.day, s.month)
}

var monthNames = []string{"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"}

// monthNumber reads an English month, whole or cut short; 0 if it is none.
func monthNumber(word string) int {
	word = strings.ToLower(word)
	return 1 + slices.IndexFunc(monthNames, func(name string) bool { return len(word) >= 3 && strings.HasPrefix(name, word) })
}

var (
	clockPattern = regexp.MustCompile(`(?i)(?:^|[T\s,_:]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT|[A-Z][SD]T|CET)?\s*(?:([-+])(\d\d):?(\d\d)?)?$`)
	dateParts    = regexp.MustCompile(`\d+|[A-Za-z]+`)
	idleWords    = regexp.MustCompile(`(?i)^(st|nd|rd|th|of|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?)$`)
)

// parseStamp reads a date in any usual spelling, with or without a time of day. order is "", dmy, mdy or ymd.
func parseStamp(cell []byte, order string) (s stamp, ok bool) {
	if s, ok := parseISO(cell); ok {
		return s, s.valid()
	}
	if len(cell) > 60 || !bytes.ContainsAny(cell, "0123456789") {
		return s, false
	}
	if number, ok := decimalPoint.parse(cell); ok {
		return parseNumericStamp(number, len(cell), order)
	}
	date, _ := decodeText(cell)
	if at := clockPattern.FindStringIndex(date); at != nil {
		if s, ok = parseClock(date[at[0]:]); !ok {
			return s, false
		}
		date = date[:at[0]]
	}
	var numbers []string
	for _, part := range dateParts.FindAllString(date, -1) {
		switch month := monthNumber(part); {
		case part[0] <= '9':
			numbers = append(numbers, part)
		case month > 0 && s.month == 0:
			s.month = month
		case !idleWords.MatchString(part):
			return s, false
		}
	}
	return s, s.setDate(numbers, order) && s.valid()
}

// setDate fills in the date from its numbers; the month is already set if it was a word.
func (s *stamp) setDate(numbers []string, order string) bool {
	n := make([]int, len(numbers))
	for i, digits := range numbers {
		n[i], _ = strconv.Atoi(digits) // an overflow fails the later check
	}
	if len(n) == 0 {
		return false
	}
	yearFirst, named := len(numbers[0]) == 4 || order == "ymd", s.month > 0
	s.precision, s.day = station.Day, 1
	switch {
	case !named && len(numbers[0]) == 8 && len(n) == 1:
		s.year, s.month, s.day = n[0]/1e4, n[0]/100%100, n[0]%100
	case named && len(n) == 1:
		s.year, s.precision = n[0], station.Month
	case named && len(n) == 2 && yearFirst:
		s.year, s.day = n[0], n[1]
	case named && len(n) == 2:
		s.day, s.year = n[0], n[1]
	case named:
		return false
	case len(n) == 2 && yearFirst:
		s.year, s.month, s.precision = n[0], n[1], station.Month
	case len(n) == 2 && len(numbers[1]) == 4:
		s.month, s.year, s.precision = n[0], n[1], station.Month
	case len(n) != 3:
		return false
	case yearFirst:
		s.year, s.month, s.day = n[0], n[1], n[2]
	case order == "dmy":
		s.day, s.month, s.year = n[0], n[1], n[2]
	default:
		s.month, s.day, s.year, s.either = n[0], n[1], n[2], order == ""
	}
	s.year = fullYear(s.year)
	return true
}

// fullYear puts a two-digit year in 1950 to 2049; EPA's records begin in 1957.
func fullYear(year int) int {
	if year < 100 {
		return 1950 + (year+50)%100
	}
	return year
}

// parseISO is the quick way for 2020-01-31, with a time such as 23:00 or 23:00:00 or none.
func parseISO(c []byte) (s stamp, ok bool) {
	const pattern = "0000-00-00T00:00:00"
	if len(c) != 10 && len(c) != 16 && len(c) != 19 {
		return s, false
	}
	var fields [6]int
	field := 0
	for i, b := range c {
		switch {
		case pattern[i] == '0' && b-'0' <= 9:
			fields[field] = fields[field]*10 + int(b-'0')
		case pattern[i] != '0' && (b == pattern[i] || i == 10 && b == ' '):
			field++
		default:
			return s, false
		}
	}
	s = stamp{year: fields[0], month: fields[1], day: fields[2], seconds: fields[3]*3600 + fields[4]*60 + fields[5], precision: station.Day}
	return s, s.seconds <= int(station.Day) && fields[4] < 60 && fields[5] <= 60
}

// parseNumericStamp reads a year, a spreadsheet's day number, a date without separators, or Unix time.
func parseNumericStamp(number float64, length int, order string) (s stamp, ok bool) {
	n := int(number)
	switch whole := number == math.Trunc(number); {
	case number >= 1e4 && number < 8e4 && (length != 6 || !whole):
		const daysTo1970 = 25569 // from the spreadsheets' day 0
		s = stampAt(int64(math.Round((number - daysTo1970) * float64(station.Day))))
	case !whole || number < 0:
		return s, false
	case n < 1e4 && length != 6:
		s = stamp{year: n, month: 1, day: 1, precision: station.Year}
	case n < 1e6 && order == "ymd":
		s = stamp{year: fullYear(n / 1e4), month: n / 100 % 100, day: n % 100, precision: station.Day}
	case n < 1e4:
		s = stamp{year: n, month: 1, day: 1, precision: station.Year}
	case n < 1e6:
		s = stamp{year: n / 100, month: n % 100, day: 1, precision: station.Month}
	case n < 1e8:
		s = stamp{year: n / 1e4, month: n / 100 % 100, day: n % 100, precision: station.Day}
	case number < 1.9e9: // later than that, ten digits are a date and an hour
		s = stampAt(int64(number))
	case number >= 1e12 && number < 1e13:
		s = stampAt(int64(number / 1000))
	default:
		digits := strconv.FormatFloat(number, 'f', 0, 64)
		t, err := time.Parse("20060102150405"[:min(14, len(digits))], digits)
		if s = stampAt(t.Unix()); err != nil {
			return s, false
		}
	}
	return s, s.valid()
}

func stampAt(unix int64) stamp {
	t := station.Time(unix)
	year, month, day := t.Calendar()
	return stamp{year: year, month: month, day: day, seconds: int(t - t.Floor(station.Day)), precision: station.Day}
}

// parseClock reads a time of day into a stamp's seconds and offset.
func parseClock(text string) (s stamp, ok bool) {
	parts := clockPattern.FindStringSubmatch(text)
	if parts == nil || len(parts[0]) != len(text) {
		return s, false
	}
	number := func(i int) int { n, _ := strconv.Atoi(parts[i]); return n } // an absent part is 0
	hour := number(1)
	if half := strings.ToLower(parts[4]); half != "" {
		if hour %= 12; half == "p" {
			hour += 12
		}
	}
	s.seconds, s.offset = hour*3600+number(2)*60+number(3), number(6)*3600+number(7)*60
	if parts[5] == "-" {
		s.offset = -s.offset
	}
	return s, s.seconds <= int(station.Day) && number(2) < 60 && number(3) <= 60 && number(6) <= 14
}

// parseTimeOfDay reads a column of its own: 13:30, an hour, 1330, or a spreadsheet's share of a day.
func parseTimeOfDay(cell []byte) (s stamp, ok bool) {
	number, numeric := decimalPoint.parse(cell)
	switch n := int(number); {
	case !numeric:
		return parseClock(string(cell))
	case number > 0 && number < 1:
		return stamp{seconds: int(math.Round(number * float64(station.Day)))}, true
	case number <= 24 && len(cell) != 4 || bytes.ContainsRune(cell, '.'):
		return stamp{seconds: n * 3600}, number >= 0 && number <= 24 && number == float64(n)
	default:
		return stamp{seconds: n/100*3600 + n%100*60}, n >= 0 && n <= 2400 && n%100 < 60
	}
}
