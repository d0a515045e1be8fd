// Package draw turns the parts of a report into terminal cells, for the workbench and for text output alike.
package draw

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/aqtui/aqtui/internal/report"
)

// A Depth is how much styling a terminal gets.
type Depth uint8

// The depths.
const (
	Bare       Depth = iota // no escape codes at all
	NoColour                // bold, faint and reverse
	Colours256              // the xterm palette
	TrueColour
)

// A Theme is what a terminal can show.
type Theme struct {
	Depth Depth
	ASCII bool
}

// Detect reads a terminal's abilities from the environment. It never asks the terminal, which may not answer.
func Detect(getenv func(string) string) Theme {
	term, colour := getenv("TERM"), getenv("COLORTERM")
	windows := getenv("WT_SESSION") != "" || term == "" && getenv("OS") == "Windows_NT"
	locale := strings.ToLower(cmp.Or(getenv("LC_ALL"), getenv("LC_CTYPE"), getenv("LANG")))
	theme := Theme{NoColour, !windows && !strings.Contains(strings.ReplaceAll(locale, "-", ""), "utf8")}
	switch {
	case term == "dumb":
		theme.Depth = Bare
	case getenv("NO_COLOR") != "" || term == "screen":
	case colour == "truecolor" || colour == "24bit" || windows || strings.HasSuffix(term, "-direct"):
		theme.Depth = TrueColour
	case strings.Contains(term, "256") || strings.HasPrefix(term, "xterm") || term == "alacritty" || term == "foot" || term == "wezterm":
		theme.Depth = Colours256
	}
	return theme
}

func (t Theme) coloured() bool { return t.Depth >= Colours256 }

// A Colour is one of the palette's. All are mid-tones or come with their own background, so that they read
// on light and on dark terminals.
type Colour uint8

// The palette.
const (
	Default Colour = iota
	Accent
	Warm
	Good
	Bad
	Violet
	Grey
	ink
	chalk
	fog
	firstLevel
	firstDiverging = firstLevel + report.MaxClasses
	colours        = firstDiverging + report.MaxClasses
)

var xterm = [colours]int{
	Accent: 32, Warm: 166, Good: 35, Bad: 167, Violet: 134, Grey: 244, ink: 16, chalk: 231, fog: 247,
	firstLevel: 54, 61, 31, 36, 77, 149, 226,
	firstDiverging: 25, 74, 152, 254, 223, 209, 124,
}

// seriesColours tell the series of a chart apart.
var seriesColours = []Colour{Accent, Warm, Good, Violet, Bad, Grey}

// codes holds each colour's parameters after 38 or 48, for 256 colours and for true colour.
var codes = func() (codes [2][colours]string) {
	for c, n := range xterm {
		codes[0][c] = ";5;" + strconv.Itoa(n)
	}
	codes[1] = codes[0]
	for i, c := range append(report.LevelColours[:], report.DivergingColours[:]...) {
		codes[1][int(firstLevel)+i] = fmt.Sprintf(";2;%d;%d;%d", c[0], c[1], c[2])
	}
	return codes
}()

// shortInks are the codes of the two colours between which a map changes most often.
var shortInks = [colours]string{ink: "30", chalk: "97"}

// A Style is how a cell looks.
type Style struct {
	Fg, Bg               Colour
	Bold, Faint, Reverse bool
}

// The styles that all screens share.
var (
	Plain    = Style{}
	Strong   = Style{Bold: true}
	Quiet    = Style{Faint: true}
	Key      = Style{Fg: Accent, Bold: true}
	Live     = Style{Fg: Warm, Bold: true}
	Best     = Style{Fg: Good, Bold: true}
	Alarm    = Style{Fg: Bad, Bold: true}
	Selected = Style{Reverse: true}
)

// change appends the shortest escape code that turns one style into another.
func (t Theme) change(out []byte, from, to Style) []byte {
	out = append(out, "\x1b["...)
	start := len(out)
	add := func(parts ...string) {
		if len(out) > start {
			out = append(out, ';')
		}
		for _, part := range parts {
			out = append(out, part...)
		}
	}
	if to == Plain || from.Bold && !to.Bold || from.Faint && !to.Faint || from.Reverse && !to.Reverse {
		add("0")
		from = Plain
	}
	for _, attribute := range [...]struct {
		was, is bool
		code    string
	}{{from.Bold, to.Bold, "1"}, {from.Faint, to.Faint, "2"}, {from.Reverse, to.Reverse, "7"}} {
		if attribute.is && !attribute.was {
			add(attribute.code)
		}
	}
	for _, side := range [...]struct {
		was, is    Colour
		set, reset string
	}{{from.Fg, to.Fg, "38", "39"}, {from.Bg, to.Bg, "48", "49"}} {
		if side.is == Default && side.was != Default {
			add(side.reset)
		} else if short := shortInks[side.is]; side.is != side.was && side.set == "38" && short != "" {
			add(short)
		} else if side.is != side.was {
			add(side.set, codes[t.Depth-Colours256][side.is])
		}
	}
	return append(out, 'm')
}
