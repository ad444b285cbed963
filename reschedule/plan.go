package reschedule

import (
	"context"
	"time"

	"github.com/linefill/linefill/reschedule/internal/search"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Plan schedules a valid scenario from nothing.
func Plan(ctx context.Context, sc *network.Scenario, o Options) (result *Result, err error) {
	defer contain(&err)
	j := newJob(o)
	model := search.NewModel(sc)
	j.newSearch(model)
	best := j.plan(ctx, model, sc, &search.Draft{}, sc.Start)
	return j.firstSound(func(s *search.Solution) (*Result, error) {
		plan := model.Schedule(s)
		plan.AsOf = sc.Start
		nameBatches(plan, &schedule.Schedule{}, &schedule.Schedule{}, nil, 1)
		report := flow.Simulate(sc, plan)
		if err := faultOf(report); err != nil {
			return nil, err
		}
		return j.result(sc, plan, report), nil
	}, best, &search.Draft{})
}

// plan fills the horizon from hold on, around what the draft fixes.
func (j *job) plan(ctx context.Context, model *search.Model, sc *network.Scenario, fixed *search.Draft, hold time.Time) *search.Solution {
	return j.search.Build(ctx, fixed, j.left())
}
