package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/daemon"
	"github.com/linefill/linefill/events/text"
)

func init() { commands = append(commands, newSendCommand) }

func newSendCommand() *cobra.Command {
	var (
		input eventInput
		wait  time.Duration
	)
	cmd := &cobra.Command{
		Use:   "send TYPE [KEY=VALUE...] | send --file EVENTS",
		Short: "Send events to a running daemon",
		Long: `Send publishes events over NATS, and returns once they are on disk and the daemon
has answered or --wait is over. A routine reading and a repeated id get no
answer. The exit code is 1 if an event was rejected.`,
		Example: `  linefill send pump.failed pipe=D11 max_rate=200
  linefill send tank.measured site=N3 product=diesel-s10 stock=31600 --at 2027-03-06T22:00
  linefill send --file examples/cases/light-9.events.jsonl --nats-url nats://127.0.0.1:4222`,
		RunE: func(cmd *cobra.Command, args []string) error {
			list, err := input.read(cmd, args)
			if err != nil {
				return err
			}
			return withClient(cmd, func(client *daemon.Client) error {
				receipts, err := client.Send(cmd.Context(), list, wait)
				for _, r := range receipts {
					fmt.Fprintln(cmd.OutOrStdout(), text.Printable(describeReceipt(r)))
					if r.Rejected != "" && err == nil {
						err = errFault
					}
				}
				return err
			})
		},
	}
	input.addFlags(cmd)
	cmd.Flags().DurationVar(&wait, "wait", 2*time.Second, "how long to listen for the daemon's answer; 0 for not at all")
	addClientFlags(cmd.Flags())
	return cmd
}

func describeReceipt(r daemon.Receipt) string {
	stored := fmt.Sprintf("%s: stored as event %d", r.ID, r.Sequence)
	switch {
	case r.Rejected != "":
		return stored + ", and rejected: " + r.Rejected
	case r.Revision != nil:
		return fmt.Sprintf("%s, answered by revision %d", stored, *r.Revision)
	}
	return stored
}
