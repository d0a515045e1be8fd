package standard

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/krige"
)

// Test is the chance of so few exceedances or fewer at a site that only just violates, with so many expected.
// At the number that the rule allows, it is the rule's true α.
func Test(seen int, expected float64) float64 {
	return distuv.Poisson{Lambda: expected}.CDF(float64(seen))
}

// Roots is the normal law of the square roots of a site's days.
type Roots struct{ Mean, SD float64 }

// Chance is that of a day over a level.
func (r Roots) Chance(level float64) float64 {
	return distuv.UnitNormal.CDF((r.Mean - math.Sqrt(level)) / r.SD)
}

// Needed is the mean root at which a day is over the level with a chance.
func (r Roots) Needed(level, chance float64) float64 {
	return math.Sqrt(level) + r.SD*distuv.UnitNormal.Quantile(chance)
}

// NetworkBias is how far, in standard deviations, a station reads high after it was kept for having beaten another.
// own is its correlation with its day before, between that of the two, and lead the difference of their means.
func NetworkBias(own, between, lead float64) float64 {
	t := max(lead/math.Sqrt(2-2*between), -30)
	return own * math.Sqrt((1-between)/2) * distuv.UnitNormal.Prob(t) / distuv.UnitNormal.CDF(t)
}

// Surroundings is the true field of roots around a monitor, with a Gaussian covariance. Its nugget is measurement error.
type Surroundings struct {
	Mean, Psill, Range, Nugget float64
}

// Disk returns places on rings around the monitor, out to a radius.
func Disk(radius float64) []geo.Point {
	const rings = 6
	points := []geo.Point{{}}
	for ring := 1; ring <= rings; ring++ {
		for k := range 8 * ring {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(8*ring))
			points = append(points, geo.Point{X: radius * cos * float64(ring) / rings, Y: radius * sin * float64(ring) / rings})
		}
	}
	return points
}

// Critical draws the field at some places, the first of which is the monitor's and does not count. Given the reading, each draw
// rises with it; so it returns, in ascending order, each draw's least reading at which the field passes a level somewhere.
func (s Surroundings) Critical(ctx context.Context, places []geo.Point, level float64, draws int, seed uint64) ([]float64, error) {
	set := geo.NewSet(geo.Plane, places)
	sample, err := krige.NewSampler(ctx, krige.Covariance{Family: krige.Gaussian, Psill: s.Psill, Range: s.Range}, krige.NewInputs(set), set)
	if err != nil {
		return nil, err
	}
	rng, critical := rand.New(rand.NewPCG(seed, 0)), make([]float64, draws)
	for d := range critical {
		field := sample(rng)
		read, least := field[0]+math.Sqrt(s.Nugget)*rng.NormFloat64(), math.Inf(1)
		for i, p := range places[1:] {
			least = min(least, read+(level-s.Mean-field[i+1])/s.weight(math.Hypot(p.X, p.Y)))
		}
		critical[d] = s.Mean + least
	}
	slices.Sort(critical)
	return critical, nil
}

func (s Surroundings) weight(distance float64) float64 {
	return s.Psill * math.Exp(-min(distance*distance/(s.Range*s.Range), 600)) / (s.Psill + s.Nugget)
}

// Rice bounds the chance that the field passes a level on the circle of a radius, given a reading: the chance that it
// starts above, plus the expected upcrossings.
func (s Surroundings) Rice(radius, reading, level float64) float64 {
	w := s.weight(radius)
	sd := math.Sqrt(s.Psill - w*w*(s.Psill+s.Nugget))
	u := (level - s.Mean - w*(reading-s.Mean)) / sd
	return min(1, distuv.UnitNormal.CDF(-u)+radius*math.Sqrt(2*s.Psill)/(s.Range*sd)*math.Exp(-u*u/2))
}
