// Package lots is the baseline of the benchmark: the lot-by-lot MILP of the
// dissertation on the São Paulo heavy-oil network (2008, section 6.2). Each
// pipe is a row of equal lots, and moves on by one in each step that it pumps.
// The numbers in comments are that work's equations. Nothing is strengthened.
package lots

import (
	"math"
	"slices"

	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Model is the MILP of one scenario.
type Model struct {
	*milp.Model
	outlook *outlook.Outlook
	steps   []outlook.Span
	// moved is what pipes add to each tank in each step.
	moved [][]milp.Expr
	sends []send
}

// send is the choice to pump one lot.
type send struct {
	run    schedule.Run
	chosen milp.Var
}

// New builds the model. It declines a scenario that is not of the kind that the dissertation treats.
func New(sc *network.Scenario) (*Model, error) {
	if sc.Step == 0 || sc.Horizon%sc.Step != 0 {
		return nil, outlook.Decline("a horizon that is no whole number of steps")
	}
	if len(sc.Routes)+len(sc.Ships)+len(sc.Outages)+len(sc.Incompatible) > 0 {
		return nil, outlook.Decline("routes, ships, outages and incompatible products")
	}
	o := outlook.New(sc)
	m := &Model{Model: milp.New(), outlook: o, steps: o.Periods(int(sc.Horizon / sc.Step))}
	for range sc.Tanks {
		m.moved = append(m.moved, make([]milp.Expr, len(m.steps)))
	}
	for i := range sc.Pipes {
		if err := m.addPipe(&sc.Pipes[i]); err != nil {
			return nil, err
		}
	}
	for i, tank := range o.Tanks {
		stock := milp.Expr{Constant: tank.Stock}
		for k, step := range m.steps {
			next := milp.Sum(m.Continuous(tank.Heel, tank.Capacity, 0))                 // 6.4
			m.Equal(milp.Minus(milp.Minus(next, stock), m.moved[i][k]), tank.Net(step)) // 6.2, 6.3
			stock = next
		}
	}
	return m, nil
}

// line is one pipe as lots. Its state says, for each lot from the inlet on, which product is there.
type line struct {
	pipe     *network.Pipe
	lot      float64
	products []string
	state    [][]milp.Expr
}

func (m *Model) addPipe(pipe *network.Pipe) error {
	l := &line{pipe: pipe, lot: pipe.Rate.Max * m.outlook.Scenario.Step.Hours()}
	for _, product := range m.outlook.Scenario.Products {
		_, atOrigin := m.outlook.Tank(pipe.From, product.ID)
		if _, atEnd := m.outlook.Tank(pipe.To, product.ID); atOrigin && atEnd && pipe.Allows(product.ID) {
			l.products = append(l.products, product.ID)
		}
	}
	for _, parcel := range pipe.Linefill {
		count, p := parcel.Volume/l.lot, slices.Index(l.products, parcel.Product)
		if pipe.Rate.Min != pipe.Rate.Max || pipe.ReverseRate != nil || p < 0 || math.Abs(count-math.Round(count)) > 1e-6 {
			return outlook.Decline("pipe " + pipe.ID + ", which does not move in whole lots")
		}
		holds := make([]milp.Expr, len(l.products))
		holds[p].Constant = 1
		l.state = append(l.state, slices.Repeat([][]milp.Expr{holds}, int(math.Round(count)))...)
	}
	for k := range m.steps {
		m.addStep(l, k)
	}
	return nil
}

func (m *Model) addStep(l *line, k int) {
	o := m.outlook
	sends, pumping := m.oneOf(l, l.lot*o.Weights[network.Volume]) // 6.1
	receives, receiving := m.oneOf(l, 0)
	m.AtMost(pumping, 1)                       // 6.5
	m.Equal(milp.Minus(receiving, pumping), 0) // 6.12
	// both requires that result holds if the two causes do.
	both := func(result, cause, other milp.Expr) { m.AtLeast(milp.Minus(milp.Minus(result, cause), other), -1) }

	before := l.state
	l.state = make([][]milp.Expr, len(before))
	for t := range l.state {
		var filled milp.Expr
		l.state[t], filled = m.oneOf(l, 0)
		m.Equal(filled, 1) // 6.7
		for p, holds := range l.state[t] {
			if t == 0 {
				m.AtLeast(milp.Minus(holds, sends[p]), 0) // 6.6
			} else {
				both(holds, before[t-1][p], pumping) // 6.8, 6.9
			}
			m.AtLeast(milp.Plus(milp.Minus(holds, before[t][p]), 1, pumping), 0) // 6.13, 6.14
		}
	}
	for p, product := range l.products {
		both(receives[p], before[len(before)-1][p], pumping) // 6.10, 6.11
		for q := range l.products {
			if q != p {
				both(milp.Sum(m.Binary(o.Weights[network.Interfaces])), before[0][q], sends[p]) // 6.15, 6.16
			}
		}
		origin, _ := o.Tank(l.pipe.From, product)
		end, _ := o.Tank(l.pipe.To, product)
		m.moved[origin][k].AddExpr(-l.lot, sends[p])
		m.moved[end][k].AddExpr(l.lot, receives[p])
		m.sends = append(m.sends, send{chosen: sends[p].Terms[0].Var, run: schedule.Run{
			Product: product, From: l.pipe.From, Pipes: []string{l.pipe.ID},
			Start: o.Time(m.steps[k].Start), End: o.Time(m.steps[k].End), Volume: l.lot,
		}})
	}
}

// oneOf makes a binary for each of a pipe's products, and their sum.
func (m *Model) oneOf(l *line, cost float64) (each []milp.Expr, sum milp.Expr) {
	for range l.products {
		v := m.Binary(cost)
		each = append(each, milp.Sum(v))
		sum.Add(1, v)
	}
	return each, sum
}

// Schedule reads a solution as one run for each lot.
func (m *Model) Schedule(solution *milp.Solution) *schedule.Schedule {
	s := &schedule.Schedule{Format: schedule.Format, Runs: []schedule.Run{}}
	for _, choice := range m.sends {
		if solution.Value(choice.chosen) > 0.5 {
			s.Runs = append(s.Runs, choice.run)
		}
	}
	s.Sort()
	return s
}
