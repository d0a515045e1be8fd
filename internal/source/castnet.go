package source

import (
	"slices"
	"strings"

	"github.com/aqtui/aqtui/internal/station"
)

// filterPack names the species of CASTNET's bulk table, whose prefixes stand for the filter: Teflon, nylon or Whatman.
var filterPack = map[string]string{
	"totalso2": "SO2", "tso4": "SO4", "tno3": "NO3", "tnh4": "NH4", "nhno3": "HNO3", "totalno3": "TNO3",
	"ca": "CA", "mg": "MG", "na": "NA", "k": "K", "cl": "CL",
}

// castnet is CASTNET's weekly filter-pack table, with a column a species, in µg/m³.
func (f *layout) castnet() bool {
	if !f.has(idRole) || f.find("dateon") < 0 || f.find("dateoff") < 0 {
		return false
	}
	web := slices.ContainsFunc(f.keys, func(key string) bool { return strings.HasSuffix(key, "conc") })
	for i, key := range f.keys {
		species, ok := strings.CutSuffix(key, "conc")
		if !web {
			species, ok = filterPack[key]
		}
		if ok {
			f.values = append(f.values, valueColumn{column: i, pollutant: station.NewPollutant("", strings.ToUpper(species)), unit: station.Micrograms})
		}
	}
	if len(f.values) == 0 {
		return false
	}
	f.shape, f.step, f.american, f.at[timeRole] = station.Dated, station.Week, true, f.find("dateon")
	return true
}
