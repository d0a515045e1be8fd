package standard

import (
	"math"
	"slices"
	"testing"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/modeltest"
)

var year = &Calendar{[13]int{0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365}, [12]bool{true, true, true, true, true, true, true, true, true, true, true, true}}

func TestARealDayOfOzone(t *testing.T) {
	rule := Rule{Level: 70 * One, Hours: 8, Completeness: Season, Cut: One, Step: One, Truncate: true}
	var hours []Reading
	for h, v := range []Decimal{13, 15, 19, -1, 21, 20, 20, -1, 24, 27, 30, 32, 34, 36, 37, -1, 37, 36, 31, 24, 23, 21, 17, 16, 9, 9, 9, 9, 9, 9, 9} {
		if v >= 0 {
			hours = append(hours, Reading{At: h, Value: v * One})
		}
	}
	if days := rule.Days(rule.Windows(hours)); !slices.Equal(days, []Reading{{Value: 34 * One}}) {
		t.Error(days)
	}
}

func TestHalvesRoundUpExactly(t *testing.T) {
	rule := Rule{Level: 9 * One, Years: 3, Form: Quarters, Step: One / 10}
	v := rule.Judge([]Year{{Value: Exact(9), Share: 1}, {Value: Exact(9.05), Share: 1}, {Value: Exact(9.1), Share: 1}})
	if v != (Verdict{FromFloat(9.1), true, true, false, 9 * One, true}) {
		t.Errorf("%+v", v)
	}
	if v := rule.Judge([]Year{{}, {Value: Exact(8), Share: 1}, {Value: Exact(9), Share: 1}}); v.Valid || !v.Meets || v.Value.Float() != 8.5 {
		t.Errorf("two years: %+v", v)
	}
}

func TestFormsOnOneInThreeSampling(t *testing.T) {
	var days []Reading
	for day := 0; day < 365; day += 3 {
		days = append(days, Reading{At: day, Value: Decimal(day/3+35) * One}) // up to 156
	}
	for want, rule := range map[float64]Rule{
		154: {Form: Percentile, Rank: 50}, 153: {Form: Rank, Rank: 4}, 95.5: {Form: Mean},
		5.9: {Form: Exceedances, Level: 150 * One, Step: 10 * One}, // 155 and 156, times 92 days over 31 samples
	} {
		rule.Hours, rule.Completeness = 24, EachQuarter
		if y := rule.Year(year, days, nil); y.Value.Cmp(Exact(want)) != 0 || !y.Complete() {
			t.Errorf("want %v: %+v", want, y)
		}
	}
}

func TestWindowsThatOverlapCountOnce(t *testing.T) {
	rule := Rule{Hours: 8, Form: HourRank, Rank: 2}
	if y := rule.Year(year, []Reading{{}}, []Reading{{At: 0, Value: 9 * One}, {At: 7, Value: 8 * One}, {At: 8, Value: 7 * One}}); y.Value.Cmp(Exact(7)) != 0 {
		t.Error(y.Value)
	}
}

func TestGuttorpsFigures(t *testing.T) {
	houston := Roots{0.235, 0.064}
	modeltest.Same(t, "figures", []float64{Test(3, 3), Test(0, 3), houston.Chance(0.12), houston.Chance(0.18), houston.Needed(0.12, 1.0/365), NetworkBias(0.5, 0.6, 0)},
		[]float64{0.647, 0.050, 0.041, 0.0016, 0.169, 0.5 * math.Sqrt(0.4/math.Pi)}, 5e-4)
}

func TestSimulationAgreesWithRicesFormula(t *testing.T) {
	s, ring := Surroundings{Mean: 7, Psill: 1, Range: 40, Nugget: 0.1}, []geo.Point{{}}
	for k := range 90 {
		ring = append(ring, geo.Point{X: 30 * math.Cos(float64(k)*math.Pi/45), Y: 30 * math.Sin(float64(k)*math.Pi/45)})
	}
	passed, _ := slices.BinarySearch(modeltest.Must(s.Critical(t.Context(), ring, 9.8, 20000, 1)), 8)
	if got, bound := float64(passed)/20000, s.Rice(30, 8, 9.8); got > bound || got < 0.75*bound {
		t.Errorf("simulated %v, Rice %v", got, bound)
	}
}
