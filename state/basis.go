package state

import (
	"slices"
	"time"

	"github.com/linefill/linefill/state/internal/amend"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

const (
	// blip is how long trouble may last for the plan before it to come back even if it costs more.
	blip = 4 * time.Hour
	// asGood is how much more than before, as a share, a plan that comes back may cost and need no search.
	asGood = 0.05
)

// Basis is what a planner starts the next revision from.
type Basis struct {
	// Schedule is the standing one with its runs on the step grid or, after a
	// blip, the one that stood before. It is nil before the first revision.
	Schedule *schedule.Schedule
	// Reinstated says that the plan before a blip is as good as it was, and needs no search.
	Reinstated bool
	// Reopened says that a pipe or ship has become available inside the freeze window, and may be put to work there.
	Reopened bool
}

// Basis works out what the next revision starts from.
func (s *State) Basis() Basis {
	if s.Schedule() == nil {
		return Basis{}
	}
	g := s.newGate(s.Now())
	if back := g.returning(); back != nil {
		return Basis{Schedule: g.Whole(back.Plan), Reinstated: back.asGood, Reopened: len(g.reopened) > 0}
	}
	plan := g.MakeUp(g.Slip(g.standing, slip, g.pinned), amend.Of(s.kept.Published), g.pinned)
	return Basis{Schedule: g.Whole(g.Ease(g.Align(plan))), Reopened: len(g.reopened) > 0}
}

// Salvage is the standing schedule with only that stopped which cannot be
// executed. It passes Check, and is nil before the first revision.
func (s *State) Salvage() *schedule.Schedule {
	if s.Schedule() == nil {
		return nil
	}
	g := s.newGate(s.Now())
	return g.Whole(g.salvaged().Plan)
}

// returning is a displaced plan as it can be taken up now.
type returning struct {
	*amend.Outcome
	revision int
	asGood   bool
}

// returning is worked out once for a state and its clones, as it takes several simulations.
func (g *gate) returning() *returning {
	v := g.state.view
	v.resumed.Do(func() { v.returning = g.findReturning() })
	return v.returning
}

// findReturning prefers the oldest plan that is as good as it was, and else the
// cheapest. It is nil if the standing plan is the better one to go on from.
func (g *gate) findReturning() *returning {
	var best *returning
	for _, d := range g.relief.plans {
		back := g.resume(&d)
		if back == nil {
			continue
		}
		standing := g.salvaged()
		brief := g.relief.withdrawn || g.Now.Sub(d.Plan.AsOf) <= blip
		if back.Report.Cost > standing.Report.Cost && (!brief || back.Unserved() > standing.Unserved()+volumeTolerance && !back.asGood) {
			continue
		}
		if back.asGood {
			return back
		}
		if best == nil || back.Report.Cost < best.Report.Cost {
			best = back
		}
	}
	return best
}

// resume is nil where the plan would undo what has been pinned since.
func (g *gate) resume(d *displaced) *returning {
	open := amend.Of(d.Plan).Where(func(op *schedule.Run) bool { return !g.state.facts.Batches[op.Batch].Completed.given() })
	for i := range open {
		open[i].Metered = false
	}
	back := &returning{Outcome: g.Resume(open, d.Plan.AsOf, d.Pinned), revision: d.Plan.Revision}
	for _, id := range amend.Changed(g.standing, back.Plan, g.Now, g.Scenario.End()) {
		if slices.Contains(g.pinned, id) && !slices.Contains(d.Pinned, id) {
			return nil
		}
	}
	// A plan that was made around other trouble, which has ended since, leaves a pipe or a ship idle for nothing.
	outdated := !d.End.Equal(g.Scenario.End()) || len(eased(d.Under, g.state.limits(), g.Now)) > 0
	back.asGood = !outdated && back.Report.Cost-sunk(back.Report.Costs, d.Plan.Costs) <= d.Plan.Cost*(1+asGood) &&
		back.Unserved() <= d.Plan.Totals.Unserved()+volumeTolerance
	return back
}

// sunk is what the interruption itself has cost, which no search can win back.
func sunk(is, was network.Terms) (cost float64) {
	for _, term := range []network.Term{network.Stop, network.Interfaces, network.Reversal, network.RateChange, network.IdleHour, network.SmallBatch} {
		cost += is[term] - was[term]
	}
	return cost
}

// reinstated is the number of the revision whose plan this is, if it has come back as good as it was.
func (g *gate) reinstated(plan amend.Plan) *int {
	if back := g.returning(); back != nil && back.asGood && len(amend.Changed(back.Plan, plan, g.Now, g.Scenario.End())) == 0 {
		return &back.revision
	}
	return nil
}
