package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/model/localvar"
	"github.com/aqtui/aqtui/internal/model/smooth"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/model/validate"
	"github.com/aqtui/aqtui/internal/report"
)

// CV is leave-one-out cross-validation.
var CV = &Analysis{
	Name:    "cv",
	Summary: "Which d0 predicts best?",
	Help: `Estimates each station from the others, and scores the errors with Johnson's four losses, plain and weighted by
percent active. The choice is the least WLF among the d0 that estimate at least 90% of the stations. A small d0
is scored only on stations with close neighbours, which flatters it: watch n, or use --common.`,
	Examples: []string{"--sample midwest-ozone", "--sample midwest-ozone --d0 10,20,50 --common --trim 0.05 --format json"},
	Params: withMethod(
		&Param{Name: "d0", Arg: "KM,...", List: true, Help: "the values to try (by default 1,2,5,10,20,50, scaled to the network)",
			binding: numbers(func(s *Settings) *[]float64 { return &s.D0List }, aDistance)},
		CommonParam, trimParam),
	Follows: []*Param{D0Param},
	Least:   2,
	Run:     runCV,
}

// The parameters of scoring.
var (
	CommonParam = &Param{Name: "common", Help: "score only the stations that every d0 estimates",
		binding: toggle(func(s *Settings) *bool { return &s.Common })}
	trimParam = &Param{Name: "trim", Arg: "SHARE", Help: "drop this share of the residuals from each end, such as 0.05",
		binding: number(func(s *Settings) *float64 { return &s.Trim }, between(0, 0.49))}
)

// fewestCommon is how many stations a default d0 must estimate to take part under --common.
const fewestCommon = 3

func runCV(ctx context.Context, study *Study, s *Settings, r *report.Report) error {
	d0s, estimates, err := study.candidates(ctx, s, r)
	if err != nil {
		return err
	}
	scoring := validate.Scoring{Trim: s.Trim}
	if s.Common {
		if scoring.Only = validate.Common(estimates); !slices.Contains(scoring.Only, true) {
			note(r, "no station is estimated by every d0, so --common has nothing to score; leave out the smallest d0")
		}
	}
	losses := report.Each(estimates, func(e []float64) validate.Loss { return scoring.Score(study.data.Z, study.data.Weight, e) })
	table := &report.Table{Name: "losses", Title: "Cross-validation", Columns: slices.Concat(
		[]report.Column{report.Numbers("d0_km", "d0", d0s).Round().Precise(3)}, lossColumns(losses))}
	r.Tables = []*report.Table{table}
	study.noteWeakLosses(r)
	if !s.UsesD0() {
		table.Columns[0].Label = ""
		table.Caption = fmt.Sprintf("%s estimates %d of %d stations", methodOf(s).Title, losses[0].Estimated, study.data.Len())
		return nil
	}

	if s.Live { // the row that follows the slider does not move the choice
		table.Current = report.Each(d0s, func(d0 float64) bool { return d0 == s.D0 })
		if live := slices.Index(d0s, s.D0); !slices.Contains(study.ladder(), s.D0) {
			losses[live].Estimated = 0
		}
	}
	choice := math.NaN()
	table.Caption = fmt.Sprintf("no choice: no d0 estimates %.0f%% of the stations", 100*validate.Coverage)
	if best := validate.Choose(losses, study.data.Len()); best >= 0 {
		choice = d0s[best]
		table.Caption = fmt.Sprintf("CV choice %s: least WLF with n > %.0f", km(choice), math.Ceil(validate.Coverage*float64(study.data.Len())-1e-9)-1)
		if s.Common || s.Trim > 0 {
			table.Caption = fmt.Sprintf("CV choice %s: least WLF of those that estimate %.0f%%", km(choice), 100*validate.Coverage)
		}
	}
	r.Summary = append(r.Summary, report.Number("d0_km", "CV choice of d0 (km)", choice))
	return nil
}

// candidates returns the rows of the table: each d0, or NaN for a method without one, and its estimates.
func (study *Study) candidates(ctx context.Context, s *Settings, r *report.Report) (d0s []float64, estimates [][]float64, err error) {
	var live surface.Estimator
	if s.Live || !s.UsesD0() {
		if live, err = methodOf(s).estimator(ctx, study, s, r); err != nil {
			return nil, nil, err
		}
	}
	if !s.UsesD0() {
		e, err := study.leaveOneOut(ctx, live)
		s.D0List = nil
		return []float64{math.NaN()}, [][]float64{e.Z}, err
	}
	tried, given := s.D0List, s.D0List != nil
	if !given {
		tried = study.ladder()
	}
	if s.Live {
		tried = slices.Compact(slices.Sorted(slices.Values(append(tried, s.D0))))
	}
	for i, d0 := range tried {
		e, err := study.leaveOneOut(ctx, smooth.Average{D0: d0})
		if err != nil {
			return nil, nil, err
		}
		if s.Common && !given && d0 != s.D0 && surface.Defined(e.Z) < fewestCommon && i+1 < len(tried) {
			note(r, "d0 = %s estimates under %d stations, so it takes no part in --common", km(d0), fewestCommon)
			continue
		}
		d0s, estimates = append(d0s, d0), append(estimates, e.Z)
	}
	s.D0List = d0s
	return d0s, estimates, nil
}

// PlainLosses and WeightedLosses name the columns of the two kinds.
var (
	PlainLosses    = []string{"lf", "rse", "mae", "mpe"}
	WeightedLosses = []string{"wlf", "wrse", "wmae", "wmpe"}
)

func lossColumns(losses []validate.Loss) []report.Column {
	columns := []report.Column{report.Counts("n", "n", report.Each(losses, func(l validate.Loss) int { return l.N }))}
	for k, name := range slices.Concat(PlainLosses, WeightedLosses) {
		values := report.Each(losses, func(l validate.Loss) float64 {
			m := [...]validate.Measures{l.Plain, l.Weighted}[k/4]
			return [...]float64{m.LF, m.RSE, m.MAE, m.MPE}[k%4]
		})
		columns = append(columns, report.Numbers(name, strings.ToUpper(name), values).StarLeast())
	}
	return append(columns,
		report.Numbers("bias", "bias", report.Each(losses, func(l validate.Loss) float64 { return l.Bias })).Precise(2).Yielding(1),
		report.Counts("estimated", "", report.Each(losses, func(l validate.Loss) int { return l.Estimated })))
}

// noteWeakLosses says which losses mean little on these data.
func (study *Study) noteWeakLosses(r *report.Report) {
	z := study.data.Z
	switch spread := math.Sqrt(localvar.Variance(z)); {
	case study.constant():
		note(r, "all stations have the same value, so RSE and WRSE are undefined")
	case slices.Min(z) < spread/2 && slices.Max(z) > -spread/2:
		note(r, "z comes near 0, so the percentages (MAE and MPE) mean little; go by LF and RSE")
	}
}
