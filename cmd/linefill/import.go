package main

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/workbook"
)

func init() { commands = append(commands, newImportCommand) }

func newImportCommand() *cobra.Command {
	var request workbook.Import
	var scenario, at string
	command := &cobra.Command{
		Use:   "import demand|production|ships FILE --scenario SCENARIO",
		Short: "Turn a forecast or a ship list into events",
		Long: `Read a table from a workbook or a CSV file, check it against the scenario, and
print one event a row, as JSON lines for send, whatif or replay. If any row has
a problem, every problem is listed by its cell and no event is printed.

A forecast has the columns site, product, then rate (per hour) or volume, then
since and until, or date for one whole day. A ship list has id, site, product,
operation, volume, rate, eta and laytime; a ship that the scenario has needs
only its id and what changes.`,
		Example: `  linefill import demand forecast.xlsx --scenario network.yaml > forecast.jsonl
  linefill import ships navios.csv --scenario network.yaml --date-order dmy --decimal-mark ,`,
		Args: cobra.ExactArgs(2),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return []string{"demand", "production", "ships"}, cobra.ShellCompDirectiveNoFileComp
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			request.Table = args[0]
			return importTable(cmd, request, args[1], scenario, at)
		},
	}
	flags := command.Flags()
	flags.StringVar(&scenario, "scenario", "", "the network's scenario, for its names, unit and time zone")
	flags.StringVar(&at, "at", "", "time of the events (default now)")
	flags.StringVar(&request.Sheet, "sheet", "", "sheet of the workbook to read")
	flags.StringVar(&request.DecimalMark, "decimal-mark", "", `"." or ",": settles a number such as 1.500`)
	flags.StringVar(&request.DateOrder, "date-order", "", "dmy or mdy: settles a date such as 03/04/2027")
	cobra.CheckErr(command.MarkFlagRequired("scenario"))
	return command
}

func importTable(cmd *cobra.Command, request workbook.Import, path, scenario, at string) error {
	sc, err := loadScenario(scenario)
	if err != nil {
		return err
	}
	if request.At = time.Now().Truncate(time.Second); at != "" {
		if request.At, err = text.ParseTime(at, sc.Zone()); err != nil {
			return fmt.Errorf("--at: %w", err)
		}
	}
	made, over, err := request.Events(path, sc)
	if err != nil {
		return err
	}
	out := json.NewEncoder(cmd.OutOrStdout())
	for _, event := range made {
		if err := out.Encode(event); err != nil {
			return err
		}
	}
	if over > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "left out %s that ended by %s\n", counted(over, "row"), localMinute(sc, request.At))
	}
	return nil
}
