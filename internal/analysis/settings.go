package analysis

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/model/outlier"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/source"
	"github.com/aqtui/aqtui/internal/station"
)

// Settings is the value of every parameter. Copies share their slices, so a slice is replaced, never changed.
type Settings struct {
	Files    []string
	Sample   string
	Fetch    bool
	Download Download
	Source   source.Options
	station.Selection

	Simulate   int
	Simulation Simulation
	Seed       Optional

	Method string
	// D0 and K are 0 until they are given or chosen.
	D0 float64
	K  int

	Covariance
	Binning
	Simulations int

	Judging
	Tail Tail

	Trending
	Decomposing
	Composing
	Designing
	Melding

	Time station.Period
	T0   Optional
	Step string

	D0List, T0List []float64
	Common         bool
	Trim           float64

	Radii     []float64
	By        []string
	Band      string
	Resamples int

	Against, Validation string
	Methods             []string
	Folds               int
	TwoDeep             bool

	Outlier outlier.Settings
	Top     int

	Grid        [2]int
	Mask, Layer string
	View        geo.Box

	At, Regions, Population string
	// Point is a place to predict at, as typed: latitude and longitude, or x and y.
	Point []float64
	Above Optional

	// Live is set in the workbench, whose tables keep the stations that are left out and follow d0.
	Live bool
	// Stdin lets the workbench read standard input again, from its start.
	Stdin func(use func(io.Reader) error) error
	// Pixels, if set, is the grid that fills a map's pane; SquareCells is what an ESRI grid needs.
	Pixels      [2]int
	SquareCells bool
}

// Defaults returns settings with every parameter at its default.
func Defaults() (s Settings) {
	for _, a := range All {
		for _, p := range a.AllParams() {
			if p.Default == "" {
				continue
			}
			if err := p.Set(&s, ""); err != nil {
				panic(err) // a default that does not parse is a fault of the declaration
			}
		}
	}
	return s
}

// Fields returns the files and the parameters that have a value.
func (s *Settings) Fields(params []*Param) (fields []report.Field) {
	if len(s.Files) > 0 {
		fields = append(fields, report.Field{Column: report.Texts("files", "", s.Files), List: true})
	}
	for _, p := range params {
		if f := p.Field(s); f.Len() > 0 {
			fields = append(fields, f)
		}
	}
	return fields
}

// CommandLine returns the shell command with these settings; with no name, that of the workbench.
func (s *Settings) CommandLine(name string, params []*Param) string {
	words := strings.Fields("aqtui " + name)
	for _, file := range s.Files {
		if file != "-" && (strings.HasPrefix(file, "-") || name == "" && !strings.ContainsAny(file, "./")) {
			file = "./" + file // else it would pass for a flag or a command
		}
		words = append(words, shellWord(file))
	}
	for _, p := range params {
		switch text := p.Text(s); {
		case text == "" || text == p.Default:
		case p.Arg == "":
			words = append(words, "--"+p.Name)
		default:
			words = append(words, "--"+p.Name, shellWord(text))
		}
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// shellWord quotes text so that a shell takes it as it is, and a terminal shows it as text.
func shellWord(text string) string {
	switch {
	case plainWord.MatchString(text):
		return text
	case utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	var quoted strings.Builder
	for _, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			fmt.Fprintf(&quoted, `\x%02x`, b)
		} else {
			quoted.WriteByte(b)
		}
	}
	return "$'" + quoted.String() + "'"
}
