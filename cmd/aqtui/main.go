// Command aqtui is a terminal workbench for air-quality monitoring networks.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/aqtui/aqtui/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	status := cli.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}
