// Package noquery keeps bubbletea's init from asking the terminal for its background colour, which stalls every
// command for five seconds on a terminal that does not answer.
//
// Go initialises the packages that are ready in order of import path. This one needs only lipgloss, and its path
// sorts before bubbletea's, so it runs first.
package noquery

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }
