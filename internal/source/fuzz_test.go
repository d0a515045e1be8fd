package source

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
)

func FuzzLoad(f *testing.F) {
	for _, seed := range []string{
		clean, edited(",", ";", ".", ","), edited(",", "  "), dated("2/1/06 15:04"), annualFile, dailyFile, siteTable,
		"id lat  lon value\na b 1  2 3\nc   1  2\n", `[{"lat":1,"lon":2,"value":3,"a":{"b":[1]}}]`, `{"Header":[{"status":"Success"}],"Data":[{"id":1}]}`,
		"id,lat,lon,2019,2020\na,1,2,3,4\n", "RD|I|06|001|0007|88101|1|7|105|145|20200701|00:00|10\n", "07/01/20|060010007|L|OZONE-8HR|PPB|40|8|A|37|0|37.7|-121.8|8\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, n, err := one(text).load(t)
		if err != nil {
			if strings.Contains(err.Error(), "internal error") || strings.ContainsFunc(err.Error(), func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
				t.Fatalf("%q", err)
			}
			return
		}
		for _, s := range n.Stations {
			if sum := s.Z + s.Active + s.At.X + s.At.Y; math.IsNaN(sum) || math.IsInf(sum, 0) || strings.ContainsFunc(s.ID+s.Name+s.State, unicode.IsControl) {
				t.Fatalf("%+v at %+v", s, s.Site)
			}
		}
	})
}

func FuzzQuickSplitAgreesWithTheGeneralOne(f *testing.F) {
	for _, seed := range []string{"a,b\n", `"a,b","",c` + "\r\n", `a,"b""c",d` + "\n", "a, \"b,c\"\n", "5\" x,\"y\n\"\n", `"` + strings.Repeat("x,", 70) + `",1` + "\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, line string) {
		text := []byte(line + strings.Repeat("\n", 64))
		quick, rest, ok := splitUsual(text, ',', nil)
		general, after, err := splitAt(',')(text, nil)
		if ok && (err != nil || len(rest) != len(after) || !slices.Equal(quick.texts(), general.texts())) {
			t.Fatalf("quick %q, general %q, %v", quick, general, err)
		}
	})
}

func FuzzNumbersAgreeWithStrconv(f *testing.F) {
	for _, seed := range []string{"0.1", "-12.345", "1e-3", "123456789012345.6", ".5", "5.", "1,234.5", "1 200", "0x10", "Inf"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := decimalPoint.parse([]byte(text))
		if want, err := strconv.ParseFloat(text, 64); ok && (err == nil && got != want || !(math.Abs(got) < 1e100)) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func FuzzDates(f *testing.F) {
	for _, seed := range []string{"2020-01-31", "31/1/20 11:00 PM", "Jan 2020", "43842.5", "2020013112", "2020-01-31T24:00:00+01:00", "1580428800"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, ok := parseStamp([]byte(text), ""); ok && (!s.valid() || s.seconds < 0 || s.seconds > 86400 || s.offset > 86400 || s.offset < -86400) {
			t.Fatalf("%+v", s)
		}
	})
}
