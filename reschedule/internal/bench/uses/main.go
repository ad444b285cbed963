//go:build unix

// Command uses measures what retiming and refining gain on the search's
// schedule, beside what the search gains from twice its budget. It counts
// evaluations and CPU time, so other work on the machine matters little.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/reschedule/internal/cases"
	"github.com/linefill/linefill/reschedule/internal/highs"
	"github.com/linefill/linefill/reschedule/internal/timing"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

var (
	names       = flag.String("cases", "light-9,grid-30", "cases in continuous time, with commas")
	evaluations = flag.Int64("evaluations", 2_000_000, "the search's budget")
	seeds       = flag.Uint64("seeds", 3, "runs to average")
	retimings   = flag.Int("retimings", 4, "steps of the timing LP")
	refinements = flag.Int("refinements", 12, "steps of fix-and-optimise, after those")
)

// stage is the mean cost after one part of the work, and the mean CPU seconds of that part.
type stage struct{ cost, seconds float64 }

func main() {
	flag.Parse()
	if err := run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "uses:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	if *evaluations < 1 || *seeds < 1 {
		return errors.New("-evaluations and -seeds must be above zero")
	}
	solver, err := highs.Open("")
	if err == nil {
		err = solver.Wait(ctx)
	}
	if err != nil {
		return err
	}
	fmt.Println("| Case | Evaluations | Search | Twice the search | Timing | Then fix-and-optimise |\n|---|--:|--:|--:|--:|--:|")
	for name := range strings.SplitSeq(*names, ",") {
		sc, err := cases.Scenario(name)
		if err != nil {
			return err
		}
		var stages [4]stage
		for seed := range *seeds {
			if err := measure(ctx, solver, sc, seed+1, &stages); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		search, twice, retimed, refined := stages[0], stages[1], stages[2], stages[3]
		twice.seconds -= search.seconds
		fmt.Printf("| %s | %d | %.0f in %.1f s | %s | %s | %s |\n", name, *evaluations, search.cost, search.seconds,
			gain(search, twice), gain(search, retimed), gain(retimed, refined))
	}
	return nil
}

func measure(ctx context.Context, solver *highs.Solver, sc *network.Scenario, seed uint64, stages *[4]stage) error {
	before := cpuSeconds()
	record := func(into *stage, s *schedule.Schedule) {
		now := cpuSeconds()
		into.cost, into.seconds, before = into.cost+s.Cost/float64(*seeds), into.seconds+(now-before)/float64(*seeds), now
	}
	var s *schedule.Schedule
	for _, times := range []int64{2, 1} {
		planned, err := reschedule.Plan(ctx, sc, reschedule.Options{Iterations: times * *evaluations, Seed: seed, NoSolver: true})
		if err != nil {
			return err
		}
		s = planned.Schedule
		record(&stages[times-1], s)
	}
	s, _, err := timing.Improve(ctx, solver, sc, s, timing.Options{Seed: seed, Rounds: *retimings})
	if err != nil {
		return err
	}
	record(&stages[2], s)
	s, _, err = timing.Refine(ctx, solver, sc, s, timing.Options{Seed: seed, Rounds: *refinements})
	record(&stages[3], s)
	return err
}

func gain(from, to stage) string {
	return fmt.Sprintf("%+.2f %% in %.1f s", 100*(to.cost/from.cost-1), to.seconds)
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}
