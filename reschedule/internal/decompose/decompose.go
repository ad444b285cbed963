// Package decompose plans a network that has stripping lines.
//
// The lines go to package trunk, and all else (other pipes, ships, blends) to the general annealer.
// The two meet only in tanks, so they take turns: each plans with what the other puts into those
// tanks and takes from them as part of the forecast. After each turn the simulator judges the two
// schedules together, and the best pair without a fault is the result. A network that is nothing
// but lines has one turn.
package decompose

import (
	"context"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/linefill/linefill/reschedule/internal/anneal"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/reschedule/internal/trunk"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Task is one search.
type Task struct {
	Scenario *network.Scenario
	Lines    *trunk.Lines
	// Start, which may be nil, is the schedule to go on from, and Agreement what is owed to it.
	// Where the lines cannot be run as it says, they are held only up to that moment.
	Start     *schedule.Schedule
	Agreement trunk.Agreement
	Params    trunk.Params
	Threads   int
	Seed      uint64
	// Problem indexes a part of the scenario for the general annealer.
	Problem func(*network.Scenario) *plan.Problem
	// Pools gives the physical tanks of a part of the scenario, and Assign chooses them for a schedule of the whole.
	Pools  func(*network.Scenario) []*flow.Pool
	Assign func(*schedule.Schedule) *schedule.Schedule
	// Finish, if set, has the last word on each of the general annealer's solutions.
	Finish func(ctx context.Context, p *plan.Problem, s *plan.Solution, hold time.Time) *plan.Solution
	// End, if set, gives the price on a tank's final level that steers the search.
	End func(*network.Tank) func(level float64) float64
	// Reserve, if set, gives the price on the last of its stock.
	Reserve func(*network.Tank) steer.Reserve
	// Improved, if set, hears of better plans.
	Improved func(moves int64, cost, unserved float64)
}

// Result is a schedule without a fault.
type Result struct {
	Schedule *schedule.Schedule
	Report   *flow.Report
	Moves    int64
}

// solver is a task under way.
type solver struct {
	Task
	// lines and rest are the latest schedules of the two parts, and agreedLines and agreedRest those of Start.
	lines, rest             *schedule.Schedule
	agreedLines, agreedRest *schedule.Schedule
	lineAgreement           trunk.Agreement
	solution                *trunk.Solution
	// earlier yields the schedules that the lines' last turn had found on its way, the latest first.
	earlier iter.Seq[*schedule.Schedule]
	// sketched says that rest was planned as if the lines' tanks had no limits.
	sketched bool
	best     Result
	merit    float64
}

// Solve returns nil if Start has a run that the lines cannot take, such as a reversal.
func Solve(ctx context.Context, t Task, budget anneal.Budget) *Result {
	s := &solver{Task: t, lineAgreement: t.Agreement}
	if t.Start != nil {
		s.divide()
	}
	turns := []turn{{(*solver).planLines, 1}}
	if s.hasRest() {
		turns = s.turns()
	}
	began, left, sound := time.Now(), 1.0, false
	for n, turn := range turns {
		part := budget.Part(turn.share)
		if budget.Time > 0 {
			part.Time = max(1, time.Duration(float64(budget.Time-time.Since(began))*turn.share/left))
		}
		left -= turn.share
		read := turn.take(s, ctx, part, n == len(turns)-1)
		if !read {
			return nil
		}
		sound = s.judge(s.joined())
	}
	if !sound {
		s.judge(s.withoutFaults(s.joined()))
		for s.lines = range s.earlier {
			sound = s.judge(s.joined())
			if sound {
				break
			}
		}
	}
	return &s.best
}

// turn is one part's share of the budget. It reports false if the part cannot read Start.
type turn struct {
	take  func(s *solver, ctx context.Context, b anneal.Budget, last bool) bool
	share float64
}

func (s *solver) turns() []turn {
	lines, rest := (*solver).planLines, (*solver).planRest
	if s.Start != nil && !s.Agreement.Afresh {
		return []turn{{lines, 0.35}, {rest, 0.35}, {lines, 0.3}}
	}
	return []turn{{(*solver).sketchRest, 0.04}, {lines, 0.36}, {rest, 0.15}, {lines, 0.2}, {rest, 0.1}, {lines, 0.15}}
}

func (s *solver) onLine(r schedule.Run) bool { return slices.ContainsFunc(r.Pipes, s.Lines.Has) }

// A tank's fault is dated when its tolerance has run out. Holding the lines until then would leave
// every plan with a drop of it, so they are free from tankLeeway earlier.
const tankLeeway = 10 * time.Minute

// divide parts Start between the lines and the rest, and finds how much of the lines' part can be held.
func (s *solver) divide() {
	s.agreedLines, s.agreedRest = &schedule.Schedule{}, s.Start.Clone()
	for _, r := range s.Start.Runs {
		if s.onLine(r) {
			s.agreedLines.Runs = append(s.agreedLines.Runs, r)
		}
	}
	s.agreedRest.Runs = slices.DeleteFunc(s.agreedRest.Runs, s.onLine)
	s.lines, s.rest = s.agreedLines, s.agreedRest
	for _, fault := range s.simulate(s.Start).Faults {
		if !slices.ContainsFunc(s.agreedLines.Runs, func(r schedule.Run) bool { return r.Batch == fault.Batch }) {
			continue
		}
		a, at := &s.lineAgreement, fault.Time.Truncate(time.Second)
		if strings.HasPrefix(fault.Rule, "tank.") {
			at = at.Add(-tankLeeway)
		}
		if at.Before(a.Frozen) {
			a.Frozen = at
		}
		a.Pinned = slices.DeleteFunc(slices.Clone(a.Pinned), func(id string) bool {
			return slices.ContainsFunc(s.agreedLines.Runs, func(r schedule.Run) bool { return r.Batch == id && r.End.After(fault.Time) })
		})
		return
	}
}

func (s *solver) joined() *schedule.Schedule {
	whole := &schedule.Schedule{Format: schedule.Format, Runs: []schedule.Run{}}
	for _, part := range []*schedule.Schedule{s.lines, s.rest} {
		if part != nil {
			part = part.Clone()
			whole.Runs = append(whole.Runs, part.Runs...)
			whole.Transfers, whole.Conversions = append(whole.Transfers, part.Transfers...), append(whole.Conversions, part.Conversions...)
		}
	}
	whole.Sort()
	return whole
}

func (s *solver) simulate(whole *schedule.Schedule) *flow.Report {
	return flow.Simulate(s.Scenario, s.Assign(whole))
}

// judge reports whether a schedule has no fault, and then keeps it if it is the best so far.
func (s *solver) judge(whole *schedule.Schedule) bool {
	report := s.simulate(whole)
	merit := report.Cost
	if report.Totals.Unserved() > 0 {
		merit *= 1 + s.Params.ServiceBonus
	}
	for i := range s.Scenario.Tanks {
		if s.End != nil {
			merit += s.End(&s.Scenario.Tanks[i])(report.Stocks[i].At(s.Scenario.End()))
		}
	}
	if len(report.Faults) > 0 || s.best.Schedule != nil && merit >= s.merit {
		return len(report.Faults) == 0
	}
	s.best.Schedule, s.best.Report, s.merit = whole, report, merit
	if s.Improved != nil {
		s.Improved(s.best.Moves, report.Cost, report.Totals.Unserved())
	}
	return true
}

// withoutFaults cuts short what the general annealer finds at fault and, should the simulator
// still find a fault, stops everything before it.
func (s *solver) withoutFaults(whole *schedule.Schedule) *schedule.Schedule {
	if s.hasRest() {
		problem := s.Problem(s.Scenario)
		cut := problem.Schedule(anneal.New(problem, 1, s.Seed).Salvage(problem.Read(whole, s.Scenario.Start, nil)))
		s.judge(cut)
	}
	for margin := time.Duration(0); ; margin = 2*margin + time.Minute {
		faults := s.simulate(whole).Faults
		if len(faults) == 0 {
			return whole
		}
		whole, _ = whole.Split(faults[0].Time.Add(-margin).Truncate(time.Second))
	}
}
