package draw

import (
	"fmt"
	"strings"
)

// Progress writes the name of a stage and, unless done is negative, a bar. It returns the column after them.
func Progress(c Canvas, stage string, done float64) int {
	const cells = 12
	if done < 0 {
		return c.Text(0, 0, stage+"…", Live)
	}
	full := int(done * cells)
	x := c.Text(c.Text(0, 0, stage, Live)+1, 0, strings.Repeat("━", full), Live)
	x = c.Text(x, 0, strings.Repeat("┈", cells-full), Quiet)
	return c.Text(x+1, 0, fmt.Sprintf("%.0f%%", 100*done), Plain)
}
