package analysis

import (
	"slices"

	"github.com/aqtui/aqtui/internal/model/krige"
)

// Covariance is the settings of kriging. What is not given is fitted.
type Covariance struct {
	Model, Trend, Estimator          string
	Psill, Range, Nugget, Smoothness Optional
	Anisotropic                      bool
	Ratio, Angle, KnownMean          Optional
	Covariates                       []string
	CovariatesAt, ErrorMatrix        string
	Nmax, Draws                      int

	// heldShape means that the workbench, not the user, fixed the smoothness and the anisotropy that were open.
	heldShape struct{ smoothness, anisotropy bool }
}

// The names of krige's families, trends and criteria, in its order.
var (
	familyNames    = []string{"exponential", "gaussian", "spherical", "matern"}
	trendNames     = []string{"constant", "linear", "quadratic"}
	criterionNames = []string{"ml", "reml", "wls"}
)

const (
	kriging = "kriging"
	bayes   = "bayes"

	// Mixture and deformation are the covariances that change across the map.
	Mixture     = "mixture"
	deformation = "deformation"
)

var aVariance = bounds{low: 0, high: 1e100, words: "0 or more"}

// The parameters of kriging that the workbench has keys for.
var (
	ModelParam = &Param{Name: "model", Arg: "FAMILY", Choices: append(slices.Clone(familyNames), Mixture, deformation), Help: "the covariance (by default, chosen by AIC); the last two change across the map",
		binding: word(func(s *Settings) *string { return &s.Model })}
	TrendParam = &Param{Name: "trend", Arg: "DEGREE", Choices: trendNames, Help: "the mean, as a polynomial in the coordinates",
		binding: word(func(s *Settings) *string { return &s.Trend })}
	EstimatorParam = &Param{Name: "estimator", Arg: "HOW", Default: "ml", Choices: []string{"ml", "reml", "wls", bayes}, Help: "how the covariance is fitted",
		Labels:  map[string]string{"ml": "maximum likelihood", "reml": "restricted likelihood", "wls": "weighted least squares on the variogram", bayes: "averaged over the posterior"},
		binding: word(func(s *Settings) *string { return &s.Estimator })}
	RangeParam = &Param{Name: "range", Arg: "KM", Help: "hold the range, as gstat means it",
		binding: optional(func(s *Settings) *Optional { return &s.Range }, aDistance)}
	PsillParam = &Param{Name: "psill", Arg: "VARIANCE", Help: "hold the partial sill, on the transformed scale",
		binding: optional(func(s *Settings) *Optional { return &s.Psill }, aVariance)}
	NuggetParam = &Param{Name: "nugget", Arg: "VARIANCE", Help: "hold the nugget",
		binding: optional(func(s *Settings) *Optional { return &s.Nugget }, aVariance)}
)

