package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state/network"
)

func init() { commands = append(commands, newSweepCommand) }

const mostHorizons = 500

type sweepFlags struct {
	reschedule.Options
	from, to, step, svg, out string
	json                     bool
}

func newSweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO",
		Short: "Plot cost against horizon, and find the shortest feasible one",
		Long: `Sweep plans the same work within each of a range of horizons. What is due at the
scenario's end moves with the end. A horizon is feasible when a schedule is found
with no shortage and no curtailment. Ctrl-C reports the horizons done so far.`,
		Example: `  linefill sweep examples/cases/harbour-line-130h.json --from 112h --to 144h --step 2h --svg sweep.svg`,
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.from, "from", "", "the shortest horizon, a `duration` such as 112h or 5d (default a fifth below the scenario's)")
	flags.StringVar(&f.to, "to", "", "the longest horizon, a `duration` (default a fifth above the scenario's)")
	flags.StringVar(&f.step, "step", "", "the `duration` between horizons (default about a twelfth of the range)")
	flags.DurationVar(&f.Time, "time", 2*time.Second, "how long to search for each horizon")
	flags.Int64Var(&f.Iterations, "iterations", 0, "stop each search after this many moves; without --time, the result is reproducible")
	flags.Uint64Var(&f.Seed, "seed", 1, "seed of the search")
	flags.StringVar(&f.Highs, "highs", os.Getenv("LINEFILL_HIGHS"), "folder of the npm package highs, for a binary built without it")
	flags.StringVar(&f.svg, "svg", "", "draw the curve into `FILE`")
	flags.StringVarP(&f.out, "out", "o", "", "write each horizon's scenario and schedule into `DIR`")
	flags.BoolVar(&f.json, "json", false, "print JSON in place of the table")
	return cmd
}

func (f *sweepFlags) run(cmd *cobra.Command, path string) error {
	if f.Iterations > 0 && !cmd.Flags().Changed("time") {
		f.Time = 0
	} else if f.Time <= 0 || f.Iterations < 0 {
		return errors.New("--time and --iterations must be above zero")
	}
	sc, err := loadScenario(path)
	if err != nil {
		return err
	}
	horizons, err := f.horizons(sc)
	if err == nil && f.out != "" {
		err = os.MkdirAll(f.out, 0o755)
	}
	if err := errors.Join(err, folderExists(f.svg)); err != nil {
		return err
	}
	trials, err := f.sweep(cmd, sc, horizons)
	if err != nil {
		return err
	}
	if len(trials) == 0 {
		return errors.New("stopped before any horizon was planned")
	}
	return f.write(cmd.OutOrStdout(), trials)
}

func (f *sweepFlags) sweep(cmd *cobra.Command, sc *network.Scenario, horizons []network.Duration) ([]reschedule.Trial, error) {
	status, noted := newStatusLine(cmd.ErrOrStderr()), map[string]bool{}
	defer status.clear()
	f.Notice = func(text string) {
		if !noted[text] {
			noted[text] = true
			status.notice(text)
		}
	}
	return reschedule.Sweep(cmd.Context(), sc, horizons, f.Options, func(trial reschedule.Trial) {
		if status.clear(); status.terminal {
			horizon := trial.Scenario.Horizon
			fmt.Fprintf(status.w, "%d of %d: %s costs %s", slices.Index(horizons, horizon)+1, len(horizons), horizon, grouped(trial.Report.Cost))
		}
	})
}

// horizons keeps its defaults to whole steps of the scenario's grid, or else to hours.
func (f *sweepFlags) horizons(sc *network.Scenario) ([]network.Duration, error) {
	grid := cmp.Or(sc.Step, network.Duration(time.Hour))
	var problems []error
	read := func(name, value string, fallback network.Duration) network.Duration {
		if value == "" {
			return fallback
		}
		given, err := network.ParseDuration(value)
		if err == nil && given <= 0 {
			err = errors.New("must be above zero")
		}
		if err != nil {
			problems = append(problems, fmt.Errorf("--%s: %w", name, err))
		}
		return given
	}
	fifth := sc.Horizon / 5 / grid * grid
	from, to := read("from", f.from, sc.Horizon-fifth), read("to", f.to, sc.Horizon+fifth)
	step := read("step", f.step, max(grid, (to-from)/12/grid*grid))
	switch {
	case len(problems) > 0:
		return nil, errors.Join(problems...)
	case to < from:
		return nil, fmt.Errorf("--to %s is below --from %s", to, from)
	case (to-from)/step >= mostHorizons:
		return nil, fmt.Errorf("that is over %d horizons: use a longer --step", mostHorizons)
	}
	var horizons []network.Duration
	for i := range (to-from)/step + 1 {
		horizons = append(horizons, from+i*step)
	}
	return slices.Compact(append(horizons, to)), nil
}

func (f *sweepFlags) write(w io.Writer, trials []reschedule.Trial) (err error) {
	if f.json {
		err = printSweepJSON(w, trials)
	} else {
		printSweep(w, trials)
	}
	if f.svg != "" {
		err = errors.Join(err, os.WriteFile(f.svg, sweepSVG(trials), 0o644))
	}
	for i := 0; f.out != "" && i < len(trials); i++ {
		for kind, value := range map[string]any{"scenario": trials[i].Scenario, "schedule": trials[i].Schedule} {
			data, failure := json.MarshalIndent(value, "", " ")
			name := fmt.Sprintf("%s.%s.json", trials[i].Scenario.Horizon, kind)
			err = errors.Join(err, failure, os.WriteFile(filepath.Join(f.out, name), append(data, '\n'), 0o644))
		}
	}
	return err
}
