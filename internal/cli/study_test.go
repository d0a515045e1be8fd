package cli

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/aqtui/aqtui/internal/model/modeltest"
)

func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// ramp has the value 10 + x on a square of 10 km, which linear interpolation gives back exactly.
const ramp = "id,x_km,y_km,value\na,0,0,10\nb,10,0,20\nc,0,10,10\nd,10,10,20\n"

func TestRegionByAreaPointsAndPeople(t *testing.T) {
	inFolder(t, map[string]string{
		"regions.json": `{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"NAME":"holed"},"geometry":{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,4],[0,4],[0,0]],[[0,1],[2,1],[2,3],[0,3],[0,1]]]}},
{"type":"Feature","id":7,"geometry":{"type":"MultiPolygon","coordinates":[[[[8,0],[12,0],[12,2],[8,2]]]]}},
{"type":"Feature","geometry":{"type":"Point","coordinates":[1,1]}}]}`,
		"people.csv": "name,x_km,y_km,POPULATION\np,3,2,300\nq,3.5,1,100\nr,9,1,50\ns,11,1,150\nt,6,6,400\n",
		"points.csv": "x_km,y_km\n1,1\n4,1\n",
	})
	const line = "region - --method linear --transform none --above 13.2 "
	area := answer(t, ramp, line+"--regions regions.json")
	area.noted(t, "1 feature with no polygon")
	modeltest.Same(t, "level", area.column("regions", "estimate"), []float64{10 + 7.0/3, 19}, 1e-12)
	modeltest.Same(t, "km²", area.column("regions", "size"), []float64{12, 8}, 1e-10)
	modeltest.Same(t, "blank", area.column("regions", "unestimated_percent"), []float64{0, 50}, 1e-10)
	modeltest.Same(t, "above", area.column("regions", "above"), []float64{3.2, 4}, 1e-10)

	people := answer(t, ramp, line+"--regions regions.json --population people.csv")
	people.noted(t, "1 of 5 places lie outside")
	modeltest.Same(t, "level", people.column("regions", "z"), []float64{13.125, 19}, 1e-12)
	modeltest.Same(t, "blank", people.column("regions", "unestimated_percent"), []float64{0, 75}, 1e-12)
	modeltest.Same(t, "above", people.column("regions", "above"), []float64{100, 50}, 0)
	modeltest.Same(t, "points", answer(t, ramp, line+"--at points.csv").column("regions", "z"), []float64{12.5}, 1e-12)
	if name := people.Tables["regions"][1]["name"]; name != "7" {
		t.Errorf("got %v", name)
	}
}

func TestRegionOfAStateWithHelpFromAcrossTheBorder(t *testing.T) {
	inFolder(t, map[string]string{"centres.csv": "STATEFP,COUNTYFP,COUNAME,STNAME,POPULATION,LATITUDE,LONGITUDE\n" +
		"39,061,West,Ohio,800,+39.20,-084.60\n39,049,Middle,Ohio,200,+40.00,-083.00\n18,029,Beyond,Indiana,999,+39.15,-084.90\n"})
	const stations, line = "id,lat,lon,value\noh,40,-83,40\nin,39.2,-85,60\n", "region - --state OH --d0 15 --population centres.csv"
	alone, helped := answer(t, stations, line), answer(t, stations, line+" --buffer 50")
	modeltest.Same(t, "alone", append(alone.column("regions", "estimate"), alone.column("regions", "unestimated_percent")...), []float64{40, 80}, 1e-12)
	modeltest.Same(t, "helped", append(helped.column("regions", "mean"), helped.column("regions", "unestimated_percent")...), []float64{56, 0}, 1e-12)
	modeltest.Same(t, "Ohio's land in km²", answer(t, stations, "region - --state OH").column("regions", "size"), []float64{106_800}, 0.01)
}

func TestOutliersFindsStationsThatReportOneForMissing(t *testing.T) {
	lines := strings.Split(run(t, "", "simulate", "--stations", "300", "--seed", "3").out, "\n")
	planted := map[any]bool{}
	for i := 10; i < 300; i += 50 {
		cells := strings.Split(lines[i], ",")
		cells[3], planted[cells[0]] = "1.00", true
		lines[i] = strings.Join(cells, ",")
	}
	d := answer(t, strings.Join(lines, "\n"), "outliers -")
	for i, row := range d.Tables["outliers"][:len(planted)+1] {
		if coded := strings.Contains(fmt.Sprint(row["reason"]), "exactly 1, like 5 others"); coded != planted[row["id"]] || coded != (i < len(planted)) || d.Summary["simulated"] != true {
			t.Errorf("row %d: %v", i, row)
		}
	}
}

