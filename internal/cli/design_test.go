package cli

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/aqtui/aqtui/internal/model/modeltest"
)

const (
	row   = "id,x_km,y_km,value,cost\na,0,0,1,9\nb,1,0,2,1\nc,2,0,4,1\nd,9,0,3,1\n"
	model = " --value-col value --psill 1 --range 2 --nugget 0 --grid 2x2"
)

func ids(d document) (all string) {
	for _, site := range d.Tables["chosen"] {
		all += fmt.Sprint(site["id"])
	}
	return all
}

func TestDesignsOnALineByHand(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "new.csv", "id,x_km,y_km,cost\nnear,3,0,1\nfar,30,0,50\n")
	for flags, want := range map[string]float64{
		"--keep 2": 1 - math.Exp(-9), "--keep 2 --pin b": 1 - math.Exp(-8), "--keep 2 --budget 2": 1 - math.Exp(-8), "--keep 2 --gamma 0.01": 1 - math.Exp(-8),
		"--add 1 --candidates new.csv": 1 - math.Exp(-21), "--add 1 --candidates new.csv --by-ratio": (1 - math.Exp(-1)) * (1 - math.Exp(-6)) / (1 - math.Exp(-7)),
	} {
		d := answer(t, row, "design - "+flags+model)
		modeltest.Same(t, flags+": "+ids(d), []float64{number(d.Summary["objective"])}, []float64{math.Log(want) / 2}, 1e-7)
	}
}

func TestADesignBeatsRandomOnesOnHeldOutDays(t *testing.T) {
	d := answer(t, "", "design --sample german-pm10 --from 2006 --to 2006 --min-obs 300 --keep 10 --criterion variance --check --grid 2x2")
	if misses := d.column("check", "rmse"); d.Summary["covariance"] != "series" || !(misses[0] < misses[2]) {
		t.Errorf("%v, %v", misses, d.Summary)
	}
}

func TestSeveralPollutantsStack(t *testing.T) {
	text := "id,x_km,y_km,no2,so2\na,0,0,1,1\nb,1,0,2,2\nc,5,0,3,\n"
	d := answer(t, text, "design - --pollutant no2,so2 --keep 1 --psill 4 --range 2 --nugget 0 --grid 2x2")
	modeltest.Same(t, ids(d), []float64{number(d.Summary["objective"])}, []float64{math.Log(4)}, 1e-7)
}

func TestMeldingHelpsAndRefusesAStrayGrid(t *testing.T) {
	t.Chdir(t.TempDir())
	truth := func(x, y float64) float64 { return 30 * math.Exp(0.4*math.Sin(x/9)*math.Cos(y/11)) }
	grid := func(heading string, shift, factor float64) string {
		text := "x_km,y_km," + heading + "\n"
		for i := range 196 {
			x, y := float64(i%14)*7+3, float64(i/14)*7+3
			text += fmt.Sprintf("%g,%g,%g\n", x+shift, y, factor*1.5*truth(x, y))
		}
		return text
	}
	monitors := "id,x_km,y_km,ozone_ppb\n"
	for i := range 25 {
		x, y := math.Mod(float64(i)*61.8, 95), float64(i)*3.8
		monitors += fmt.Sprintf("m%d,%g,%g,%g\n", i, x, y, truth(x, y))
	}
	write(t, "ppm.csv", grid("o3 (ppm)", 0, 0.001))
	d := answer(t, monitors, "meld - --cells ppm.csv --grid 5x5")
	if lf := d.column("methods", "lf"); !(lf[0] < lf[1]/10 && lf[0] < lf[2]/10) || math.Abs(d.column("grid", "bias")[12]-math.Log(1.5)) > 0.05 {
		t.Errorf("losses %v, bias %v", lf, d.column("grid", "bias"))
	}
	if d := answer(t, monitors, "design - --cells ppm.csv --add 2 --grid 2x2"); d.Summary["covariance"] != "meld" || len(d.Tables["chosen"]) != 2 {
		t.Errorf("%v", d.Summary)
	}
	for words, content := range map[string]string{"misses the monitors": grid("o3", 900, 1), "another unit": grid("o3", 0, 0.001)} {
		write(t, "bad.csv", content)
		if o := run(t, monitors, "meld", "-", "--cells", "bad.csv"); o.status != 1 || !strings.Contains(o.errors, words) {
			t.Errorf("%s: %s", words, o.errors)
		}
	}
}

func TestVaryingCovariancesGiveTheChanceOfExceeding(t *testing.T) {
	for _, name := range []string{"mixture", "deformation"} {
		d := answer(t, "", "map --sample midwest-ozone --state IL --method kriging --estimator bayes --draws 40 --above 50 --grid 3x3 --model "+name)
		if p := d.column("grid", "probability")[4]; d.Summary["model"] != name || !(p > 0 && p < 1) {
			t.Errorf("%s: %v, %v", name, p, d.Summary)
		}
	}
}
