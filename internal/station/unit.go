package station

import (
	"math"
	"strings"
)

// A Unit is a unit of measure: one of those below, a file's own words, or "" if the file does not say.
type Unit string

// The units that can be converted.
const (
	PPM        Unit = "ppm"
	PPB        Unit = "ppb"
	Milligrams Unit = "mg/m³"
	Micrograms Unit = "µg/m³"
	Nanograms  Unit = "ng/m³"
)

var unitSpellings = map[string]Unit{
	"ppm": PPM, "ppmv": PPM, "partspermillion": PPM, "ppb": PPB, "ppbv": PPB, "partsperbillion": PPB,
	"ugm3": Micrograms, "microgramscubicmeter": Micrograms, "microgramspercubicmeter": Micrograms, "microgm3": Micrograms,
	"mgm3": Milligrams, "milligramscubicmeter": Milligrams, "ngm3": Nanograms, "nanogramscubicmeter": Nanograms,
	"partsperbillioncarbon": "ppbC", "ppbc": "ppbC", "degreesfahrenheit": "°F", "degreescentigrade": "°C",
}

var unitLetters = strings.NewReplacer("Â", "", "µ", "u", "μ", "u", "Μ", "u", "³", "3", "metre", "meter")

// ParseUnit reads a unit, and reports whether it is a familiar one. Local and standard conditions count as one.
func ParseUnit(text string) (Unit, bool) {
	key := Fold(unitLetters.Replace(text))
	for _, conditions := range []string{"", "lc", "25c", "sc", "stp", "0c"} {
		if unit, ok := unitSpellings[strings.TrimSuffix(key, conditions)]; ok {
			return unit, true
		}
	}
	return Unit(strings.TrimSpace(text)), false
}

// molarVolume is that of an ideal gas at 25 °C and 1 atm, in L/mol.
const molarVolume = 24.465

var (
	inPPB        = map[Unit]float64{PPM: 1e3, PPB: 1}
	inMicrograms = map[Unit]float64{Milligrams: 1e3, Micrograms: 1, Nanograms: 1e-3}
)

// Factor returns what a value in u is multiplied by to be in to, or false if there is no such number.
func (u Unit) Factor(to Unit, p Pollutant) (float64, bool) {
	if strings.EqualFold(string(u), string(to)) {
		return 1, true
	}
	microgramsPerPPB := 0.0
	if i := findKnown(p.Key); i >= 0 {
		microgramsPerPPB = knownPollutants[i].molarMass / molarVolume
	}
	if inPPB[u] > 0 && inPPB[to] > 0 {
		return inPPB[u] / inPPB[to], true
	}
	size := func(u Unit) float64 { return inMicrograms[u] + inPPB[u]*microgramsPerPPB }
	return size(u) / size(to), size(u) > 0 && size(to) > 0
}

// convert multiplies, and undoes the rounding that would make 0.057 ppm anything but 57 ppb.
func convert(value, factor float64) float64 {
	if factor == 1 {
		return value
	}
	product := value * factor
	if tidy := math.Round(product*1e6) / 1e6; math.Abs(tidy-product) <= 1e-15*math.Abs(product) {
		return tidy
	}
	return product
}
