package reschedule

import (
	"fmt"
	"slices"

	"github.com/linefill/linefill/state/schedule"
)

// thaws gives the reason for each batch that was changed inside the freeze
// window by choice. The state explains those that could not be executed.
func (r *revision) thaws(plan *schedule.Schedule) []schedule.Thaw {
	if r.held == nil {
		return nil
	}
	blocked := r.changedWhileFrozen(r.model.Schedule(r.held))
	reason := fmt.Sprintf("changing the freeze window avoids %.0f %s of shortage or curtailment", r.saved, r.rest.Unit())
	var thaws []schedule.Thaw
	for _, batch := range r.changedWhileFrozen(plan) {
		if !slices.Contains(blocked, batch) {
			thaws = append(thaws, schedule.Thaw{Batch: batch, Reason: reason})
		}
	}
	return thaws
}

func (r *revision) changedWhileFrozen(plan *schedule.Schedule) []string {
	before, _ := r.agreed.Split(r.frozen)
	after, _ := plan.Split(r.frozen)
	diff := schedule.Diff(before, after, r.rest.Start, r.frozen)
	var batches []string
	for _, change := range slices.Concat(diff.Added, diff.Dropped, diff.Moved, diff.Resized) {
		batches = append(batches, change.Batch)
	}
	slices.Sort(batches)
	return slices.Compact(batches)
}
