package state

import (
	"fmt"
	"slices"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/internal/amend"
	"github.com/linefill/linefill/state/schedule"
)

// Pace delays each run of a proposal that reverses a pipe before the scenario's
// reversal pause is over, with what stands behind it.
func (s *State) Pace(proposal *schedule.Schedule) *schedule.Schedule {
	pause := time.Duration(s.Scenario().ReversalPause)
	hasty := func(fault flow.Fault) bool { return fault.Rule == "pipe.reversal" }
	if pause == 0 || !slices.ContainsFunc(flow.SimulateFrom(s.Scenario(), proposal, s.Now()).Faults, hasty) {
		return proposal
	}
	g := s.newGate(s.Now())
	return g.Whole(g.Delay(amend.Of(proposal).From(g.Now), pause, g.pinned).Plan)
}

// judgeNotice refuses a plan that starts a standing pump at less than the
// scenario's notice. A start that was ordered before, and is at most delayed, needs none.
func (g *gate) judgeNotice(plan amend.Plan) verdict {
	notice := time.Duration(g.Scenario.StartNotice)
	if notice == 0 {
		return verdict{}
	}
	ordered, pumping := g.standing, slices.Concat(amend.Of(g.Past).From(g.Now.Add(-time.Minute)), plan)
	if back := g.returning(); back != nil {
		ordered = slices.Concat(ordered, back.Plan)
	}
	sudden := func(op *schedule.Run) bool {
		if op.From == "" || !op.Start.Before(g.planned.Add(notice-timeTolerance)) {
			return false
		}
		samePump := func(other *schedule.Run) bool { return other.From == op.From && other.Pipes[0] == op.Pipes[0] }
		running := pumping.Where(func(other *schedule.Run) bool {
			return samePump(other) && other.End.Sub(op.Start).Abs() <= timeTolerance
		})
		known := ordered.Where(func(other *schedule.Run) bool {
			return samePump(other) && !other.Start.After(op.Start.Add(timeTolerance))
		})
		return len(running)+len(known) == 0
	}
	found := plan.Where(sudden)
	if len(found) == 0 {
		return verdict{}
	}
	return verdict{
		refusal: fmt.Sprintf("batch %q starts at less than %s of notice", found[0].Batch, g.Scenario.StartNotice),
		instead: func() *amend.Outcome { return g.NotBefore(plan, g.Now.Add(notice), sudden, g.pinned) },
	}
}
