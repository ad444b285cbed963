package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state/schedule"
)

func init() { commands = append(commands, newPlanCommand) }

func newPlanCommand() *cobra.Command {
	var (
		options reschedule.Options
		out     string
		from    string
		quiet   bool
		margins bool
	)
	cmd := &cobra.Command{
		Use:   "plan SCENARIO",
		Short: "Plan a schedule for a scenario",
		Long: `Plan searches for the cheapest executable schedule and writes it as JSON, with a
summary on standard error. What cannot be served is reported as shortage or
curtailment. Ctrl-C ends the search and writes the best schedule so far.`,
		Example: `  linefill plan examples/cases/light-9.json --time 5s --out plan.json
  linefill plan network.yaml --iterations 2000000 --seed 7   # the same schedule every time`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			began := time.Now()
			if options.Iterations > 0 && !cmd.Flags().Changed("time") {
				options.Time = 0
			} else if options.Time <= 0 || options.Iterations < 0 {
				return errors.New("--time and --iterations must be above zero")
			}
			if options.Threads < 0 || options.Threads > 256 {
				return errors.New("--threads must be between 1 and 256")
			}
			if margins {
				options.Steering.Margins = 1
			}
			sc, err := loadScenario(args[0])
			if err != nil {
				return err
			}
			if from != "" {
				options.From, err = schedule.Load(from)
				if err != nil {
					return err
				}
			}
			if options.Time > 0 {
				options.Time = max(options.Time-time.Since(began), time.Millisecond)
			}
			stderr := cmd.ErrOrStderr()
			if quiet {
				stderr = io.Discard
			}
			status := newStatusLine(stderr)
			options.Progress, options.Notice = status.progress, status.notice
			result, err := reschedule.Plan(cmd.Context(), sc, options)
			status.clear()
			if err != nil {
				return err
			}
			result.Schedule.Alerts = testedAlerts(cmd.Context(), sc, result.Schedule, options)
			printSummary(stderr, sc, result.Schedule, result.Report)
			for _, pipe := range slices.Sorted(maps.Keys(result.Stranded)) {
				fmt.Fprintf(stderr, "  warning: %s is left in pipe %s, and no site beyond has a tank for it. --margins avoids that.\n", result.Stranded[pipe], pipe)
			}
			fmt.Fprintf(stderr, "\nTried %s moves in %.1f s.\n", grouped(float64(result.Evaluations)), result.Elapsed.Seconds())
			return writePlan(cmd.OutOrStdout(), out, result)
		},
	}
	flags := cmd.Flags()
	flags.DurationVar(&options.Time, "time", 10*time.Second, "how long to search")
	flags.Int64Var(&options.Iterations, "iterations", 0, "stop after this many moves; without --time, the result is reproducible")
	flags.StringVar(&from, "from", "", "start from this schedule; the result is never dearer, unless that one has a fault")
	flags.Uint64Var(&options.Seed, "seed", 1, "seed of the search")
	flags.IntVar(&options.Threads, "threads", 0, "cores to search on (default 2)")
	flags.StringVar(&options.Highs, "highs", os.Getenv("LINEFILL_HIGHS"), "folder of the npm package highs, for a binary built without it")
	flags.BoolVar(&margins, "margins", false, "keep each tank's margin from its limits, as the daemon does")
	flags.BoolVar(&options.NoRounding, "no-rounding", false, "leave volumes, rates and starts as the search found them")
	flags.BoolVar(&options.NoSolver, "no-solver", false, "search without HiGHS")
	flags.StringVarP(&out, "out", "o", "", "write the schedule to this file instead of standard output")
	flags.BoolVarP(&quiet, "quiet", "q", false, "print no progress and no summary")
	return cmd
}

func writePlan(stdout io.Writer, path string, result *reschedule.Result) error {
	data, err := json.MarshalIndent(result.Schedule, "", " ")
	if err != nil {
		return err
	}
	data = append(data, '\n')
	if path == "" {
		_, err = stdout.Write(data)
		return err
	}
	return os.WriteFile(path, data, 0o644)
}

// statusLine shows a search's progress on one line of a terminal, and nowhere else.
type statusLine struct {
	w        io.Writer
	terminal bool
	shown    time.Duration
}

func newStatusLine(w io.Writer) *statusLine {
	file, isFile := w.(*os.File)
	return &statusLine{w: w, terminal: isFile && term.IsTerminal(int(file.Fd())), shown: -time.Second}
}

func (s *statusLine) progress(p reschedule.Progress) {
	if !s.terminal || p.Elapsed-s.shown < 100*time.Millisecond {
		return
	}
	s.shown = p.Elapsed
	service := "everyone served"
	if p.Unserved > 0 {
		service = grouped(p.Unserved) + " unserved"
	}
	fmt.Fprintf(s.w, "\r\x1b[K%5.1f s  cost %s  %s", p.Elapsed.Seconds(), grouped(p.Cost), service)
}

func (s *statusLine) notice(text string) {
	s.clear()
	fmt.Fprintln(s.w, "note:", text)
}

func (s *statusLine) clear() {
	if s.terminal {
		fmt.Fprint(s.w, "\r\x1b[K")
	}
}
