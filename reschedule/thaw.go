package reschedule

import (
	"fmt"
	"slices"

	"github.com/linefill/linefill/state/schedule"
)

// thaws says why each batch changes inside the freeze window.
func (r *revision) thaws(plan *schedule.Schedule) []schedule.Thaw {
	changed := r.changedWhileFrozen(plan)
	if len(changed) == 0 {
		return nil
	}
	blocked := changed
	if r.held != nil {
		blocked = r.changedWhileFrozen(r.model.Schedule(r.held))
	}
	var thaws []schedule.Thaw
	for _, batch := range changed {
		reason := fmt.Sprintf("changing the freeze window avoids %.0f %s of shortage or curtailment", r.saved, r.rest.Unit())
		if slices.Contains(blocked, batch) {
			reason = "it can no longer be executed: " + r.obstacle(batch)
		}
		thaws = append(thaws, schedule.Thaw{Batch: batch, Reason: reason})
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

func (r *revision) obstacle(batch string) string {
	for _, fault := range r.live.Projection().Faults {
		if fault.Batch == batch && fault.Time.Before(r.frozenOnGrid()) {
			return fault.Message
		}
	}
	return "a tank or pipe that it uses is no longer as planned"
}
