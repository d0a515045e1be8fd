package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aqtui/aqtui/internal/model/modeltest"
)

func speciesFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	write(t, path, text)
	return path
}

func TestComposeReplacesAndCounts(t *testing.T) {
	d := answer(t, "Date\tPM2.5\ta\tb\n1/13/2001\t9\t2\t1\n1/14/2001\t9\t0\t1\n1/15/2001\t9\t-1\t1\n1/16/2001\t9\t<4\t1\n1/17/2001\t9\t-999\t1\n\t\t\t\n", "compose -")
	a := math.Pow(2*1.3*1.3*2.6, 0.25)
	modeltest.Same(t, "centre", d.column("centre", "share"), []float64{a / (a + 1), 1 / (a + 1)}, 1e-12)
	for _, count := range []string{"zeros", "negatives", "below_limit", "missing"} {
		modeltest.Same(t, count, d.column("replaced", count), []float64{1, 0}, 0)
	}
	d.noted(t, "a total: PM2.5")
}

func TestComposeReadsSpeciationRows(t *testing.T) {
	rows := "State Code,County Code,Site Num,Parameter Code,POC,Parameter Name,Date Local,Units of Measure,Arithmetic Mean\n"
	for day := 1; day <= 3; day++ {
		for _, species := range []string{"88403,5,Sulfate PM2.5 LC,%s,Micrograms/cubic meter (LC),2", "88403,6,Sulfate PM2.5 LC,%s,Micrograms/cubic meter (LC),4",
			"88126,5,Iron PM2.5 LC,%s,Nanograms/cubic meter (LC),1000", "88101,1,PM2.5 - Local Conditions,%s,Micrograms/cubic meter (LC),9", "68105,5,Average Ambient Temperature,%s,Degrees Centigrade,9"} {
			rows += "24,005,3001," + fmt.Sprintf(species, fmt.Sprint("2020-01-0", day)) + "\n"
		}
	}
	d := answer(t, rows, "compose -")
	modeltest.Same(t, "centre", d.column("centre", "share"), []float64{0.75, 0.25}, 1e-12)
	d.noted(t, "3 readings averaged")
}

func TestMappedSharesSumToOneInAnyOrderAndTreatmentsComeBack(t *testing.T) {
	rng, rows := rand.New(rand.NewPCG(1, 1)), "id,x_km,y_km,plot,a,b,c\n"
	for i := range 30 {
		x, y, a, b := 100*rng.Float64(), 100*rng.Float64(), 1+rng.IntN(20), 1+rng.IntN(20)
		rows += fmt.Sprintf("s%d,%g,%g,control,%d,%d,7\ns%[1]d,%g,%g,treated,%[6]d,%[5]d,7\n", i, x, y, a, b, 2*a)
	}
	for _, method := range []string{"average", "idw", "kriging"} {
		line := "compose - --share a --grid 6x6 --mask none --treatments plot --method " + method + " --parts "
		d, other := answer(t, rows, line+"a,b,c"), answer(t, rows, line+"c,a,b")
		a, b, c := d.column("grid", "share_a"), d.column("grid", "share_b"), d.column("grid", "share_c")
		modeltest.Same(t, method, other.column("grid", "share_a"), a, 1e-5)
		if i := len(a)/2 + 3; !(min(a[i], b[i], c[i]) > 0) || math.Abs(a[i]+b[i]+c[i]-1) > 1e-12 {
			t.Errorf("%s: shares %v, %v and %v", method, a[i], b[i], c[i])
		}
		modeltest.Same(t, "effect", d.column("effects", "share")[3:], []float64{0.5, 0.25, 0.25}, 1e-9)
	}
	d := answer(t, rows, "compose - --counts --spatial --treatments plot --draws 200")
	if low, high := d.column("effects", "low")[3], d.column("effects", "high")[3]; low < 1 || low > math.Cbrt(4) || high < math.Cbrt(4) {
		t.Errorf("the counts' effect is %v to %v", low, high)
	}
}

