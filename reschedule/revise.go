package reschedule

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/rounding"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Revise proposes the next revision of a live state: its past as it stands,
// then the rest of the horizon searched from the previous schedule, or from
// nothing if there is none. It only reads live.
func Revise(ctx context.Context, live *state.State, o Options) (result *Result, err error) {
	defer contain(&err)
	r := newRevision(newJob(o), live)
	if r.basis.Reinstated {
		return r.check(r.basis.Schedule)
	}
	if r.rest.Horizon < network.Duration(time.Second) {
		return r.finish(r.agreed)
	}
	result, err = r.solve(ctx)
	if err != nil && live.Schedule() != nil {
		r.notice("falling back to stopping what is blocked: %v", err)
		salvaged := live.Salvage()
		salvaged.Fallback = err.Error()
		return r.check(salvaged)
	}
	return result, err
}

// solve chooses the planner.
func (r *revision) solve(ctx context.Context) (*Result, error) {
	if whole := r.reassigned(); whole != nil {
		r.assignments = whole.Assignments
		if r.Provisional && !r.basis.Reopened && r.Mode != Afresh {
			return r.check(whole)
		}
	}
	if lines := linesOf(r.rest); revisesLines(r.rest, lines) {
		result, err := r.reviseLines(ctx, lines)
		if !errors.Is(err, errOffLine) {
			return result, err
		}
	}
	return r.anneal(ctx)
}

// anneal searches lot by lot.
func (r *revision) anneal(ctx context.Context) (*Result, error) {
	model := r.steeredProblem(r.rest)
	draft := model.Read(r.agreed, r.frozen, r.pinned)
	mending := (r.Mode == Repair || r.Mode == Overhaul) && r.live.Schedule() != nil
	if mending || r.Mode == DelayOnly {
		model.Agree(draft, r.frozen, r.ChangePrice)
	}
	r.newSearch(model).Hold(r.frozen)

	var best *plan.Solution
	switch {
	case r.Mode == DelayOnly:
		best = r.search.Delay(draft)
	case mending:
		best = r.mend(ctx, draft)
		// Retiming moves every run a little, which pays only where change is cheapest.
		best = r.polish(ctx, r.steered, best, r.lastHeld(r.rest.End().Add(-time.Duration(r.rest.Horizon)/4)), false)
	case r.From != nil && r.live.Schedule() == nil:
		best = r.improve(ctx, draft)
	default:
		best = r.build(ctx, model.Before(draft, r.frozen))
		best = r.polish(ctx, r.steered, best, r.lastHeld(r.frozen), false)
	}
	best = r.round(best, r.frozen, r.past)
	if len(r.pinned) > 0 {
		if salvaged := r.search.Salvage(draft); best.Unpins(salvaged) {
			best = salvaged
		}
	}
	result, err := r.finishThawed(model.Schedule(best))
	if err != nil && r.live.Schedule() == nil {
		return r.firstSound(func(s *plan.Solution) (*Result, error) { return r.finish(model.Schedule(s)) }, best, draft)
	}
	return result, err
}

// revision is a job that starts from a live state.
type revision struct {
	*job
	live  *state.State
	basis state.Basis
	// rest is the scenario from now on, and agreed the schedule for it that the search starts from.
	rest         *network.Scenario
	past, agreed *schedule.Schedule
	frozen       time.Time
	// saved is the unserved volume that changing the freeze window avoided, and
	// held the best schedule that left it alone.
	saved float64
	held  *schedule.Schedule
}

func newRevision(j *job, live *state.State) *revision {
	basis := live.Basis()
	sc, standing := live.Scenario(), basis.Schedule
	// Runs start on whole seconds.
	now := sc.Start.Add((live.Now().Sub(sc.Start) + time.Second - 1).Truncate(time.Second))
	r := &revision{job: j, live: live, basis: basis, frozen: now}
	j.pinned = live.Pinned()
	j.steerFrom(live)
	if standing == nil {
		standing = &schedule.Schedule{Format: schedule.Format}
	} else {
		r.frozen, standing = now.Add(time.Duration(max(sc.Freeze, sc.StartNotice))), soundUntil(live, live.Pace(standing), now)
	}
	r.rest, r.agreed = flow.Cut(sc, standing, now)
	r.past, _ = standing.Split(r.rest.Start)
	j.assignments, j.assigning.Since, j.assigning.Frozen = standing.Assignments, live.Now(), r.frozen
	if basis.Schedule == nil && j.From != nil {
		_, r.agreed = j.From.Split(r.rest.Start)
		j.assignments = r.agreed.Assignments
	}
	return r
}

// soundUntil is the standing schedule without what cannot be executed in the
// fraction of a second before t, which the search will not see.
func soundUntil(live *state.State, standing *schedule.Schedule, t time.Time) *schedule.Schedule {
	if !live.Now().Before(t) {
		return standing
	}
	done, todo := standing.Split(live.Now())
	sliver, rest := todo.Split(t)
	count := len(sliver.Runs)
	for _, fault := range flow.SimulateFrom(live.Scenario(), schedule.Join(done, sliver), live.Now()).Faults {
		sliver.Runs = slices.DeleteFunc(sliver.Runs, func(r schedule.Run) bool { return r.Batch == fault.Batch })
	}
	if len(sliver.Runs) == count {
		return standing
	}
	return schedule.Join(schedule.Join(done, sliver), rest)
}

// lastHeld is t, or the end of the freeze window or of the last pinned batch if that is later.
func (r *revision) lastHeld(t time.Time) time.Time {
	times := []time.Time{t, r.frozenOnGrid()}
	for i := range r.agreed.Runs {
		if run := &r.agreed.Runs[i]; slices.Contains(r.pinned, run.Batch) {
			times = append(times, run.End)
		}
	}
	return slices.MaxFunc(times, time.Time.Compare)
}

// finish joins a plan for the rest of the horizon to the past, and checks the whole.
func (r *revision) finish(plan *schedule.Schedule) (*Result, error) {
	nameBatches(plan, r.past, r.agreed, r.pinned, max(r.live.NextBatch(), nextBatch(r.From)))
	plan.Runs = rounding.JoinRuns(plan.Runs)
	// Reading the agreed schedule cut its runs at the end of the freeze window.
	whole := schedule.Join(r.past, schedule.Join(plan.Split(r.frozenOnGrid())))
	whole.Explanation = schedule.Explanation{}
	r.live.RestoreIDs(whole)
	return r.check(whole)
}

// check simulates a whole schedule, and takes back what it needlessly changes of the freeze window and the pins.
func (r *revision) check(whole *schedule.Schedule) (*Result, error) {
	sc := r.live.Scenario()
	whole.AsOf = r.live.Now()
	whole = r.withTanks(r.live, r.live.Pace(whole))
	report := flow.SimulateFrom(sc, whole, whole.AsOf)
	if err := faultOf(report); err != nil {
		return nil, err
	}
	whole, report = r.live.Refreeze(whole, report)
	return r.result(sc, whole, report), nil
}

func (r *revision) frozenOnGrid() time.Time { return r.onGrid(r.frozen) }

// onGrid is the first moment from t on at which a run may start or end.
func (r *revision) onGrid(t time.Time) time.Time {
	step := max(time.Second, time.Duration(r.rest.Step))
	origin := r.rest.GridOrigin()
	return origin.Add((t.Sub(origin) + step - 1).Truncate(step))
}
