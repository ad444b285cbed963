// Package tactical makes the quarterly plan: which lots go over which routes,
// by pipe, ship, rail, barge and road, over some calendar months. A plan gives
// a scenario its stock targets and ship calls.
package tactical

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/reschedule/internal/highs"
	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/tactical/internal/optimise"
	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
)

// Outlook is a checked input file: the transport network, stocks and monthly forecast.
type Outlook struct{ file *outlook.File }

// Options is the budget of one search. Cancelling the context ends it early
// with the best plan so far, and is no error.
type Options struct {
	// Time limits the search; 0 means 30 seconds.
	Time time.Duration
	Seed uint64
	// Highs is the folder of the npm package highs, for a binary built without it.
	Highs string
	// Progress, if set, is told the cost of each better plan.
	Progress func(cost float64)
}

// Load reads an outlook in YAML or JSON, and reports all its problems at once.
func Load(path string) (*Outlook, error) {
	data, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	file, err := outlook.Parse(path, data)
	if err != nil {
		return nil, err
	}
	return &Outlook{file}, nil
}

// Solve plans from the outlook's own start and stocks.
func (o *Outlook) Solve(ctx context.Context, opts Options) (*Plan, error) {
	q := quarter.New(o.file, o.file.Start, o.file.MonthCount())
	for _, given := range o.file.Committed {
		lot, _ := q.NewLot(given) // Load has checked it
		q.Commit(lot)
	}
	plan, _, err := solve(ctx, q, nil, opts)
	return plan, err
}

// solve returns the plan, and its lots as simulated.
func solve(ctx context.Context, q *quarter.Quarter, start map[string]float64, opts Options) (*Plan, []quarter.Lot, error) {
	warnings := q.Overbooked()
	var solver milp.Solver
	switch opened, err := highs.Open(opts.Highs); {
	case err == nil:
		solver = opened
	case errors.Is(err, highs.ErrMissing) && opts.Highs == "":
		warnings = append(warnings, fmt.Sprintf("the plan is annealed only, and has no bound: %v", err))
	default:
		return nil, nil, err
	}
	result, err := optimise.Solve(ctx, solver, q, optimise.Options{
		Time: cmp.Or(opts.Time, 30*time.Second), Seed: opts.Seed, Start: start, Progress: opts.Progress,
	})
	if err != nil {
		return nil, nil, err
	}
	if result.Failure != nil {
		warnings = append(warnings, fmt.Sprintf("the search ended early, since the solver failed: %v", result.Failure))
	}
	simulated := quarter.Simulate(result.Lots)
	plan := newPlan(q, result, simulated)
	plan.Warnings = warnings
	return plan, simulated, nil
}
