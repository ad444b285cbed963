// Command linefill plans and keeps the pumping schedule of a pipeline network.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// Exit codes beside 0.
const (
	exitFault    = 1
	exitUnusable = 2
)

// errFault ends a command that has already printed the faults that it found.
var errFault = errors.New("the schedule has faults")

// commands holds the constructor of each subcommand; each file adds its own.
var commands []func() *cobra.Command

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "linefill",
		Short:         "Plan the pumping schedule of a multiproduct pipeline network, and keep it true",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	return root
}

func main() {
	os.Exit(run())
}

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	err := newRoot().ExecuteContext(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errFault):
		return exitFault
	}
	fmt.Fprintln(os.Stderr, "linefill:", err)
	return exitUnusable
}
