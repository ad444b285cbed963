package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

func init() { commands = append(commands, newSimulateCommand) }

// simulateFlags are the command's own; the others are settings.
type simulateFlags struct {
	daemon.Simulation
	days        float64
	futures     int
	versus, out string
	json        bool
}

// trial is one set of settings, and what it came to in each future.
type trial struct {
	Name     string             `json:"settings"`
	Futures  []*daemon.Realised `json:"futures"`
	settings *config.Settings
}

func newSimulateCommand() *cobra.Command {
	var f simulateFlags
	cmd := &cobra.Command{
		Use:   "simulate SCENARIO",
		Short: "Run the daemon's logic against a plant that does not quite do as it is told",
		Long: `Simulate runs the daemon's logic, with no network, against seeded futures in which
pumps are late or fail, forecasts are off and ships are delayed. It prints what the
plant really did: its cost, the service, and how often the orders changed.

Searches are counted in moves, so a result repeats on any machine. Unless they are
set, search times are shorter than the daemon's, so that a month takes under a minute.`,
		Example: `  linefill simulate examples/cases/light-9.json --days 30
  linefill simulate network.yaml --futures 5 --versus '--events-deadband 0.02'
  linefill simulate network.yaml --config today.yaml --versus '--config proposed.yaml'`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.Float64Var(&f.days, "days", 0, "how long the plant runs (default: the scenario's horizon)")
	flags.IntVar(&f.futures, "futures", 1, "how many futures to run, with seeds from --seed on")
	flags.DurationVar(&f.Scan, "scan", time.Hour, "time between the plant's reports")
	flags.Float64Var(&f.Noise, "noise", 1, "scale of all that goes wrong; at 0 all goes to plan")
	flags.Float64Var(&f.Bias, "bias", 0, "typical `share` by which each tank's demand is off for good")
	flags.Float64Var(&f.Speed, "speed", 600_000, "`moves` that stand for one second of search")
	flags.StringVar(&f.versus, "versus", "", "run the same futures again with these `flags` of settings changed, and compare")
	flags.StringVarP(&f.out, "out", "o", "", "write every revision into this new `folder`")
	flags.BoolVar(&f.json, "json", false, "print each future's result as JSON")
	addSimulatedSettings(flags)
	return cmd
}

func addSimulatedSettings(flags *pflag.FlagSet) {
	config.AddFlags(flags, "from", "time", "answer_time", "repair_time", "min_gain", "margins", "rounding", "seed", "threads", "events", "nightly")
	for name, short := range map[string]string{"time": "3s", "answer-time": "20ms", "repair-time": "30ms", "nightly-time": "400ms"} {
		flags.Lookup(name).DefValue = short
		cobra.CheckErr(flags.Lookup(name).Value.Set(short))
	}
}

func (f *simulateFlags) run(cmd *cobra.Command, path string) error {
	// The state is small and is derived anew for every event, so by default a fifth of the time goes on collecting garbage.
	const gcPercent = 500
	defer debug.SetGCPercent(debug.SetGCPercent(gcPercent))
	if f.futures < 1 || !(f.days >= 0 && f.days < 1e5) {
		return errors.New("--futures and --days must be above zero, and --days at most ten years")
	}
	trials, err := f.trials(cmd.Flags())
	if err != nil {
		return err
	}
	sc, err := loadScenario(path)
	if err != nil {
		return err
	}
	f.Length = time.Duration(f.days * 24 * float64(time.Hour)).Round(time.Second)
	if f.days == 0 {
		f.Length = time.Duration(sc.Horizon)
	}
	if f.out != "" {
		if err := os.Mkdir(f.out, 0o755); err != nil {
			return err
		}
	}
	for n := range uint64(f.futures) {
		f.Seed = trials[0].settings.Seed + n
		for _, t := range trials {
			if err := f.simulate(cmd, sc, t, n); err != nil {
				return err
			}
		}
	}
	if f.json {
		return printIndented(cmd.OutOrStdout(), trials)
	}
	printTrials(cmd.OutOrStdout(), sc, trials)
	return nil
}

// trials are the settings as given, and with --versus the same with its flags laid over them.
func (f *simulateFlags) trials(given *pflag.FlagSet) ([]*trial, error) {
	settings, err := config.Load(given)
	if err != nil {
		return nil, err
	}
	trials := []*trial{{Name: "given", settings: settings}}
	if !given.Changed("versus") {
		return trials, nil
	}
	settings, err = overlaid(given, f.versus)
	if err != nil {
		return nil, fmt.Errorf("--versus: %w", err)
	}
	return append(trials, &trial{Name: "versus", settings: settings}), nil
}

func overlaid(given *pflag.FlagSet, line string) (*config.Settings, error) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	addSimulatedSettings(flags)
	var err error
	given.Visit(func(flag *pflag.Flag) {
		if flags.Lookup(flag.Name) == nil {
			return
		}
		values := []string{flag.Value.String()}
		if list, is := flag.Value.(pflag.SliceValue); is {
			values = list.GetSlice()
		}
		for _, value := range values {
			err = errors.Join(err, flags.Set(flag.Name, value))
		}
	})
	words := splitQuoted(line)
	err = errors.Join(err, flags.Parse(words))
	if err != nil {
		return nil, err
	}
	if len(words) == 0 || flags.NArg() > 0 {
		return nil, fmt.Errorf("%q is not flags of settings, such as '--min-gain 0.02' or '--config other.yaml'", line)
	}
	return config.Load(flags)
}

// splitQuoted splits at spaces that are not within quotes, as a cron line needs.
func splitQuoted(line string) []string {
	quoted := false
	words := strings.FieldsFunc(line, func(r rune) bool {
		quoted = quoted != (r == '"' || r == '\'')
		return r == ' ' && !quoted
	})
	for i := range words {
		words[i] = strings.NewReplacer(`"`, "", "'", "").Replace(words[i])
	}
	return words
}

// simulate runs the nth future. The searches' seed moves on with it, so that futures without noise differ too.
func (f *simulateFlags) simulate(cmd *cobra.Command, sc *network.Scenario, t *trial, n uint64) error {
	settings, sim := *t.settings, f.Simulation
	settings.Seed += n
	if f.out != "" {
		folder := filepath.Join(f.out, fmt.Sprintf("%s-%d", t.Name, sim.Seed))
		sim.Revision = func(revision *schedule.Schedule) error {
			var content bytes.Buffer
			err := errors.Join(os.MkdirAll(folder, 0o755), printIndented(&content, revision))
			return errors.Join(err, os.WriteFile(revisionFile(folder, revision.Revision), content.Bytes(), 0o644))
		}
	}
	log := daemon.NewLogger(cmd.ErrOrStderr(), config.Log{Level: slog.LevelError})
	r, err := daemon.Simulate(cmd.Context(), sc, &settings, sim, log)
	if err != nil {
		return err
	}
	t.Futures = append(t.Futures, r)
	fmt.Fprintf(cmd.ErrOrStderr(), "future %d, %s: cost %s a day, %s %s unserved, %s, %s\n", r.Seed, t.Name, grouped(r.Cost/r.Days),
		grouped(unservedIn(r)), sc.Unit(), counted(r.NewOrders, "new order"), counted(r.FrozenChanges, "frozen change"))
	return nil
}
