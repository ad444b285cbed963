// Package bound finds a cost that no schedule of a scenario can beat.
//
// It relaxes the rules to balances over a few periods: every schedule without
// a fault maps to a solution that costs no more, so what the solver proves of
// the relaxation holds for the scenario.
package bound

import (
	"context"
	"time"

	"github.com/linefill/linefill/reschedule/internal/bound/balance"
	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/state/network"
)

const (
	// maxColumns keeps a relaxation within the solver's memory and a minute or so.
	maxColumns = 60_000
	// nodes ends a call that has no deadline.
	nodes = 500
	gap   = 1e-4
)

// Lower returns the best bound that it can prove before ctx ends, which is 0
// if it has no time at all. The bound is valid even beside an error.
func Lower(ctx context.Context, solver milp.Solver, sc *network.Scenario) (float64, error) {
	return climb(ctx, solver, sc, []int{1, 4, 12})
}

// climb solves ever finer relaxations, each with a share of the time left.
func climb(ctx context.Context, solver milp.Solver, sc *network.Scenario, ladder []int) (float64, error) {
	o := outlook.New(sc)
	passages := listPassages(o)
	best, columns := 0.0, 0
	for rung := 0; rung < len(ladder) && ctx.Err() == nil && columns*ladder[rung] <= maxColumns; rung++ {
		periods := ladder[rung]
		m := relax(o, passages, periods)
		columns = len(m.Columns) / periods
		opts := milp.Options{Nodes: nodes, Gap: gap}
		// The linear relaxation comes first: a search cut short at its root proves nothing.
		for _, opts.Relax = range []bool{true, false} {
			if deadline, set := ctx.Deadline(); set && !opts.Relax && rung < len(ladder)-1 {
				opts.Time = time.Until(deadline) / 2
			}
			solution, err := solver.Solve(ctx, m, opts)
			if err != nil {
				return best, err
			}
			best = max(best, solution.Bound*(1-1e-7)) // less the solver's own rounding
		}
	}
	return best, nil
}

func relax(o *outlook.Outlook, passages [][]*passage, periods int) *milp.Model {
	sheet := balance.New(o, periods)
	for i := range o.Scenario.Pipes {
		addPipe(sheet, &o.Scenario.Pipes[i], passages[i])
	}
	sheet.Close()
	return sheet.Model
}
