package main

import (
	"github.com/spf13/cobra"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/paperwork"
	"github.com/linefill/linefill/state/schedule"
)

func init() { commands = append(commands, newSheetCommand) }

func newSheetCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "sheet SCENARIO SCHEDULE",
		Short: "Print the pump sheet of one site or of all",
		Long: `Print what a site does, in time order: each batch that it sends, receives or
lets pass, each interface to cut, and its ship transfers and tank operations.
A schedule with a fault ahead gets no sheet, and the exit code is 1.`,
		Example: `  linefill sheet network.yaml schedule.json --site N2
  linefill sheet network.yaml schedule.json --out sheets.xlsx`,
	}
	site := command.Flags().String("site", "", "only this site")
	return withPaperwork(command, func(sc *network.Scenario, s *schedule.Schedule, report *flow.Report) (*paperwork.Document, error) {
		return paperwork.PumpSheet(sc, s, report, *site)
	})
}
