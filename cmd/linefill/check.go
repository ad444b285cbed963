package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

func init() { commands = append(commands, newCheckCommand) }

type checkFlags struct {
	events        string
	asJSON, ahead bool
}

func newCheckCommand() *cobra.Command {
	var c checkFlags
	command := &cobra.Command{
		Use:   "check SCENARIO SCHEDULE",
		Short: "Replay a schedule, price it and list its faults",
		Long: `Replay a schedule in the simulator, and print its cost, the amount of each term
and every rule that it breaks. The schedule may come from any program; its own
cost and totals are ignored.

The exit code is 0 if the schedule can be executed, 1 if it has a fault, and 2
if a file cannot be used.`,
		Example: `  linefill check network.yaml schedule.json
  linefill check network.yaml revisions/rev-007.json --events events.jsonl --json`,
		Args: cobra.ExactArgs(2),
		RunE: c.run,
	}
	command.Flags().BoolVar(&c.asJSON, "json", false, "print cost, totals, costs and faults as JSON")
	command.Flags().StringVar(&c.events, "events", "", eventsUsage)
	command.Flags().BoolVar(&c.ahead, "ahead", false, "take what lies before as_of as fact, and list only the faults from then on")
	return command
}

func (c *checkFlags) run(cmd *cobra.Command, args []string) error {
	sc, s, err := loadRevision(args[0], args[1], c.events, cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	now, out := cmp.Or(s.AsOf, sc.Start), cmd.OutOrStdout()
	var report *flow.Report
	if c.ahead && now.After(sc.Start) {
		report = flow.SimulateFrom(sc, s, now)
	} else {
		report = flow.Simulate(sc, s)
	}
	if c.asJSON {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", " ")
		if err := encoder.Encode(report); err != nil {
			return err
		}
	} else {
		s.Alerts, s.Bound = flow.Alerts(sc, s, report, now), nil
		printSummary(out, sc, s, report)
		fmt.Fprintln(out)
		printFaults(out, sc, report.Faults)
	}
	if len(report.Faults) > 0 {
		return errFault
	}
	return nil
}

func printFaults(w io.Writer, sc *network.Scenario, faults []flow.Fault) {
	if len(faults) == 0 {
		fmt.Fprintln(w, "No faults.")
		return
	}
	fmt.Fprintf(w, "%s:\n", counted(len(faults), "fault"))
	for _, fault := range faults {
		fmt.Fprintf(w, "  %s  %s: %s\n", localMinute(sc, fault.Time), fault.Rule, text.Printable(fault.Message))
	}
}
