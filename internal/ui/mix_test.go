package ui

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/aqtui/aqtui/internal/analysis"
)

func TestTheMixScreens(t *testing.T) {
	open(t, 80, 24, nil).keys("9").shows("simulated-smoke")
	s := open(t, 160, 48, func(s *analysis.Settings) { s.Sample, s.Sweeps = "simulated-smoke", 50 })
	s.keys("9").shows("SIMULATED", "Three parts", "log scale", "Shares in time").keys("9", "V", "t", "e", "m", "p", "enter").shows("baseline")
	s.keys("9").shows("Profile of source 1").keys("down").shows("Share of source 2").keys("y").shows("aqtui sources", "--draw-source 2")
}

func TestMixNeedsNoCoordinates(t *testing.T) {
	path := filepath.Join(t.TempDir(), "species.csv")
	if err := os.WriteFile(path, []byte("iron,zinc,tin\n1,2,3\n2,2,1\n3,1,1\n4,4,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	s := open(t, 80, 24, func(s *analysis.Settings) { s.Sample, s.Files = "", []string{path} })
	s.keys("esc", "9").shows("4 samples", "zinc").keys("1").shows("no coordinates")
}
