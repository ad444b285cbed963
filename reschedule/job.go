package reschedule

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/linefill/linefill/reschedule/internal/anneal"
	"github.com/linefill/linefill/reschedule/internal/highs"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/rounding"
	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// defaultTime applies when Options sets no budget.
const defaultTime = 10 * time.Second

// job is one call of Plan or Revise, and what is left of its budget.
type job struct {
	Options
	began time.Time
	// finishing is kept back for writing out and checking the schedule.
	finishing time.Duration
	model     *plan.Problem
	search    *anneal.Search
	pinned    []string
	// assignments are the physical tanks that are agreed or given, and assigning how freely others may be chosen.
	assignments []schedule.Assignment
	assigning   flow.AssignOptions
	// moves were tried on stripping lines, and spent is what they count of Iterations.
	moves, spent int64
	// indexing is when the general annealer's turn began.
	indexing time.Time
	// steered is the scenario that the planner sees.
	steered  *network.Scenario
	steering steer.Steering
	// solver is nil for a search without HiGHS, and bound 0 until it has proved one.
	solver *highs.Solver
	bound  float64
}

func newJob(o Options) *job {
	if o.Time <= 0 && o.Iterations <= 0 {
		o.Time = defaultTime
	}
	if o.Threads <= 0 {
		// The number of chains shapes the result, so a reproducible run may not take it from the machine.
		o.Threads = 2
		if o.Time > 0 {
			o.Threads = min(2, runtime.GOMAXPROCS(0))
		}
	}
	if o.ChangePrice <= 0 {
		o.ChangePrice = 1
	}
	now := time.Now()
	return &job{Options: o, began: now, indexing: now, assigning: flow.AssignOptions{Effort: assigningEffort(o)}}
}

func (j *job) newSearch(model *plan.Problem) *anneal.Search {
	j.model, j.search = model, anneal.New(model, j.Threads, j.Seed)
	// Setting up reads the whole problem once, as finishing will.
	j.finishing = min(time.Since(j.indexing), j.Time/4) + j.assigningTime(model.Scenario)
	j.openSolver()
	if j.Progress != nil {
		j.search.Improved = func(cost, unserved float64) {
			j.Progress(Progress{time.Since(j.began), j.evaluations(), cost, unserved})
		}
	}
	return j.search
}

func (j *job) left() anneal.Budget {
	var b anneal.Budget
	if j.Time > 0 {
		b.Time = max(1, j.Time-j.finishing-j.roundingTime()-j.tail()-time.Since(j.began))
	}
	if j.Iterations > 0 {
		b.Evaluations = max(1, j.Iterations-j.spent-j.search.Evaluations())
	}
	return b
}

func (j *job) notice(format string, args ...any) {
	if j.Notice != nil {
		j.Notice(fmt.Sprintf(format, args...))
	}
}

func (j *job) result(sc *network.Scenario, s *schedule.Schedule, report *flow.Report) *Result {
	rounding.MarkPlugs(sc, s, report)
	s.Cost, s.Totals, s.Costs = report.Cost, report.Totals, report.Costs
	s.Alerts = flow.Alerts(sc, s, report, s.AsOf)
	return &Result{Schedule: s, Report: report, Evaluations: j.evaluations(), Elapsed: time.Since(j.began)}
}

func (j *job) evaluations() int64 {
	if j.search == nil {
		return j.moves
	}
	return j.moves + j.search.Evaluations()
}

// firstSound finishes the best solution. Should the simulator disagree with the
// search about it, what is left of the draft will do, and failing that pumping nothing.
func (j *job) firstSound(finish func(*plan.Solution) (*Result, error), best *plan.Solution, draft *plan.Draft) (*Result, error) {
	result, err := finish(best)
	for _, fallback := range []*plan.Draft{draft, {}} {
		if err == nil {
			break
		}
		j.notice("falling back to a simpler schedule: %v", err)
		cause := err
		result, err = finish(j.search.Salvage(fallback))
		if err == nil {
			result.Schedule.Fallback = cause.Error()
		}
	}
	return result, err
}

func faultOf(report *flow.Report) error {
	if len(report.Faults) > 0 {
		return fmt.Errorf("the simulator refuses the planner's schedule: %s", report.Faults[0].Message)
	}
	return nil
}

// contain turns a panic into an error, so that a flaw in the search costs one proposal and not the daemon.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the planner failed: %v\n%s", cause, debug.Stack())
	}
}
