package milp

import (
	"context"
	"math"
	"time"
)

// Solver solves models. Running out of time or nodes, or the end of ctx, is no
// error: the solution then holds whatever was found. An error means that the
// model is malformed or that the solver itself failed.
type Solver interface {
	Solve(ctx context.Context, m *Model, opts Options) (*Solution, error)
}

// Options limits and steers one solve. The zero value solves to optimality.
type Options struct {
	Time time.Duration
	// Nodes limits the branch-and-bound tree, the same on any machine.
	Nodes int
	// Gap is the relative distance from the bound that counts as optimal.
	Gap float64
	// Start is a known solution. It is enough to give the integer variables.
	Start map[Var]float64
	Seed  uint64
	// Relax solves the linear relaxation.
	Relax bool
	// Interior prefers an interior-point method, which suits large linear programs.
	Interior bool
}

// Status is how a solve ended.
type Status int

const (
	// Stopped means that a limit came before any solution.
	Stopped Status = iota
	// Feasible means that a limit came before the proof of optimality.
	Feasible
	// Optimal is within Options.Gap of the bound.
	Optimal
	// Infeasible means that no solution exists.
	Infeasible
	// Unbounded means that the objective has no floor.
	Unbounded
)

func (s Status) String() string {
	return [...]string{"stopped", "feasible", "optimal", "infeasible", "unbounded"}[s]
}

// Solution is the outcome of a solve.
type Solution struct {
	Status Status
	// Objective and Values are set when Found.
	Objective float64
	Values    []float64
	// Bound is a value that no solution can beat; -Inf when none is known.
	Bound float64
}

// Found reports whether there are values to read.
func (s *Solution) Found() bool { return s.Status == Optimal || s.Status == Feasible }

// Value is the value of a variable.
func (s *Solution) Value(v Var) float64 { return s.Values[v] }

// Eval is the value of an expression.
func (s *Solution) Eval(e Expr) float64 {
	sum := e.Constant
	for _, t := range e.Terms {
		sum += t.Coef * s.Values[t.Var]
	}
	return sum
}

// Gap is the distance from the objective down to the bound, as a share of the
// objective; Inf without a solution or a bound.
func (s *Solution) Gap() float64 {
	switch {
	case !s.Found():
		return Inf
	case s.Objective <= s.Bound:
		return 0
	}
	return (s.Objective - s.Bound) / math.Abs(s.Objective)
}
