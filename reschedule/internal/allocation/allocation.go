// Package allocation decides how much of each product goes over each line-up
// in each period, by linear programming. It knows tanks, pipe hours, transit
// and linefill, but no order of batches: its answer is advice to a search.
package allocation

import (
	"context"
	"fmt"

	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/state/network"
)

const (
	maxPeriods = 8
	// goodSends is the size at which a pass takes a few tenths of a second, and
	// maxSends that at which the search is better off alone.
	goodSends = 2_000
	maxSends  = 10_000
	// trace is a volume not worth reporting.
	trace = 1
)

// Plan is an allocation.
type Plan struct {
	// Edges bound the periods, in hours from the scenario's start.
	Edges []float64
	Sends []Send
}

// Send is a volume to inject during one period. LineUp indexes the scenario's
// LineUps, and Product its Products.
type Send struct {
	LineUp, Product, Period int
	Volume                  float64
}

// Solve allocates in two passes. That linefill leaves first, and that a product
// costs an interface however little is sent, are not linear; so the second pass
// takes both from the volumes of the first.
func Solve(ctx context.Context, solver milp.Solver, sc *network.Scenario) (*Plan, error) {
	o := outlook.New(sc)
	lanes, choices := listLanes(o)
	if choices > maxSends {
		return nil, outlook.Decline(fmt.Sprintf("%d pairs of line-up and product", choices))
	}
	m := build(o, lanes, min(max(goodSends/max(choices, 1), 1), maxPeriods))
	first, err := solver.Solve(ctx, m.Model, milp.Options{})
	if err != nil {
		return nil, err
	}
	if !first.Found() {
		return nil, outlook.Decline("the allocation is " + first.Status.String())
	}
	m.refine(first)
	second, err := solver.Solve(ctx, m.Model, milp.Options{})
	if err != nil {
		return nil, err
	}
	if second.Status != milp.Optimal {
		return m.read(first), nil
	}
	return m.read(second), nil
}

func (m *model) read(solution *milp.Solution) *Plan {
	plan := &Plan{Edges: []float64{0}}
	for k, period := range m.Periods {
		plan.Edges = append(plan.Edges, period.End)
		for _, s := range m.streams {
			if volume := solution.Value(s.sent[k]); volume > trace {
				plan.Sends = append(plan.Sends, Send{LineUp: s.lane.index, Product: s.product, Period: k, Volume: volume})
			}
		}
	}
	return plan
}
