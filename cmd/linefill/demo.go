package main

import (
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon"
	"github.com/linefill/linefill/state/schedule"
)

func init() { commands = append(commands, newDemoCommand) }

func newDemoCommand() *cobra.Command {
	var demo daemon.Demo
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Watch the daemon answer a month of disruptions",
		Long: `Demo starts the daemon on a bundled synthetic network, plays twelve disruptions
into it over NATS, and shows each revision. It uses free ports on this machine
and a temporary folder, and ends after the last event unless --stay is given.`,
		Example: `  linefill demo
  linefill demo --network grid-30 --pause 5s --stay`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			narrate(&demo, cmd.OutOrStdout())
			return demo.Run(cmd.Context(), daemon.NewLogger(cmd.ErrOrStderr(), config.Log{Level: slog.LevelError}))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&demo.Network, "network", "light-9", "light-9, grid-30 or grid-300")
	flags.StringVar(&demo.HTTP, "http", "127.0.0.1:0", "`address` of the console; port 0 picks a free one")
	flags.DurationVar(&demo.Time, "time", 4*time.Second, "search time for the first plan")
	flags.DurationVar(&demo.Pause, "pause", 1500*time.Millisecond, "time between an answer and the next event")
	flags.BoolVar(&demo.Stay, "stay", false, "keep the daemon and the console up until Ctrl-C")
	return cmd
}

func narrate(demo *daemon.Demo, w io.Writer) {
	var natsURL string
	demo.Started = func(console, nats string) {
		natsURL = nats
		fmt.Fprintf(w, "Console: %s\nNATS:    %s\n\nPlanning a month of %s (synthetic) for %s\n", console, nats, demo.Network, demo.Time)
	}
	demo.Sent = func(event json.RawMessage) {
		var e struct {
			Type string
			Time time.Time
			Data json.RawMessage
		}
		if json.Unmarshal(event, &e) == nil {
			fmt.Fprintf(w, "\n%s  %s %s\n", e.Time.Format(dayAndMinute), e.Type, e.Data)
		}
	}
	played := false
	demo.Revised = func(revision *schedule.Schedule, sinceSent time.Duration) {
		note := ""
		if slices.Contains(revision.Causes, "improved") {
			note = " (improved)"
		} else if revision.Revision > 0 && !played {
			note = fmt.Sprintf(" (in %d ms)", sinceSent.Milliseconds())
		}
		fmt.Fprintf(w, "  %s%s\n", describeRevision(revision), note)
		printAlertLines(w, revision.Alerts, 2)
	}
	demo.Played = func() {
		played = true
		if demo.Stay {
			fmt.Fprintf(w, "\nThe daemon stays up until Ctrl-C. Try: linefill revision list --nats-url %s\n", natsURL)
		} else {
			fmt.Fprintln(w, "\nEvery disruption was answered. Run linefill demo --stay to keep the console open.")
		}
	}
}
