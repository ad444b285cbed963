package main

import (
	"bytes"
	"os"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/daemon"
	"github.com/linefill/linefill/state/schedule"
)

func init() { commands = append(commands, newReportCommand) }

func newReportCommand() *cobra.Command {
	var out string
	command := &cobra.Command{
		Use:   "report SCENARIO SCHEDULE",
		Short: "Write a schedule's charts and tables as one HTML file",
		Long: `Write the console's views of a schedule as one HTML file: the Gantt chart, the
linefill at any time, stock curves, batches, costs and alerts. The file needs
no daemon and no network, so it can be mailed or archived.

A schedule with faults is drawn too, and its faults are listed.`,
		Example: `  linefill plan network.yaml --out schedule.json
  linefill report network.yaml schedule.json --out report.html`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			sc, err := loadScenario(args[0])
			if err != nil {
				return err
			}
			s, err := schedule.Load(args[1])
			if err != nil {
				return err
			}
			var page bytes.Buffer
			if err := daemon.WriteReport(&page, sc, s); err != nil {
				return err
			}
			if out != "" {
				return os.WriteFile(out, page.Bytes(), 0o644)
			}
			_, err = page.WriteTo(cmd.OutOrStdout())
			return err
		},
	}
	command.Flags().StringVarP(&out, "out", "o", "", "write to this file instead of standard output")
	return command
}
