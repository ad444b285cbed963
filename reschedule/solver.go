package reschedule

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/linefill/linefill/reschedule/internal/bound"
	"github.com/linefill/linefill/reschedule/internal/highs"
	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/timing"
	"github.com/linefill/linefill/state/network"
)

// How a search shares its time with HiGHS; docs/developing/solver.md has what each use gains.
const (
	// solverFrom is the shortest search that HiGHS is worth starting for, and
	// refineFrom the shortest with room for fix-and-optimise.
	solverFrom = 8 * time.Second
	refineFrom = 2 * time.Minute
	// timingShare and refineShare come off the end of the search.
	timingShare = 0.04
	refineShare = 0.05
	longestTail = time.Minute
)

// sayMissing has a binary without HiGHS say so once, not at every search.
var sayMissing sync.Once

// openSolver starts compiling HiGHS in the background, if the job has the time for it.
// A budget of iterations has none: a solve that ends on the clock cannot be reproduced.
func (j *job) openSolver() {
	if j.NoSolver || j.Time < solverFrom || j.Iterations > 0 {
		return
	}
	var err error
	j.solver, err = highs.Open(j.Highs)
	if errors.Is(err, highs.ErrMissing) {
		sayMissing.Do(func() { j.notice("planning without exact timing or a lower bound: %v", err) })
	} else if err != nil {
		j.notice("planning without HiGHS: %v", err)
	}
}

// tail is the time kept for the solver after the search.
func (j *job) tail() time.Duration {
	if j.solver == nil {
		return 0
	}
	share := timingShare
	if j.Time >= refineFrom {
		share += refineShare
	}
	return min(time.Duration(share*float64(j.Time)), longestTail) + j.overrun()
}

// overrun is how long a solve may outlast its deadline: HiGHS looks at the clock
// less often in the larger models of a longer run.
func (j *job) overrun() time.Duration {
	return min(max(400*time.Millisecond, j.Time/40), 3*time.Second)
}

// failed notes an error of the solver. The search's schedule stands whatever it is.
func (j *job) failed(use string, err error) {
	if err != nil && !errors.Is(err, outlook.ErrDeclined) && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) {
		j.notice("HiGHS failed at %s: %v", use, err)
	}
}

// polish spends the tail on retiming the best solution from hold on. With
// prove, the other core looks for a lower bound meanwhile.
func (j *job) polish(ctx context.Context, sc *network.Scenario, best *plan.Solution, hold time.Time, prove bool) *plan.Solution {
	if j.solver == nil || !j.solver.Ready() || ctx.Err() != nil {
		return best
	}
	end := j.began.Add(j.Time - j.finishing - j.roundingTime() - j.overrun())
	ctx, cancel := context.WithDeadline(ctx, end)
	defer cancel()
	var wait sync.WaitGroup
	var boundErr error
	if prove {
		wait.Go(func() {
			defer contain(&boundErr)
			j.bound, boundErr = bound.Lower(ctx, j.solver, sc)
		})
	}
	best = j.retime(ctx, sc, best, hold, end)
	wait.Wait()
	j.failed("the lower bound", boundErr)
	return best
}

func (j *job) retime(ctx context.Context, sc *network.Scenario, best *plan.Solution, hold, end time.Time) *plan.Solution {
	options, linear := timing.Options{Hold: hold, Seed: j.Seed}, ctx
	if j.Time >= refineFrom {
		var cancel context.CancelFunc
		linear, cancel = context.WithTimeout(ctx, time.Duration(float64(time.Until(end))*timingShare/(timingShare+refineShare)))
		defer cancel()
	}
	retimed, _, err := timing.Improve(linear, j.solver, sc, j.model.Schedule(best), options)
	if err == nil && j.Time >= refineFrom {
		retimed, _, err = timing.Refine(ctx, j.solver, sc, retimed, options)
	}
	j.failed("timing", err)
	// The search prices the result, for only it knows the price of change.
	return plan.Better(best, j.search.Salvage(j.model.Read(retimed, hold, j.pinned)))
}
