package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/aqtui/aqtui/internal/model/localvar"
	"github.com/aqtui/aqtui/internal/model/smooth"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/work"
)

// LV is local variability against radius.
var LV = &Analysis{
	Name:    "lv",
	Summary: "Over what distance is the air alike?",
	Help: `Local variability is the variance among stations that lie within a radius of each other. Its least value, once
enough stations have neighbours, marks the radius within which the air is most alike, and suggests a d0.`,
	Examples: []string{"--sample midwest-ozone", "--sample german-pm10 --radii 25,50,100,200,400 --format csv"},
	Params: []*Param{
		{Name: "radii", Arg: "KM,...", List: true, Help: "the radii (by default 100, from the closest pair to the farthest)",
			binding: numbers(func(s *Settings) *[]float64 { return &s.Radii }, bounds{0, 1e12, "a distance in km, 0 or more"})},
		{Name: "d0", Arg: "KM", Help: "mark the window of this d0 on the curve", binding: D0Param.binding},
	},
	Least: 2,
	Run:   runLV,
}

const defaultRadii = 100

// curve returns the local variability at the radii, or at the default ones, and what it says.
func (study *Study) curve(ctx context.Context, radii []float64) ([]localvar.Point, localvar.Reading, error) {
	curve, err := study.curves.get(fmt.Sprint(radii), 2, func() ([]localvar.Point, error) {
		work.Stage(ctx, "local variability")
		if radii == nil {
			radii = localvar.LogSpaced(max(study.spacing()[0], 1e-9), study.diameter(), defaultRadii)
		}
		return localvar.Curve(ctx, study.data, radii)
	})
	return curve, localvar.Read(curve, study.data.Len(), localvar.Variance(study.data.Z)), err
}

func runLV(ctx context.Context, study *Study, s *Settings, r *report.Report) error {
	curve, reading, err := study.curve(ctx, s.Radii)
	if err != nil {
		return err
	}
	r.Summary = append(r.Summary,
		report.Number("best_radius_km", "best radius (km)", reading.Best.Radius),
		report.Number("d0_km", "LV choice of d0 (km)", reading.D0()),
		report.Number("trough_end_km", "end of the trough (km)", reading.TroughEnd),
		report.Number("trough_d0_km", "d0 at its end (km)", reading.TroughEnd/smooth.Window),
		report.Number("degenerate_below_km", "degenerate below (km)", reading.Sound),
		report.Number("least_lv", "least LV", reading.Best.LV),
		report.Number("variance", "sample variance", reading.Variance))
	verdict := study.verdict(reading)
	if !reading.HasTrough() {
		note(r, "%s", verdict)
	}
	table := curveTable(curve)
	table.Bulk = s.Radii == nil
	r.Tables = []*report.Table{table}
	lv, df := curveCharts(curve, reading, study.data.Len())
	r.Charts, lv.Caption = []*report.Chart{lv, df}, verdict

	if s.Live && s.UsesD0() {
		if _, err := movingAverage(ctx, study, s, r); err != nil {
			return err
		}
	}
	if s.D0 == 0 || !s.UsesD0() {
		return nil
	}
	window, err := localvar.Curve(ctx, study.data, []float64{smooth.Window * s.D0})
	if err != nil {
		return err
	}
	at := window[0]
	for _, chart := range r.Charts {
		chart.Marks = append(chart.Marks, report.Cursor(at.Radius, "4 d0"))
		chart.Caption = fmt.Sprintf("at 4 d0 = %s: LV %s, df %s\n%s", km(at.Radius), report.Short(at.LV, 3), report.Short(at.DF, 3), chart.Caption)
	}
	return nil
}

// verdict says in a line what the curve shows.
func (study *Study) verdict(reading localvar.Reading) string {
	switch {
	case study.constant():
		return "no trough: all stations have the same value"
	case math.IsNaN(reading.Sound):
		return fmt.Sprintf("no trough: df stays below %s, so the whole curve is degenerate", report.Short(localvar.LeastDF(study.data.Len()), 3))
	case !reading.HasTrough():
		return "no trough: near stations are no more alike than far ones"
	}
	return fmt.Sprintf("least at %s, trough to %s", km(reading.Best.Radius), km(reading.TroughEnd))
}

func curveTable(curve []localvar.Point) *report.Table {
	return &report.Table{Name: "curve", Title: "Curve", Columns: []report.Column{
		report.Numbers("radius_km", "radius km", report.Each(curve, func(p localvar.Point) float64 { return p.Radius })).Round(),
		report.Numbers("lv", "LV", report.Each(curve, func(p localvar.Point) float64 { return p.LV })).Precise(4),
		report.Numbers("df", "df", report.Each(curve, func(p localvar.Point) float64 { return p.DF })).Precise(4),
	}}
}

// curveSeries returns LV and df against the positive radii, in order.
func curveSeries(curve []localvar.Point) (lv, df report.Series) {
	for _, p := range slices.SortedFunc(slices.Values(curve), localvar.ByRadius) {
		if p.Radius > 0 {
			lv.X, lv.Y, df.Y = append(lv.X, p.Radius), append(lv.Y, p.LV), append(df.Y, p.DF)
		}
	}
	df.X = lv.X
	return lv, df
}

var radiusAxis = report.Axis{Label: "radius", Unit: "km", Log: true}

func curveCharts(curve []localvar.Point, reading localvar.Reading, stations int) (lv, df *report.Chart) {
	lvSeries, dfSeries := curveSeries(curve)
	lv = &report.Chart{Name: "lv", Title: "Local variability", X: radiusAxis, Y: report.Axis{Label: "local variability"}, Series: []report.Series{lvSeries}}
	df = &report.Chart{Name: "df", Title: "Degrees of freedom", X: radiusAxis, Y: report.Axis{Label: "df"}, Series: []report.Series{dfSeries},
		Caption: "degenerate while df < " + report.Short(localvar.LeastDF(stations), 3)}
	if len(lvSeries.X) == 0 {
		return lv, df
	}
	first, sound := lvSeries.X[0], reading.Sound
	if math.IsNaN(sound) {
		sound = slices.Max(lvSeries.X)
	} else {
		// A spike among the first few pairs must not flatten the part that matters.
		low, high, _ := lv.Y.Range(lvSeries.Y[max(0, slices.Index(lvSeries.X, sound)):])
		least, most, _ := lv.Y.Range(lvSeries.Y)
		lv.Y.Fixed, lv.Y.Include = true, []float64{max(least, low-(high-low)/3), min(most, high+(high-low)/3)}
	}
	if sound > first {
		lv.Zones = append(lv.Zones, report.Zone{From: first, To: sound, Label: "degenerate", Doubtful: true})
	}
	if df.Zones = lv.Zones; reading.HasTrough() {
		lv.Zones = append(slices.Clip(lv.Zones), report.Zone{From: max(first, reading.TroughStart), To: reading.TroughEnd, Label: "trough"})
		lv.Marks = []report.Mark{{X: reading.Best.Radius, Y: reading.Best.LV, Label: "best radius"}}
	}
	return lv, df
}
