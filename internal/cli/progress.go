package cli

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/aqtui/aqtui/internal/draw"
	"github.com/aqtui/aqtui/internal/work"
)

// withProgress runs a job, and shows its progress if it is long and standard error is a terminal.
// When cancelled, it does not wait for a job that is stuck in a read.
func (a *app) withProgress(ctx context.Context, job func(context.Context) error) error {
	const tick, grace = 200 * time.Millisecond, 500 * time.Millisecond
	ctx, meter := work.Watch(ctx)
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() { done <- err }()
		defer work.Recover(&err)
		err = job(ctx)
	}()

	_, visible := terminal(a.err)
	theme, shown := draw.Detect(os.Getenv), false
	theme.ASCII, visible = theme.ASCII || a.output.ascii, visible && !a.output.quiet && theme.Depth != draw.Bare
	defer func() {
		if shown {
			_, _ = fmt.Fprint(a.err, "\r\x1b[K")
		}
	}()
	ticks := time.NewTicker(tick)
	defer ticks.Stop()
	for {
		select {
		case err := <-done:
			return err
		case <-ctx.Done():
			select {
			case <-done:
			case <-time.After(grace):
			}
			return ctx.Err()
		case <-ticks.C:
			if visible {
				line := draw.NewCanvas(theme, 70, 1)
				stage, share := meter.Read()
				draw.Progress(line, stage, share)
				_, _ = fmt.Fprint(a.err, "\r", line.String(), "\x1b[K")
				shown = true
			}
		}
	}
}
