package geo

import (
	"strings"
	"sync"
)

// A State is a US state or territory.
type State struct{ FIPS, Code, Name string }

// States lists them in FIPS order.
var States = []State{
	{"01", "AL", "Alabama"}, {"02", "AK", "Alaska"}, {"04", "AZ", "Arizona"},
	{"05", "AR", "Arkansas"}, {"06", "CA", "California"}, {"08", "CO", "Colorado"},
	{"09", "CT", "Connecticut"}, {"10", "DE", "Delaware"}, {"11", "DC", "District of Columbia"},
	{"12", "FL", "Florida"}, {"13", "GA", "Georgia"}, {"15", "HI", "Hawaii"},
	{"16", "ID", "Idaho"}, {"17", "IL", "Illinois"}, {"18", "IN", "Indiana"},
	{"19", "IA", "Iowa"}, {"20", "KS", "Kansas"}, {"21", "KY", "Kentucky"},
	{"22", "LA", "Louisiana"}, {"23", "ME", "Maine"}, {"24", "MD", "Maryland"},
	{"25", "MA", "Massachusetts"}, {"26", "MI", "Michigan"}, {"27", "MN", "Minnesota"},
	{"28", "MS", "Mississippi"}, {"29", "MO", "Missouri"}, {"30", "MT", "Montana"},
	{"31", "NE", "Nebraska"}, {"32", "NV", "Nevada"}, {"33", "NH", "New Hampshire"},
	{"34", "NJ", "New Jersey"}, {"35", "NM", "New Mexico"}, {"36", "NY", "New York"},
	{"37", "NC", "North Carolina"}, {"38", "ND", "North Dakota"}, {"39", "OH", "Ohio"},
	{"40", "OK", "Oklahoma"}, {"41", "OR", "Oregon"}, {"42", "PA", "Pennsylvania"},
	{"44", "RI", "Rhode Island"}, {"45", "SC", "South Carolina"}, {"46", "SD", "South Dakota"},
	{"47", "TN", "Tennessee"}, {"48", "TX", "Texas"}, {"49", "UT", "Utah"},
	{"50", "VT", "Vermont"}, {"51", "VA", "Virginia"}, {"53", "WA", "Washington"},
	{"54", "WV", "West Virginia"}, {"55", "WI", "Wisconsin"}, {"56", "WY", "Wyoming"},
	{"60", "AS", "American Samoa"}, {"66", "GU", "Guam"}, {"69", "MP", "Northern Mariana Islands"},
	{"72", "PR", "Puerto Rico"}, {"78", "VI", "Virgin Islands"},
}

var statesByKey = sync.OnceValue(func() map[string]State {
	keys := map[string]State{}
	for _, s := range States {
		for _, key := range []string{s.FIPS, strings.TrimPrefix(s.FIPS, "0"), s.Code, s.Name} {
			keys[stateKey(key)] = s
		}
	}
	for alias, code := range map[string]string{
		"Commonwealth of the Northern Mariana Islands": "mp", "United States Virgin Islands": "vi", "Washington DC": "dc",
	} {
		keys[stateKey(alias)] = keys[code]
	}
	return keys
})

var stateSpelling = strings.NewReplacer(" ", "", "-", "", "_", "", ".", "")

func stateKey(text string) string { return stateSpelling.Replace(strings.ToLower(text)) }

// FindState looks a state up by postal code, name or FIPS number, in any case.
func FindState(text string) (State, bool) {
	s, ok := statesByKey()[stateKey(text)]
	return s, ok
}

// StateCode returns the form in which a station's state is kept: the postal code of a US state, the name
// for EPA's two foreign codes, and otherwise the text itself.
func StateCode(text string) string {
	if s, ok := FindState(text); ok {
		return s.Code
	}
	switch stateKey(text) {
	case "cc":
		return "Canada"
	case "80", "countryofmexico":
		return "Mexico"
	}
	return text
}

// StateName spells out a postal code, and returns any other text as it is.
func StateName(code string) string {
	if s, ok := FindState(code); ok {
		return s.Name
	}
	return code
}
