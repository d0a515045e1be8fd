package analysis

import (
	"context"
	"slices"

	"github.com/aqtui/aqtui/internal/model/smooth"
	"github.com/aqtui/aqtui/internal/model/surface"
	"github.com/aqtui/aqtui/internal/model/validate"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/work"
)

// A Method is a way to estimate a surface.
type Method struct {
	Name, Title string
	// estimator settles what the settings leave open, writes that into them, and notes it.
	estimator func(ctx context.Context, study *Study, s *Settings, r *report.Report) (surface.Estimator, error)
}

// Methods lists the methods; the first is the default.
var Methods = []Method{
	{"average", "Moving average", movingAverage},
}

// The parameters of the methods.
var (
	MethodParam = &Param{Name: "method", Arg: "NAME", Default: "average", Help: "how the surface is estimated",
		Choices: report.Each(Methods, func(m Method) string { return m.Name }),
		Labels:  methodLabels(),
		binding: word(func(s *Settings) *string { return &s.Method })}
	D0Param = &Param{Name: "d0", Arg: "KM", Help: "the moving average's smoothing distance (by default, the choice of cross-validation)",
		binding: number(func(s *Settings) *float64 { return &s.D0 }, aDistance)}

	// methodParams are all but d0, which cv takes as a list.
	methodParams = []*Param{MethodParam}
)

func methodLabels() map[string]string {
	labels := map[string]string{}
	for _, m := range Methods {
		labels[m.Name] = m.Title
	}
	return labels
}

func withMethod(params ...*Param) []*Param { return slices.Concat(methodParams, params) }

func methodOf(s *Settings) Method {
	return Methods[slices.IndexFunc(Methods, func(m Method) bool { return m.Name == s.Method })]
}

// UsesD0 reports whether the method has a d0.
func (s *Settings) UsesD0() bool { return s.Method == "average" }

func movingAverage(ctx context.Context, study *Study, s *Settings, r *report.Report) (surface.Estimator, error) {
	if s.D0 == 0 {
		d0, chosen, err := study.chooseD0(ctx)
		if err != nil {
			return nil, err
		}
		if s.D0 = d0; !chosen {
			note(r, "too few stations to choose d0 by cross-validation, so it is %s; give another with --d0", km(d0))
		}
	}
	return smooth.Average{D0: s.D0}, nil
}

// fit returns the model of the chosen method.
func (study *Study) fit(ctx context.Context, s *Settings, r *report.Report) (surface.Model, error) {
	estimator, err := methodOf(s).estimator(ctx, study, s, r)
	if err != nil {
		return nil, err
	}
	if s.UsesD0() {
		r.Summary = append(r.Summary, report.Number("d0_km", "d0 (km)", s.D0))
	}
	return estimator.Fit(ctx, study.data)
}

// leaveOneOut estimates each station from the others.
func (study *Study) leaveOneOut(ctx context.Context, estimator surface.Estimator) (surface.Estimates, error) {
	const keep = 16 // the ladder, the other methods, and the last few places of the slider
	return study.heldOut.get(estimator, keep, func() (surface.Estimates, error) {
		work.Stage(ctx, "cross-validating")
		return validate.HeldOut(ctx, estimator, study.data, nil)
	})
}

// ladder returns the values of d0 that are tried by default.
func (study *Study) ladder() []float64 { return validate.Ladder(study.spacing()) }

// chooseD0 returns the choice of cross-validation, or the middle of the ladder if it has none.
func (study *Study) chooseD0(ctx context.Context) (d0 float64, chosen bool, err error) {
	ladder := study.ladder()
	losses := make([]validate.Loss, len(ladder))
	for i, d0 := range ladder {
		e, err := study.leaveOneOut(ctx, smooth.Average{D0: d0})
		if err != nil {
			return 0, false, err
		}
		losses[i] = validate.Scoring{}.Score(study.data.Z, study.data.Weight, e.Z)
	}
	if best := validate.Choose(losses, study.data.Len()); best >= 0 {
		return ladder[best], true, nil
	}
	return ladder[len(ladder)/2], false, nil
}

// estimateColumns returns z, the estimate in the pollutant's unit, and its standard error.
func (study *Study) estimateColumns(e surface.Estimates) []report.Column {
	if e.SE == nil {
		e.SE = surface.Blank(len(e.Z))
	}
	return []report.Column{
		report.Numbers("z", "z", e.Z).Precise(4).Yielding(3),
		report.Numbers("estimate", "estimate", report.Each(e.Z, study.Selection.Transform.Undo)).Precise(4),
		report.Numbers("se", "se", e.SE).Yielding(1),
	}
}

func densityColumn(e surface.Estimates) report.Column {
	if e.Density == nil {
		e.Density = surface.Blank(len(e.Z))
	}
	return report.Numbers("density", "density", e.Density).Yielding(2)
}