func TestCompareScoresOnCommonStations(t *testing.T) {
	d, linear := answer(t, "", "compare --sample midwest-ozone --d0 900 --methods average,linear --grid 2x2"), answer(t, "", "cv --sample midwest-ozone --method linear")
	n, lf, bias := linear.column("losses", "n")[0], linear.column("losses", "lf")[0], linear.column("losses", "bias")[0]
	modeltest.Same(t, "n", d.column("methods", "n"), []float64{n, n}, 0)
	modeltest.Same(t, "coverage", d.column("methods", "coverage_percent"), []float64{100, 100 * n / 153}, 1e-12)
	modeltest.Same(t, "debiased", d.column("methods", "lf_debiased")[1:], []float64{lf - bias*bias}, 1e-12)
	if d.Summary["best"] != "linear" || n >= 153 {
		t.Errorf("got %v", d.Summary)
	}
	const onALine = "x_km,y_km,value\n0.1,0.3,1\n0.2,0.6,2\n0.3,0.9,4\n0.7,2.1,3\n"
	answer(t, onALine, "compare -").noted(t, "akima is left out: the stations are all on one line")
	if o := run(t, onALine, "map", "-", "--method", "linear"); o.status != 1 || !strings.Contains(o.errors, "all on one line") {
		t.Errorf("%+v", o)
	}
}

func TestTimeWeighsNeighbouringPeriods(t *testing.T) {
	const years = "id,x_km,y_km,year,value\na,0,0,2001,1\na,0,0,2002,2\na,0,0,2004,8\nb,1,0,2001,5\nb,1,0,2004,6\n"
	at := func(flags string) []float64 {
		return answer(t, years, "predict - --point 0,0 --d0 0.1 --transform none "+flags).column("points", "z")
	}
	near, far := math.Exp(-0.5), math.Exp(-2)
	modeltest.Same(t, "alone", at("--time 2002 --t0 0"), []float64{2}, 1e-14)
	modeltest.Same(t, "in a gap", at("--time 2003 --t0 1"), []float64{(far + 10*near) / (far + 2*near)}, 1e-14)
	cv := answer(t, years, "cv - --d0 1 --t0 0,1 --transform none")
	modeltest.Same(t, "n", cv.column("losses", "n"), []float64{4, 5}, 0)
	modeltest.Same(t, "lf", cv.column("losses", "lf")[:1], []float64{10}, 1e-14)
	for flags, want := range map[string]string{"--time 2003 --t0 0": "no station has a value", "--time 1990": "outside the record", "--t0 1": "--time 2001", "--time 2002-01-01": "stands for a year"} {
		if o := run(t, years, strings.Fields("map - "+flags)...); o.status == 0 || !strings.Contains(o.errors, want) {
			t.Errorf("%s: %+v", flags, o)
		}
	}
}

func TestSeveralCurvesEqualEachAlone(t *testing.T) {
	together := answer(t, "", "lv --sample midwest-ozone --state OH,IL --by state --radii 50,100")
	modeltest.Same(t, "Ohio", together.column("curve", "lv")[2:], answer(t, "", "lv --sample midwest-ozone --state OH --radii 50,100").column("curve", "lv"), 0)
	both := answer(t, "x_km,y_km,so2,no2,co\n0,0,1,1,1\n1,0,2,4,1\n", "lv - --pollutant so2,no2 --radii 1 --transform none")
	modeltest.Same(t, "pollutants", both.column("curve", "lv"), []float64{0.5, 4.5}, 1e-15)
}

func TestTheSimulatedSampleIsLabelledAndOfJohnsonsScale(t *testing.T) {
	d := answer(t, "", "lv --sample simulated-ohio --radii 4.29,20,80,500")
	modeltest.Same(t, "her table 2.3a", d.column("curve", "lv"), []float64{0.0562, 0.0662, 0.0927, 0.0972}, 0.005)
	for _, format := range []string{"text", "svg", "html", "geojson", "geotiff"} {
		if !strings.Contains(run(t, "", "map", "--sample", "simulated-ohio", "--grid", "9x9", "--format", format).out, "SIMULATED") {
			t.Errorf("%s does not say that it is simulated", format)
		}
	}
	if d.noted(t, "simulated"); d.Summary["stations"] != 398.0 {
		t.Errorf("got %v", d.Summary)
	}
}

func TestUncertaintyBracketsTheEstimate(t *testing.T) {
	d := answer(t, "", "lv --sample simulated-ohio --band jackknife --resamples 20 --radii 3,6,12,24,48")
	low, lv, high := d.column("curve", "lv_low"), d.column("curve", "lv"), d.column("curve", "lv_high")
	for i := range lv {
		if !(low[i] < lv[i] && lv[i] < high[i]) || number(d.Summary["best_radius_low_km"]) > number(d.Summary["best_radius_km"]) {
			t.Errorf("%v, %v", d.Tables["curve"][i], d.Summary)
		}
	}
	sure := func(d0 string) (share float64) {
		for _, a := range answer(t, "", "map --sample simulated-ohio --layer unsure --grid 20x20 --d0 "+d0).column("grid", "agreement") {
			if a > 0.9 {
				share += 1.0 / 400
			}
		}
		return share
	}
	if rough, smooth := sure("10"), sure("60"); rough > smooth/2 {
		t.Errorf("sure of %v at 10 km, and %v at 60 km", rough, smooth)
	}
}
