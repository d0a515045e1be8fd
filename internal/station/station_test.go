package station

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/aqtui/aqtui/internal/geo"
)

func TestSeriesLosesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.OneOf(rapid.Float64(), rapid.Map(rapid.IntRange(-9999, 99999), func(n int) float64 { return float64(n) / 1000 }))
		values := rapid.SliceOf(value).Draw(t, "values")
		times := rapid.SliceOfN(rapid.Int64Range(-1<<51, 1<<51), len(values), len(values)).Draw(t, "times")
		var s Series
		for i, v := range values {
			s.Append(Time(times[i]/3600*3600+times[i]%2), v)
		}
		i := 0
		for at, v := range s.All() {
			if at != Time(times[i]/3600*3600+times[i]%2) || v != values[i] {
				t.Fatalf("reading %d came back as %v, %v", i, at, v)
			}
			i++
		}
		if i != len(values) {
			t.Fatalf("%d readings came back", i)
		}
	})
}

func TestDateAgreesWithTheStandardLibrary(t *testing.T) {
	for day := time.Date(1800, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2200; day = day.AddDate(0, 0, 13) {
		if got := Date(day.Year(), int(day.Month()), day.Day()); got != Time(day.Unix()) || (got+5).Floor(Day) != got {
			t.Fatalf("%v: got %v", day, got)
		}
	}
	if Date(2019, 13, 1) != Date(2020, 1, 1) || Date(2026, 12, 20).Floor(Week) != Date(2026, 12, 14) {
		t.Error("a month does not carry over, or a week does not start on Monday")
	}
}

func TestUnitFactors(t *testing.T) {
	for _, c := range []struct {
		from, to, pollutant string
		want                float64
	}{
		{"Parts per million", "ppb", "", 1000}, {"ug/m3 LC", "µg/m³", "", 1}, {"mg.m-3", "Micrograms/cubic meter (25 C)", "", 1000},
		{"ppb", "ug/m3", "ozone", 1.962}, {"ppb", "ug/m3", "no2", 1.880}, {"ppm", "mg/m3", "co", 1.145}, {"ppb", "ug/m3", "pm25", 0}, {"Knots", "ppb", "ozone", 0},
	} {
		from, _ := ParseUnit(c.from)
		to, _ := ParseUnit(c.to)
		if got, ok := from.Factor(to, NewPollutant("", c.pollutant)); ok != (c.want > 0) || ok && math.Abs(got-c.want) > 1e-3 {
			t.Errorf("%+v: got %v, %v", c, got, ok)
		}
	}
}

// monitorAt returns a record with a reading every step from start; a NaN is a gap.
func monitorAt(id string, x float64, kind Kind, start Time, values ...float64) *Record {
	r := &Record{Site: Site{ID: id, At: geo.Point{X: x, Y: 1}, Placed: true}, Kind: &kind}
	for _, v := range values {
		if !math.IsNaN(v) {
			r.Readings.Append(start, v)
		}
		start = start.Add(kind.Step)
	}
	return r
}

var (
	daily   = Kind{Shape: Dated, Step: Day}
	hourly  = Kind{Shape: Dated, Step: Hour}
	newYear = Date(2021, 1, 1)
	gap     = math.NaN()
)

func network(t *testing.T, s Selection, records ...*Record) *Network {
	t.Helper()
	d := &Dataset{Space: geo.Plane, Records: records}
	d.Settle(nil)
	n, err := d.Select(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	accounted := n.Account.Used
	for _, loss := range n.Account.Lost {
		accounted += loss.Rows
	}
	if accounted != n.Account.Read {
		t.Fatalf("%d rows were read, and %d accounted for", n.Account.Read, accounted)
	}
	return n
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }

func TestStatistics(t *testing.T) {
	for stat, want := range map[Stat]float64{Mean: 2.8, Geomean: math.Sqrt(8), Median: 2, Max: 8, "p90": 6.4} {
		n := network(t, Selection{Stat: stat}, monitorAt("a", 0, daily, newYear, 1, 2, -1, 4, 8))
		if got := n.Stations[0].Value; !near(got, want) {
			t.Errorf("%s: got %v, want %v", stat, got, want)
		}
	}
}

func TestMonitorsAtOnePlaceMergeByTheirActiveTime(t *testing.T) {
	n := network(t, Selection{},
		monitorAt("b", 0, daily, newYear, 10, 10, 10, 10),
		monitorAt("a", 0, hourly, newYear, slices.Repeat([]float64{40}, 24)...),
		monitorAt("c", 5, daily, newYear, 7, gap, 9))
	if a := n.Stations[0]; len(n.Stations) != 2 || a.ID != "a" || !near(a.Active, 125) || !near(a.Z, (100*math.Log(10)+25*math.Log(40))/125) || a.Observations != 28 {
		t.Errorf("got %+v", a)
	}
	if c := n.Stations[1]; c.Value != 8 || c.Active != 50 {
		t.Errorf("got %+v", c)
	}
}

func TestWhatIsLeftOutIsCounted(t *testing.T) {
	unplaced, idle := monitorAt("c", 2, daily, newYear, 1, 2), monitorAt("e", 4, daily, newYear, 1, 2)
	unplaced.Placed, idle.Active = false, Tally{0, 1}
	n := network(t, Selection{Exclude: []string{"F"}},
		monitorAt("a", 0, daily, newYear, 1, 2), monitorAt("a", 0, daily, newYear, 1, 3), monitorAt("b", 1, daily, newYear, 1),
		unplaced, monitorAt("d", 3, daily, newYear, -1, 1), idle, monitorAt("f", 5, daily, newYear, 1, 2))
	want := map[Reason]Loss{Repeated: {1, 0}, Conflicting: {1, 0}, TooFew: {1, 1}, NoCoordinates: {2, 1}, Untransformable: {2, 1}, Inactive: {2, 1}, Excluded: {2, 1}}
	for why, got := range n.Account.Lost {
		if got != want[Reason(why)] {
			t.Errorf("%v: got %v", Reason(why), got)
		}
	}
	if len(n.Stations) != 1 || len(n.Excluded) != 1 || n.Stations[0].Value != 1.5 {
		t.Errorf("got %+v", n.Stations)
	}
}

func TestOneDayKeepsMonitorsWithOneReading(t *testing.T) {
	day := Period{newYear, newYear.Add(Day)}
	n := network(t, Selection{From: day, To: day}, monitorAt("a", 0, daily, newYear, 1, 2), monitorAt("b", 1, daily, newYear, 3, 4))
	if len(n.Stations) != 2 || n.Stations[1].Value != 3 || n.Stations[1].Active != 100 {
		t.Errorf("got %+v", n.Stations)
	}
}

func TestHourlyOzoneGivesEPAsDailyMaximum(t *testing.T) {
	// Site 37-183-0014 on 2017-06-18, for which AQS reports 0.034 ppm.
	hours := []float64{13, 15, 19, gap, 21, 20, 20, gap, 24, 27, 30, 32, 34, 36, 37, gap, 37, 36, 31, 24, 23, 21, 17, 16}
	for i := range hours {
		hours[i] /= 1000
	}
	for epa, want := range map[bool]float64{true: 34, false: 243. / 7} {
		kind := Kind{Pollutant: NewPollutant("44201", ""), Unit: PPM, Shape: Dated, Step: Hour, EPA: epa}
		n := network(t, Selection{}, monitorAt("a", 0, kind, newYear, append(hours, gap, 0.001)...))
		if s := n.Stations[0]; !near(s.Value, want) || n.Unit != PPB || s.Observations != 1 || n.Account.Lost[ShortOzoneDay].Rows != 1 {
			t.Errorf("EPA's rules %v: got %v %s from %d days", epa, s.Value, n.Unit, s.Observations)
		}
	}
}

func TestCompleteness(t *testing.T) {
	every := func(n, step int) []float64 {
		values := slices.Repeat([]float64{gap}, n)
		for i := 0; i < n; i += step {
			values[i] = 1
		}
		return values
	}
	lateStart := every(365, 6)
	copy(lateStart, slices.Repeat([]float64{gap}, 70))
	records := []*Record{
		monitorAt("a", 0, daily, newYear, every(365, 1)...), monitorAt("b", 1, daily, newYear, every(365, 12)...), monitorAt("c", 2, daily, newYear, every(365, 30)...),
		monitorAt("d", 3, daily, newYear, lateStart...), monitorAt("e", 4, hourly, newYear, every(8760, 1)...), monitorAt("f", 5, hourly, newYear, every(8760, 2)...),
	}
	got := Column(network(t, Selection{}, records...).Stations, func(s *Station) Verdict { return s.Complete })
	if !slices.Equal(got, []Verdict{Yes, Yes, No, No, Yes, No}) || len(network(t, Selection{Complete: true}, records...).Stations) != 3 {
		t.Errorf("got %v", got)
	}
}

func TestUnitsAreReconciled(t *testing.T) {
	inUnit := func(u Unit) Kind { return Kind{Pollutant: NewPollutant("", "no2"), Unit: u, Shape: Dated, Step: Day} }
	n := network(t, Selection{}, monitorAt("a", 0, inUnit(PPB), newYear, 57, 57, 57), monitorAt("b", 1, inUnit(PPM), newYear, 0.057, 0.057))
	if n.Unit != PPB || n.Stations[1].Value != 57 || !strings.Contains(n.Notes[0], "ppm converted to ppb") {
		t.Errorf("got %v %s, %v", n.Stations[1].Value, n.Unit, n.Notes)
	}
	for _, other := range []Unit{"Knots", ""} {
		d := &Dataset{Records: []*Record{monitorAt("a", 0, inUnit(PPB), newYear, 1, 2), monitorAt("b", 1, inUnit(other), newYear, 1, 2)}}
		if _, err := d.Select(t.Context(), Selection{}); err == nil || !strings.Contains(err.Error(), "unit") {
			t.Errorf("ppb and %q: got %v", other, err)
		}
	}
}

func TestBufferReachesAcrossTheBox(t *testing.T) {
	for buffer, want := range map[float64]int{0: 1, 2: 2, 30: 3} {
		n := network(t, Selection{Box: geo.Box{Min: geo.Point{X: -1}, Max: geo.Point{X: 1, Y: 2}}, Buffer: buffer},
			monitorAt("a", 0, daily, newYear, 1, 2), monitorAt("b", 3, daily, newYear, 1, 2), monitorAt("c", 20, daily, newYear, 1, 2))
		if len(n.Stations) != want {
			t.Errorf("buffer %v: %d stations", buffer, len(n.Stations))
		}
	}
}

func TestSuggest(t *testing.T) {
	if got := UnknownState("Ohoi", nil).Error(); !strings.HasSuffix(got, "--state: OH (Ohio)") {
		t.Error(got)
	}
	if got := Suggest("ozon", KnownPollutants()); len(got) != 1 || got[0].Value != Ozone {
		t.Error(got)
	}
}
