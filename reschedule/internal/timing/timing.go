// Package timing finds the best volumes, rates and times for a schedule whose
// order of runs and arrivals is fixed, by linear programming.
//
// A stock is the product of a rate and a time, so a model that frees both is
// right only near its schedule. Each step therefore solves twice: once with
// the rates free, and again with the new rates fixed, which is exact.
package timing

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// manner is the size and kind of the models of one improvement.
type manner struct {
	runs    int
	choices bool
}

const (
	// slip is the share by which one step may change a rate.
	slip = 0.2
	// nodes keeps a MILP to its root, where nearly all of its gain is found.
	nodes = 1
)

// Improve retimes s by LP, some hundreds of runs at a time. It returns a
// schedule without a fault that costs no more than s, even beside an error.
func Improve(ctx context.Context, solver milp.Solver, sc *network.Scenario, s *schedule.Schedule, opts Options) (*schedule.Schedule, *flow.Report, error) {
	return manner{runs: 400}.improve(ctx, solver, sc, s, opts)
}

// Refine is fix-and-optimise: like Improve, but it frees only a window or a few
// pipes, and decides on their stops and shift changes too, by a MILP started from s.
func Refine(ctx context.Context, solver milp.Solver, sc *network.Scenario, s *schedule.Schedule, opts Options) (*schedule.Schedule, *flow.Report, error) {
	return manner{runs: 30, choices: true}.improve(ctx, solver, sc, s, opts)
}

func (how manner) improve(ctx context.Context, solver milp.Solver, sc *network.Scenario, s *schedule.Schedule, opts Options) (*schedule.Schedule, *flow.Report, error) {
	best, err := newIncumbent(sc, s, opts)
	if err != nil || len(best.rest.Runs) == 0 {
		return s, best.report, err
	}
	widest := typicalHours(best.rest) / 2
	reach := widest / 2
	err = best.repeat(ctx, 3+3*len(best.rest.Runs)/how.runs, func() error {
		f := freedom{runs: neighbourhood(best, how.runs), reach: reach, slip: slip, choices: how.choices, random: best.random}
		candidate, err := step(ctx, solver, best, f)
		if candidate != nil && best.offer(candidate) {
			reach = min(reach*1.25, widest)
		} else {
			reach = max(reach/2, widest/8)
		}
		return err
	})
	return best.schedule, best.report, err
}

// step returns nil if a model has no solution in time.
func step(ctx context.Context, solver milp.Solver, best *incumbent, f freedom) (*schedule.Schedule, error) {
	s := best.rest
	for range 2 {
		m := build(best.Outlook, s, f)
		solution, err := solver.Solve(ctx, m.lp, milp.Options{Start: m.start, Nodes: nodes})
		if err != nil || !solution.Found() {
			return nil, err
		}
		s, f.runs = m.read(solution)
		f.slip, f.choices, f.reach = 0, false, f.reach/2
	}
	for i := range s.Runs {
		if run := &s.Runs[i]; f.runs[i] {
			run.Start, run.End = wholeSecond(best, run.Start), wholeSecond(best, run.End)
		}
	}
	for i := range s.Transfers {
		t := &s.Transfers[i]
		t.Start, t.End = wholeSecond(best, t.Start), wholeSecond(best, t.End)
	}
	return s, nil
}

func wholeSecond(best *incumbent, t time.Time) time.Time {
	if best.Hours(t) < second/2 {
		return t
	}
	return t.Round(time.Second)
}

// typicalHours is the median length of a run.
func typicalHours(s *schedule.Schedule) float64 {
	var hours []float64
	for _, run := range s.Runs {
		hours = append(hours, run.End.Sub(run.Start).Hours())
	}
	slices.Sort(hours)
	return hours[len(hours)/2]
}

// neighbourhood frees the runs nearest to a random one. How a site's distance
// weighs against an hour's is random too, so it is anything from a window over
// all pipes to a few pipes over the whole horizon.
func neighbourhood(best *incumbent, size int) []bool {
	runs := best.rest.Runs
	if len(runs) <= size {
		return slices.Repeat([]bool{true}, len(runs))
	}
	centre := &runs[best.random.IntN(len(runs))]
	hops := distances(best.Scenario, centre.From)
	hoursPerHop := best.Horizon.End * math.Pow(2, 1-5*best.random.Float64())
	distance, order := make([]float64, len(runs)), make([]int, len(runs))
	for i := range runs {
		_, to := best.Legs(&runs[i])
		apart := max(runs[i].Start.Sub(centre.End), centre.Start.Sub(runs[i].End), 0).Hours()
		order[i], distance[i] = i, apart+hoursPerHop*min(hops[runs[i].From], hops[to])
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(distance[a], distance[b]) })
	free := make([]bool, len(runs))
	for _, i := range order[:size] {
		free[i] = true
	}
	return free
}

// distances counts the pipes from one site to each other.
func distances(sc *network.Scenario, from string) map[string]float64 {
	hops := map[string]float64{}
	for _, site := range sc.Sites {
		hops[site.ID] = float64(len(sc.Sites))
	}
	hops[from] = 0
	for shorter := true; shorter; {
		shorter = false
		for _, pipe := range sc.Pipes {
			if near := min(hops[pipe.From], hops[pipe.To]); max(hops[pipe.From], hops[pipe.To]) > near+1 {
				hops[pipe.From], hops[pipe.To], shorter = min(hops[pipe.From], near+1), min(hops[pipe.To], near+1), true
			}
		}
	}
	return hops
}
