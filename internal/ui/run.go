// Package ui is the workbench. It holds no statistics: a pane shows a part of some analysis's report, and a key
// changes a setting.
package ui

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/draw"
	_ "github.com/aqtui/aqtui/internal/ui/noquery" // before bubbletea's init
)

// Options are what the workbench starts with.
type Options struct {
	Settings analysis.Settings
	Theme    draw.Theme
	Version  string
	// Input is standard input, if the files name it.
	Input io.Reader
}

// Params returns the parameters of all that the screens show, once each.
func Params() []*analysis.Param {
	params := []*analysis.Param{analysis.D0Param}
	for _, s := range newScreens() {
		for _, p := range s.panes {
			params = slices.Concat(params, p.about().source.Params)
		}
	}
	seen := map[string]bool{"point": true, "by": true} // the cursor and the Curves page stand in for these
	return slices.DeleteFunc(append(params, analysis.DataParams...), func(p *analysis.Param) bool {
		defer func() { seen[p.Name] = true }()
		return seen[p.Name]
	})
}

// Run shows the workbench on a terminal until the user quits or ctx ends, and then restores the terminal.
func Run(ctx context.Context, screen *os.File, options Options) error {
	m := newModel(ctx, options)
	defer m.close()
	m.clipboard = func(text string) { _, _ = screen.WriteString(ansi.SetSystemClipboard(text)) } // it is shown too

	const framesASecond = 120 // bubbletea's most; a frame waits for its next tick
	program := tea.NewProgram(m, tea.WithOutput(screen), tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithFPS(framesASecond), tea.WithoutSignalHandler())
	defer context.AfterFunc(ctx, program.Quit)()
	if _, err := program.Run(); err != nil {
		return fmt.Errorf("the workbench cannot use the terminal: %w", err)
	}
	return ctx.Err()
}
