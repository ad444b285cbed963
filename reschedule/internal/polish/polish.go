// Package polish is what the solver's improvers share: their options, and an
// incumbent that gives way only to a cheaper schedule without a fault.
package polish

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Options is the manner of one improvement. Its time is that of the context.
type Options struct {
	// Hold is the moment before which nothing may change.
	Hold time.Time
	Seed uint64
	// Rounds limits the number of models solved. With 0 the work ends with the
	// context, or when it has long gained nothing.
	Rounds int
}

// Incumbent is the best schedule so far.
type Incumbent struct {
	*outlook.Outlook
	Schedule *schedule.Schedule
	Report   *flow.Report
	// Hold is Options.Hold in hours.
	Hold   float64
	Random *rand.Rand

	rounds int
}

// Start makes s the incumbent. It declines a schedule that has a fault, and
// rules that no improver models.
func Start(sc *network.Scenario, s *schedule.Schedule, opts Options) (*Incumbent, error) {
	in := &Incumbent{
		Outlook: outlook.New(sc), Schedule: s, Report: flow.Simulate(sc, s),
		Random: rand.New(rand.NewPCG(opts.Seed, 0)), rounds: opts.Rounds,
	}
	if opts.Hold.After(sc.Start) {
		in.Hold = in.Hours(opts.Hold)
	}
	if what := in.obstacle(); what != "" {
		return in, outlook.Decline(what)
	}
	return in, nil
}

func (in *Incumbent) obstacle() string {
	switch sc := in.Scenario; {
	case len(in.Report.Faults) > 0:
		return "a schedule with a fault"
	case len(sc.Readings)+len(sc.Surveys) > 0:
		return "readings and surveys"
	case len(sc.Nominations) > 0:
		return "nominations"
	}
	for _, run := range in.Schedule.Runs {
		if len(run.Strips)+len(run.Injections) > 0 {
			return "strips and injections"
		}
	}
	return ""
}

// Offer adopts a candidate if the simulator finds it cheaper, free of faults,
// and serving no less.
func (in *Incumbent) Offer(candidate *schedule.Schedule) bool {
	candidate.Sort()
	report := flow.Simulate(in.Scenario, candidate)
	if len(report.Faults) > 0 || report.Cost >= in.Report.Cost*(1-1e-7) || unserved(report) > unserved(in.Report)+1e-6 {
		return false
	}
	candidate.Cost, candidate.Totals, candidate.Costs = report.Cost, report.Totals, report.Costs
	in.Schedule, in.Report = candidate, report
	return true
}

func unserved(r *flow.Report) float64 {
	return r.Totals[network.Shortage] + r.Totals[network.Curtailment]
}

// Repeat calls round until the context or the rounds end, round fails, or
// patience rounds in a row have gained next to nothing.
func (in *Incumbent) Repeat(ctx context.Context, patience int, round func() error) error {
	for n, idle := 0, 0; ctx.Err() == nil && idle < patience && (in.rounds == 0 || n < in.rounds); n++ {
		before := in.Report.Cost
		if err := round(); err != nil {
			return err
		}
		if idle++; in.Report.Cost < before*(1-1e-5) {
			idle = 0
		}
	}
	return nil
}
