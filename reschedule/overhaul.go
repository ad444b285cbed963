package reschedule

import (
	"context"
	"time"

	"github.com/linefill/linefill/reschedule/internal/anneal"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

const (
	// A plan is poor if it leaves someone unserved, or if this share of its cost is for stocks near their limits or far from their targets.
	poorShare = 0.05
	// A fresh start keeps the first days, but no more than a share of the horizon. It gets freshShare of the budget that is left.
	firstDays, firstShare = 72 * time.Hour, 0.25
	freshShare            = 0.8
	// A budget of this much has room for a fresh start every night.
	ampleTime, ampleMoves = 30 * time.Second, 15_000_000
)

// overhaul reworks a draft. That keeps its pattern: which product goes through which
// pipe, and when each is reversed. So where the plan stays poor, or the budget is
// ample, all but the first days is also planned from nothing.
func (r *revision) overhaul(ctx context.Context, draft *plan.Draft, b anneal.Budget) *plan.Solution {
	ample := b.Time >= ampleTime || b.Evaluations >= ampleMoves
	if !ample && !r.poor(r.search.Salvage(draft)) {
		return r.search.Rework(ctx, draft, b)
	}
	best := r.search.Rework(ctx, draft, b.Part(0.5))
	if !ample && !r.poor(best) {
		return plan.Better(best, r.search.Rework(ctx, best.Draft(), b.Part(0.5)))
	}
	kept := r.rest.Start.Add(min(firstDays, time.Duration(firstShare*float64(r.rest.Horizon))))
	if kept.Before(r.frozen) {
		kept = r.frozen
	}
	r.search.Hold(kept)
	defer r.search.Hold(r.frozen)
	return plan.Better(best, r.search.Build(ctx, r.model.Before(best.Draft(), kept), r.left().Part(freshShare)))
}

func (r *revision) poor(s *plan.Solution) bool {
	if s.Unserved > 0 {
		return true
	}
	report := flow.Simulate(r.rest, r.assign(r.rest, r.model.Schedule(s)))
	return s.Cost-report.Cost+report.Costs[network.Band] > poorShare*s.Cost
}