func TestSourcesTakesKnownProfilesAndSaysWhenItCannotTell(t *testing.T) {
	known := speciesFile(t, "known.csv", "source,fluoranthene,benzanthracene,chrysene,benzofluoranthene,pyrene\ntraffic,12,6,30,36,16\nsmoke,42,12,8,6,32\n")
	d := answer(t, "", "sources --sample simulated-smoke --draws 200 --profile-sd 0.05 --profiles "+known)
	if shares := d.column("sources", "share"); shares[1] < 0.5 || shares[1] > 0.7 || len(d.column("contributions", "amount")) != 100 {
		t.Errorf("shares %v", shares)
	}
	rng, amounts, errors := rand.New(rand.NewPCG(1, 1)), "a,b,c,d\n", "a,b,c,d\n"
	for range 30 {
		amounts, errors = amounts+fmt.Sprintf("%g,%g,%g,%g\n", 5+rng.Float64(), 5+rng.Float64(), 5+rng.Float64(), 5+rng.Float64()), errors+"1,1,1,1\n"
	}
	d = answer(t, "", "sources --draws 200 "+speciesFile(t, "x_con.txt", amounts)+" "+speciesFile(t, "x_unc.txt", errors))
	d.noted(t, "taken for the uncertainties")
	d.noted(t, "cannot tell the sources apart")
}

func TestFaultsOfCompositionsAreNamed(t *testing.T) {
	const good = "a,b,c\n1,2,3\n2,2,1\n3,1,1\n4,4,1\n"
	for _, c := range [][3]string{
		{good + "1,oops,3\n", "compose -", `line 6: "oops" in column b`},
		{good + "1.5,2,3\n", "compose - --counts", "is not a count"},
		{good, "compose - --parts a,z", `"z"`},
		{good, "compose - --spatial", "no coordinates"},
		{good, "compose - --ar", "name fewer --parts"},
		{good, "sources - --sources 3", "lower --sources"},
		{good, "sources - --uncertainty " + speciesFile(t, "u.csv", "a,b,c\n1,1,1\n"), "give both the same rows"},
		{good, "sources - --profiles " + speciesFile(t, "p.csv", "source,a,b\nsmoke,1,1\n"), `no column "c"`},
	} {
		if o := run(t, c[0], strings.Fields(c[1])...); o.status == 0 || !strings.Contains(o.errors, c[2]) {
			t.Errorf("%s: %+v", c[1], o)
		}
	}
}

func TestComposeTakesOnlySpeciesFromEPAsFiles(t *testing.T) {
	download := "Date,Site ID,POC,Daily Mean PM2.5 Concentration,Units,Daily AQI Value,Daily Obs Count,Percent Complete,AQS Parameter Code,AQS Parameter Description\n" +
		strings.Repeat("01/13/2023,360010005,1,4,ug/m3 LC,22,1,100,88101,PM2.5 - Local Conditions\n", 4)
	if o := run(t, download, "compose", "-"); o.status != 1 || !strings.Contains(o.errors, "two or more species") {
		t.Errorf("%+v", o)
	}
	rows := "State Code,County Code,Site Num,Parameter Code,Parameter Name,Year,Event Type,Arithmetic Mean\n"
	for site := range 10 {
		species := []string{"45201,Benzene,2020,No Events,1"}
		if site < 4 {
			species = []string{"88403,Sulfate,2020,Events Included,3", "88403,Sulfate,2020,Events Excluded,2", "88126,Iron,2020,No Events,1"}
		}
		for _, one := range species {
			rows += fmt.Sprintf("24,005,%04d,%s\n", site+1, one)
		}
	}
	for _, line := range []string{"compose -", "compose - --parts 88403,88126"} {
		modeltest.Same(t, line, answer(t, rows, line).column("centre", "share"), []float64{0.75, 0.25}, 1e-12)
	}
}

func TestSourcesTakesOneSiteOfALargeNetwork(t *testing.T) {
	rng, rows := rand.New(rand.NewPCG(1, 1)), "site,a,b,c\n"
	for i := range 2030 {
		rows += fmt.Sprintf("s%d,%g,%g,%g\n", min(i/20, 100), 1+rng.Float64(), 1+rng.Float64(), 1+rng.Float64())
	}
	d := answer(t, rows, "sources - --draws 20")
	if d.noted(t, "s100 has the most samples"); len(d.column("contributions", "share")) != 60 {
		t.Error("other sites took part")
	}
}
