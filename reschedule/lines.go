package reschedule

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/linefill/linefill/reschedule/internal/anneal"
	"github.com/linefill/linefill/reschedule/internal/decompose"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/rounding"
	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/reschedule/internal/trunk"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// errOffLine says that a schedule has a run which only the general annealer can take, such as a reversal of a line.
var errOffLine = errors.New("the schedule has a run that does not follow its line")

// linesOf is what the planner of stripping lines is given. For physical tanks that includes a single pipe with
// several products: the many small batches that they ask for are best found from a repeating cycle.
func linesOf(sc *network.Scenario) *trunk.Lines {
	const severalProducts = 3
	if lines := trunk.Find(sc); lines != nil || len(sc.PhysicalTanks) == 0 || len(sc.Products) < severalProducts {
		return lines
	}
	return trunk.Single(sc)
}

// linesShare is the part of a first plan's budget that goes to the planner of stripping lines. The general
// annealer has the rest: it knows more ways to pump, and is the better of the two where few sites strip.
func linesShare(sc *network.Scenario, lines *trunk.Lines) float64 {
	const least, most = 0.1, 0.8
	switch {
	case lines == nil:
		return 0
	case (lines.Taps >= trunk.LongLine || lines.Taps == 0) && lines.Complete:
		return 1
	case lines.Taps >= trunk.LongLine:
		return most
	default:
		return max(least, lines.Share(sc)/2)
	}
}

// revisesLines reports whether revisions are left to that planner. They have no time to try both.
func revisesLines(sc *network.Scenario, lines *trunk.Lines) bool {
	return linesShare(sc, lines) > 0.5 || lines != nil && lines.Taps > 1 && lines.Share(sc) >= 0.5
}

// linesTask is the search of sc, which is the whole scenario or its rest.
func (j *job) linesTask(sc *network.Scenario, lines *trunk.Lines) decompose.Task {
	steering := &j.steering
	t := decompose.Task{Scenario: steering.Scenario(sc), Lines: lines, Params: trunk.Defaults(), Threads: j.Threads, Seed: j.Seed}
	indexOf := func(tank *network.Tank) int {
		return slices.IndexFunc(sc.Tanks, func(own network.Tank) bool { return own.Site == tank.Site && own.Product == tank.Product })
	}
	t.Pools, t.Params.Soon = j.pools, steering.Soon
	t.Assign = func(s *schedule.Schedule) *schedule.Schedule { return j.assign(sc, s) }
	if steering.Ends != nil {
		t.End = func(tank *network.Tank) func(float64) float64 { return steering.Ends[indexOf(tank)].Cost }
	}
	if steering.Reserves != nil {
		t.Reserve = func(tank *network.Tank) steer.Reserve { return steering.Reserves[indexOf(tank)] }
	}
	t.Problem = func(part *network.Scenario) *plan.Problem {
		return j.problemOf(part, func(i int) int { return indexOf(&part.Tanks[i]) })
	}
	if j.NoRounding {
		t.Params.Odd = 0
	} else {
		t.Finish = func(ctx context.Context, problem *plan.Problem, s *plan.Solution, hold time.Time) *plan.Solution {
			return rounding.Round(ctx, problem, s, problem.FirstStart(hold), nil)
		}
	}
	if j.Progress != nil {
		t.Improved = func(moves int64, cost, unserved float64) {
			j.Progress(Progress{time.Since(j.began), j.moves + moves, cost, unserved})
		}
	}
	return t
}

// solveLines spends a share of the budget that is left.
func (j *job) solveLines(ctx context.Context, t decompose.Task, share float64) (*decompose.Result, error) {
	var b anneal.Budget
	if j.Time > 0 {
		// Writing and checking a line's schedule takes some simulations.
		const finishing, longest = 0.05, 300 * time.Millisecond
		b.Time = max(1, j.Time-min(longest, time.Duration(finishing*float64(j.Time)))-time.Since(j.began))
	}
	if j.Iterations > 0 {
		b.Evaluations = max(1, j.Iterations-j.spent)
	}
	b = b.Part(share)
	found := decompose.Solve(ctx, t, b)
	if found == nil {
		return nil, errOffLine
	}
	j.spent, j.moves, j.indexing = j.spent+b.Evaluations, j.moves+found.Moves, time.Now()
	return found, nil
}

// planLines makes a first plan with the planner of stripping lines.
func (j *job) planLines(ctx context.Context, sc *network.Scenario, lines *trunk.Lines, share float64) (*Result, error) {
	t := j.linesTask(sc, lines)
	t.Start = j.From
	found, err := j.solveLines(ctx, t, share)
	if err != nil {
		return nil, err
	}
	return j.finishPlan(sc, found.Schedule)
}

// reviseLines searches beyond the freeze window first, and tries the window too where mend would.
func (r *revision) reviseLines(ctx context.Context, lines *trunk.Lines) (*Result, error) {
	t, share := r.linesTask(r.rest, lines), 1.0
	if r.live.Schedule() != nil || r.From != nil {
		t.Start, t.Agreement = r.agreed, trunk.Agreement{Frozen: r.frozenOnGrid(), Pinned: r.pinned, Afresh: r.Mode == Afresh}
	}
	if r.live.Schedule() != nil && r.Mode != Afresh {
		t.Agreement.ChangePrice = r.ChangePrice
	}
	standing := r.live.Projection()
	troubled := r.basis.Reopened || len(standing.Faults) > 0 || standing.Totals.Unserved() > 0
	switch {
	case r.Mode == DelayOnly:
		r.Time, r.Iterations, t.Params.CatchUpRates = 0, 1, 0
	case troubled && r.frozen.After(r.earliest()):
		share = heldShare
	}
	held, err := r.solveLines(ctx, t, share)
	if err != nil {
		return nil, err
	}
	if share == 1 || !r.mayThaw(held.Schedule, held.Report.Totals.Unserved()) {
		return r.finish(held.Schedule)
	}
	t.Agreement.Frozen = r.earliest()
	if r.rest.StartNotice > 0 {
		t.Agreement.Frozen = r.onGrid(r.earliest())
	}
	thawed, err := r.solveLines(ctx, t, 1)
	if err != nil {
		return nil, err
	}
	r.saved = held.Report.Totals.Unserved() - thawed.Report.Totals.Unserved()
	if r.saved <= worthThawing && !r.basis.Reopened {
		return r.finish(held.Schedule)
	}
	r.held = held.Schedule
	return r.finishThawed(thawed.Schedule)
}
