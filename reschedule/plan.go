package reschedule

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/rounding"
	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Plan schedules a valid scenario, from nothing or from Options.From.
func Plan(ctx context.Context, sc *network.Scenario, o Options) (result *Result, err error) {
	defer contain(&err)
	result, err = newJob(o).plan(ctx, sc)
	if err == nil {
		result.Stranded = steer.Stranded(sc, result.Report)
	}
	return result, err
}

// plan chooses the planner for a first plan, or shares the budget between the two.
func (j *job) plan(ctx context.Context, sc *network.Scenario) (*Result, error) {
	var result *Result
	j.steerFrom(state.New(sc))
	if j.From != nil {
		result = j.given(sc)
	}
	lines := linesOf(sc)
	share := linesShare(sc, lines)
	if share > 0 {
		onLines, err := j.planLines(ctx, sc, lines, share)
		if err == nil && share == 1 {
			return j.better(sc, result, onLines), nil
		}
		result = j.better(sc, result, onLines)
	}
	annealed, err := j.planLots(ctx, sc)
	if result == nil {
		return annealed, err
	}
	return j.better(sc, result, annealed), nil
}

// given is the schedule to start from as a result, or nil if it has a fault. It drops from it what is no run at all.
func (j *job) given(sc *network.Scenario) *Result {
	j.assignments = j.From.Assignments
	j.From = j.assign(sc, j.From)
	j.assignments = j.From.Assignments
	faults := flow.Simulate(sc, j.From).Faults
	j.From = j.From.Clone()
	j.From.Runs = slices.DeleteFunc(j.From.Runs, func(r schedule.Run) bool { return len(r.Pipes) == 0 || !r.End.After(r.Start) || r.Volume <= 0 })
	if len(faults) > 0 {
		j.notice("the schedule to start from has %d faults, so it is mended. The first: %s", len(faults), faults[0].Message)
		return nil
	}
	// Its runs are not joined, which could make it a trifle dearer. Without a result, the search's own plan stands.
	result, _ := j.checkPlan(sc, j.named(sc, j.From.Clone()))
	return result
}

// better is the cheaper of two results, either of which may be nil; of two alike, the first.
func (j *job) better(sc *network.Scenario, a, b *Result) *Result {
	cost := func(r *Result) float64 {
		if j.From != nil {
			return r.Report.Cost // what was given is not to be made dearer, even for a margin
		}
		return j.steering.Cost(sc, r.Schedule, r.Report, sc.Start)
	}
	if a == nil || b != nil && cost(b) < cost(a) {
		a = b
	}
	if a != nil {
		a.Evaluations, a.Elapsed = j.evaluations(), time.Since(j.began)
	}
	return a
}

// planLots makes a first plan with the general annealer.
func (j *job) planLots(ctx context.Context, sc *network.Scenario) (*Result, error) {
	j.newSearch(j.steeredProblem(sc))
	var best *plan.Solution
	draft := &plan.Draft{}
	if j.From == nil {
		best = j.build(ctx, draft)
	} else {
		draft = j.model.Read(j.From, sc.Start, nil)
		best = j.improve(ctx, draft)
	}
	best = j.polish(ctx, j.steered, best, sc.Start, j.steered == sc)
	best = j.round(best, sc.Start, &schedule.Schedule{})
	return j.firstSound(func(s *plan.Solution) (*Result, error) { return j.finishPlan(sc, j.model.Schedule(s)) }, best, draft)
}

// improve reworks a draft, and then mends what trouble is left in it.
func (j *job) improve(ctx context.Context, draft *plan.Draft) *plan.Solution {
	const reworking = 0.8
	best := plan.Better(j.search.Salvage(draft), j.search.Rework(ctx, draft, j.left().Part(reworking)))
	return plan.Better(best, j.search.Mend(ctx, best.Draft(), j.left()))
}

// finishPlan names the batches of a first plan, joins its runs, and checks it.
func (j *job) finishPlan(sc *network.Scenario, s *schedule.Schedule) (*Result, error) {
	s = j.named(sc, s)
	s.Runs = rounding.JoinRuns(s.Runs)
	return j.checkPlan(sc, s)
}

func (j *job) named(sc *network.Scenario, s *schedule.Schedule) *schedule.Schedule {
	given := cmp.Or(j.From, &schedule.Schedule{})
	s.Sort()
	s.Format, s.Revision, s.AsOf, s.Bound, s.Explanation = schedule.Format, 0, sc.Start, nil, schedule.Explanation{}
	nameBatches(s, &schedule.Schedule{}, given, nil, nextBatch(given))
	return s
}

func (j *job) checkPlan(sc *network.Scenario, s *schedule.Schedule) (*Result, error) {
	live := state.New(sc)
	s = j.withTanks(live, live.Pace(s))
	report := flow.Simulate(sc, s)
	if err := faultOf(report); err != nil {
		return nil, err
	}
	if j.bound > 0 {
		s.Bound = &j.bound
	}
	return j.result(sc, s, report), nil
}

// sketchFrom is the shortest search that begins with a sketch, and sketchShare the part that it takes.
const (
	sketchFrom  = 4 * time.Second
	sketchShare = 0.04
)

// build fills the horizon around what the draft fixes. An anneal is of little
// use until it has cooled, so a long one is preceded by a quick sketch, which
// is what an interrupted search returns.
func (j *job) build(ctx context.Context, fixed *plan.Draft) *plan.Solution {
	if j.Time < sketchFrom {
		return j.search.Build(ctx, fixed, j.left())
	}
	sketch := j.search.Build(ctx, fixed, j.left().Part(sketchShare))
	return plan.Better(sketch, j.search.Build(ctx, fixed, j.left()))
}