var (
	covariatesParam = &Param{Name: "covariates", Arg: "COLUMN,...", List: true, Help: "columns that help: in kriging's mean (words become levels), in a trend's weather, or in the likeness of sites",
		binding: texts(func(s *Settings) *[]string { return &s.Covariates })}
	drawsParam = &Param{Name: "draws", Arg: "N", Help: "the draws of each of MCMC's four chains (by default 1,000; more for small networks, fewer for many samples)",
		binding: whole(func(s *Settings) *int { return &s.Draws }, 20, 100_000)}

	// fitParams settle a covariance, and KrigingParams add what prediction needs.
	fitParams = []*Param{
		ModelParam, EstimatorParam, PsillParam, RangeParam, NuggetParam,
		{Name: "smoothness", Arg: "NU", Help: "hold the Matérn's smoothness",
			binding: optional(func(s *Settings) *Optional { return &s.Smoothness }, between(krige.LeastSmoothness, krige.MostSmoothness))},
		{Name: "anisotropy", Help: "fit a range that depends on direction", binding: toggle(func(s *Settings) *bool { return &s.Anisotropic })},
		{Name: "ratio", Arg: "SHARE", Help: "hold the anisotropy: the shortest range over the longest",
			binding: optional(func(s *Settings) *Optional { return &s.Ratio }, between(0.001, 1))},
		{Name: "angle", Arg: "DEGREES", Help: "with --ratio, the direction of the longest range, clockwise from north",
			binding: optional(func(s *Settings) *Optional { return &s.Angle }, between(-360, 360))},
		TrendParam, covariatesParam,
		{Name: "mean", Arg: "Z", Help: "the known mean of simple kriging, on the transformed scale",
			binding: optional(func(s *Settings) *Optional { return &s.KnownMean }, anyNumber)},
		{Name: "error-matrix", Arg: "FILE", File: true, Help: "the covariances of the measurement errors of z, with station ids across and down",
			binding: word(func(s *Settings) *string { return &s.ErrorMatrix })},
		drawsParam,
	}
	KrigingParams = append(slices.Clone(fitParams),
		&Param{Name: "nmax", Arg: "N", Help: "krige from so many of the nearest stations (by default all, or 64 beyond 3,000 stations)",
			binding: whole(func(s *Settings) *int { return &s.Nmax }, 1, krige.MostExact)},
		&Param{Name: "covariates-at", Arg: "FILE", File: true, Help: "a table of places with the covariates; each estimate takes the nearest's (by default --at)",
			binding: word(func(s *Settings) *string { return &s.CovariatesAt })})
)

// check refuses settings that contradict each other.
func (c *Covariance) check() error {
	switch {
	case c.Smoothness.Given && c.Model != "" && c.Model != "matern" && c.Model != Mixture:
		return Usagef("--smoothness belongs to --model matern; the %s has none", c.Model)
	case c.Model == Mixture && (c.Psill.Given || c.Range.Given):
		return Usagef("a mixture has a psill and a range for each subregion; leave out --psill and --range")
	case (c.Model == Mixture || c.Model == deformation) && (c.Anisotropic || c.Ratio.Given || c.Estimator == "wls"):
		return Usagef("--model %s is fitted by likelihood, and has no anisotropy of its own; leave out --anisotropy, --ratio and --estimator wls", c.Model)
	case c.Angle.Given && !c.Ratio.Given:
		return Usagef("--angle needs --ratio; or give --anisotropy to fit both")
	case c.KnownMean.Given && (c.Covariates != nil || c.Trend != "" && c.Trend != "constant"):
		return Usagef("--mean is the whole mean of simple kriging; leave out it, or --trend and --covariates")
	case c.Psill == Optional{Given: true} && c.Nugget == Optional{Given: true}:
		return Usagef("--psill and --nugget are both 0, which leaves no variance; raise one")
	}
	return nil
}

// spec returns what to fit for one family and mean.
func (c *Covariance) spec(family krige.Family, mean krige.Mean) krige.Spec {
	spec := krige.Spec{
		Family: family, Mean: mean, Criterion: krige.Criterion(max(0, slices.Index(criterionNames, c.Estimator))),
		Psill: krige.Given(c.Psill), Range: krige.Given(c.Range), Nugget: krige.Given(c.Nugget),
		Anisotropic: c.Anisotropic, Ratio: krige.Given(c.Ratio), Angle: krige.Given(c.Angle),
	}
	if family == krige.Matern {
		spec.Smoothness = krige.Given(c.Smoothness)
	}
	return spec
}

// Held reports whether the psill, range or nugget is given.
func (c *Covariance) Held() bool { return c.Psill.Given || c.Range.Given || c.Nugget.Given }

// Release lets the psill, range and nugget be fitted, with whatever hold fixed beside them.
func (c *Covariance) Release() {
	c.Psill, c.Range, c.Nugget = Optional{}, Optional{}, Optional{}
	if c.heldShape.smoothness {
		c.Smoothness = Optional{}
	}
	if c.heldShape.anisotropy {
		c.Ratio, c.Angle = Optional{}, Optional{}
	}
	c.heldShape.smoothness, c.heldShape.anisotropy = false, false
}
