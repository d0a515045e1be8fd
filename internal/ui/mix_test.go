package ui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aqtui/aqtui/internal/analysis"
)

func TestTheMixScreens(t *testing.T) {
	open(t, 80, 24, nil).keys("9").shows("simulated-smoke", "Press o")
	s := open(t, 160, 48, func(s *analysis.Settings) { s.Sample, s.Draws = "simulated-smoke", 50 })
	s.shows("SIMULATED", "Three parts", "log scale", "Shares in time").keys("9").shows("factor", "temperature").keys("V", "time", "enter").shows("time  ")
	s.keys("9").shows("Profile of source 1").keys("down").shows("Share of source 2").keys("y").shows("aqtui sources", "--draw-source 2")
	s.keys("esc", "right").shows("source 3")
}

func TestMixNeedsNoCoordinates(t *testing.T) {
	path := filepath.Join(t.TempDir(), "species.csv")
	if err := os.WriteFile(path, []byte("iron,zinc,tin\n1,2,3\n2,2,1\n3,1,1\n4,4,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	s := open(t, 80, 24, func(s *analysis.Settings) { s.Sample, s.Files = "", []string{path} })
	s.shows("a table of species").keys("enter").shows("4 samples", "zinc").keys("1").shows("no coordinates")
	open(t, 80, 24, nil).keys("o", path, "enter", "enter").shows("4 samples", "zinc")
	open(t, 80, 24, nil).keys("9", "o", path, "enter").shows("4 samples", "zinc")
}

func TestMixReadsPipedInput(t *testing.T) {
	s := open(t, 80, 24, nil)
	s.input.from = strings.NewReader("iron,zinc,tin\n1,2,3\n2,2,1\n3,1,1\n4,4,1\n")
	s.openInput([]string{"-"}, "")
	s.keys("9").shows("4 samples", "zinc")
}
