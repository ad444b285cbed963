package reschedule

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/schedule"
)

// worthThawing is the least unserved volume that justifies a change in the
// freeze window: more than the simulator's tolerance could account for.
const worthThawing = 2

// heldShare is the part of a search that leaves the freeze window alone, where the rest may open it.
const heldShare = 0.6

// mend searches beyond the freeze window first. It tries the window too if that
// leaves someone unserved, or if a pipe or ship has become available in it.
func (r *revision) mend(ctx context.Context, draft *plan.Draft) *plan.Solution {
	first := r.search.Mend
	if r.Mode == Overhaul {
		first = r.overhaul
	}
	best := first(ctx, draft, r.left().Part(heldShare))
	if (r.basis.Reopened || best.Unserved > 0) && r.mayThaw(r.model.Schedule(best), best.Unserved) {
		r.search.Hold(r.earliest())
		thawed := r.search.Mend(ctx, best.Draft(), r.left().Part(heldShare))
		if saved := best.Unserved - thawed.Unserved; (saved > worthThawing || r.basis.Reopened) && thawed.Beats(best) {
			r.saved, r.held, best = saved, r.model.Schedule(best), thawed
		}
		r.search.Hold(r.frozen)
	}
	return plan.Better(best, r.search.Mend(ctx, best.Draft(), r.left()))
}

// earliest is the first moment at which a change could be carried out.
func (r *revision) earliest() time.Time { return r.rest.Start.Add(time.Duration(r.rest.StartNotice)) }

// mayThaw reports whether the freeze window is worth opening, given the best plan that leaves it alone.
func (r *revision) mayThaw(held *schedule.Schedule, unserved float64) bool {
	return r.frozen.After(r.earliest()) && (r.basis.Reopened || unserved > 0 && (!r.Provisional || r.losesWhileFrozen(held)))
}

// losesWhileFrozen reports whether a tank runs dry or tops out so soon that no search beyond the window can help.
func (r *revision) losesWhileFrozen(s *schedule.Schedule) bool {
	soon := func(l flow.Loss) bool { return l.Since.Before(r.frozenOnGrid()) }
	return slices.ContainsFunc(flow.Simulate(r.rest, r.assign(r.rest, s)).Stocks, func(stock flow.Stock) bool {
		return slices.ContainsFunc(stock.Dry, soon) || slices.ContainsFunc(stock.Full, soon)
	})
}

// finishThawed finishes the best solution. If that opened the freeze window, it must
// still beat the one that did not, now that its needless changes are taken back.
func (r *revision) finishThawed(best *schedule.Schedule) (*Result, error) {
	thawed, err := r.finish(best)
	if r.held == nil {
		return thawed, err
	}
	held, heldErr := r.finish(r.held)
	switch {
	case heldErr != nil:
		return thawed, err
	case err != nil || held.Report.Cost <= thawed.Report.Cost:
		return held, nil //nolint:nilerr // the schedule that leaves the window alone will do
	case r.saved > worthThawing && !r.basis.Reopened:
		thawed.Schedule.Changes = &schedule.Changes{Frozen: r.thaws(held.Schedule, thawed.Schedule)}
	}
	return thawed, nil
}

// thaws gives the reason for each change inside the freeze window that was a
// choice. The state explains those that could not be executed.
func (r *revision) thaws(held, thawed *schedule.Schedule) []schedule.Thaw {
	blocked := r.live.Disturbed(held)
	reason := fmt.Sprintf("changing the freeze window avoids %.0f %s of shortage or curtailment", r.saved, r.rest.Unit())
	var thaws []schedule.Thaw
	for _, id := range r.live.Disturbed(thawed) {
		if !slices.Contains(blocked, id) {
			thaws = append(thaws, schedule.Thaw{Batch: id, Reason: reason})
		}
	}
	return thaws
}
