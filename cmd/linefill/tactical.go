package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/linefill/linefill/reschedule/tactical"
	"github.com/linefill/linefill/state/datafile"
	"github.com/linefill/linefill/state/network"
)

func init() { commands = append(commands, newTacticalCommand) }

type tacticalFlags struct {
	tactical.Options
	json                                      bool
	out, csv, scenario, scenarioOut, previous string
}

func newTacticalCommand() *cobra.Command {
	var f tacticalFlags
	cmd := &cobra.Command{
		Use:   "tactical OUTLOOK",
		Short: "Plan a quarter's lots by pipe, ship, rail, barge and road",
		Long: `Choose the lots that keep stocks within their limits at the least cost over some
calendar months, simulate them to daily stock curves, and print a summary.

With --scenario the plan starts from that scenario's stocks and ships, and
--scenario-out writes the scenario with the plan's stock targets and ship calls.`,
		Example: `  linefill tactical examples/tactical/light-9.yaml --out quarter.json --csv quarter
  linefill tactical examples/tactical/light-9.yaml --scenario examples/cases/light-9.json --scenario-out march.yaml`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.DurationVar(&f.Time, "time", 30*time.Second, "how long to search")
	flags.Uint64Var(&f.Seed, "seed", 1, "seed of the search")
	flags.BoolVar(&f.json, "json", false, "print the plan as JSON in place of the summary")
	flags.StringVarP(&f.out, "out", "o", "", "write the plan as JSON to `FILE`")
	flags.StringVar(&f.csv, "csv", "", "write lots.csv and stocks.csv into `DIR`")
	flags.StringVar(&f.scenario, "scenario", "", "start from the stocks, forecast and ships of the scenario in `FILE`")
	flags.StringVar(&f.scenarioOut, "scenario-out", "", "write that scenario with new targets and ship calls to `FILE` (.yaml or .json)")
	flags.StringVar(&f.previous, "previous", "", "the plan in `FILE` was handed over last, and knows the lots under way")
	flags.StringVar(&f.Highs, "highs", os.Getenv("LINEFILL_HIGHS"), "folder of the npm package highs, for a binary built without it")
	return cmd
}

func (f *tacticalFlags) run(cmd *cobra.Command, path string) error {
	if err := f.check(); err != nil {
		return err
	}
	outlook, err := tactical.Load(path)
	if err != nil {
		return err
	}
	var sc *network.Scenario
	if f.scenario != "" {
		if sc, err = loadScenario(f.scenario); err != nil {
			return err
		}
	}
	plan, err := f.search(cmd.Context(), cmd.ErrOrStderr(), outlook, sc)
	if err != nil {
		return err
	}
	for _, warning := range plan.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
	return f.write(cmd.OutOrStdout(), plan, sc)
}

// check finds what would otherwise fail only after the search.
func (f *tacticalFlags) check() error {
	switch {
	case f.Time <= 0:
		return errors.New("--time must be above 0")
	case f.scenario == "" && (f.scenarioOut != "" || f.previous != ""):
		return errors.New("--scenario-out and --previous need --scenario")
	}
	switch strings.ToLower(filepath.Ext(f.scenarioOut)) {
	case "", ".yaml", ".yml", ".json":
	default:
		return errors.New("--scenario-out must end in .yaml or .json")
	}
	if f.csv != "" {
		if err := os.MkdirAll(f.csv, 0o755); err != nil {
			return err
		}
	}
	return errors.Join(folderExists(f.out), folderExists(f.scenarioOut))
}

func folderExists(file string) error {
	if _, err := os.Stat(filepath.Dir(file)); err != nil {
		return fmt.Errorf("cannot write %s: %w", file, err)
	}
	return nil
}

func (f *tacticalFlags) search(ctx context.Context, progress io.Writer, outlook *tactical.Outlook, sc *network.Scenario) (*tactical.Plan, error) {
	if file, ok := progress.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		fmt.Fprintf(file, "searching for %s", f.Time)
		f.Progress = func(cost float64) { fmt.Fprintf(file, "\r\033[Ksearching for %s: cost %s", f.Time, grouped(cost)) }
		defer fmt.Fprint(file, "\r\033[K")
	}
	if sc == nil {
		return outlook.Solve(ctx, f.Options)
	}
	if f.previous == "" {
		return outlook.Refresh(ctx, sc, nil, f.Options)
	}
	previous, err := tactical.LoadPlan(f.previous)
	if err != nil {
		return nil, err
	}
	return outlook.Refresh(ctx, sc, previous, f.Options)
}

func (f *tacticalFlags) write(w io.Writer, plan *tactical.Plan, sc *network.Scenario) error {
	data, err := json.MarshalIndent(plan, "", " ")
	if err != nil {
		return err
	}
	data = append(data, '\n')
	if f.json {
		_, err = w.Write(data)
	} else {
		printQuarter(w, plan)
	}
	if f.out != "" {
		err = errors.Join(err, os.WriteFile(f.out, data, 0o644))
	}
	if f.csv != "" {
		err = errors.Join(err, writeQuarterCSV(f.csv, plan))
	}
	if f.scenarioOut != "" {
		err = errors.Join(err, writeHandOver(f.scenarioOut, plan.Apply(sc)))
	}
	return err
}

func writeHandOver(path string, sc *network.Scenario) error {
	encode := datafile.YAML
	if strings.EqualFold(filepath.Ext(path), ".json") {
		encode = func(value any) ([]byte, error) { return json.MarshalIndent(value, "", " ") }
	}
	data, err := encode(sc)
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o644)
}
