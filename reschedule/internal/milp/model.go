// Package milp builds linear and mixed-integer models, and is the seam between
// the planner and whichever solver it runs on.
package milp

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Inf is the bound of something unbounded.
var Inf = math.Inf(1)

// Var is a variable, as an index into Model.Columns.
type Var int

// Column is a variable's bounds and its price in the objective.
type Column struct {
	Low, High, Cost float64
	Integer         bool
}

// Row keeps a sum between two bounds. Its terms are sorted and name no variable twice.
type Row struct {
	Terms     []Term
	Low, High float64
}

// Model minimises Offset plus the cost of its columns, subject to its rows.
type Model struct {
	Columns []Column
	Rows    []Row
	Offset  float64
}

// New returns an empty model.
func New() *Model { return &Model{} }

// Continuous adds a real variable.
func (m *Model) Continuous(low, high, cost float64) Var {
	m.Columns = append(m.Columns, Column{Low: low, High: high, Cost: cost})
	return Var(len(m.Columns) - 1)
}

// Integer adds a whole-number variable.
func (m *Model) Integer(low, high, cost float64) Var {
	v := m.Continuous(low, high, cost)
	m.Columns[v].Integer = true
	return v
}

// Binary adds a variable that is 0 or 1.
func (m *Model) Binary(cost float64) Var { return m.Integer(0, 1, cost) }

// SetBounds replaces a variable's bounds.
func (m *Model) SetBounds(v Var, low, high float64) {
	m.Columns[v].Low, m.Columns[v].High = low, high
}

// AddCost adds to a variable's price.
func (m *Model) AddCost(v Var, cost float64) { m.Columns[v].Cost += cost }

// AddCosts adds weight times e to the objective.
func (m *Model) AddCosts(weight float64, e Expr) {
	m.Offset += weight * e.Constant
	for _, t := range e.Terms {
		m.AddCost(t.Var, weight*t.Coef)
	}
}

// AtMost requires e <= limit.
func (m *Model) AtMost(e Expr, limit float64) { m.Between(e, -Inf, limit) }

// AtLeast requires e >= limit.
func (m *Model) AtLeast(e Expr, limit float64) { m.Between(e, limit, Inf) }

// Equal requires e = value.
func (m *Model) Equal(e Expr, value float64) { m.Between(e, value, value) }

// Between requires low <= e <= high. The model keeps no reference to e.
func (m *Model) Between(e Expr, low, high float64) {
	m.Rows = append(m.Rows, Row{Terms: Simplified(e).Terms, Low: low - e.Constant, High: high - e.Constant})
}

// HasIntegers reports whether the model is more than a linear program.
func (m *Model) HasIntegers() bool {
	return slices.ContainsFunc(m.Columns, func(c Column) bool { return c.Integer })
}

// Validate finds numbers and variables that no solver could make sense of.
func (m *Model) Validate() error {
	if !finite(m.Offset) {
		return errors.New("the objective's offset is not finite")
	}
	for i, c := range m.Columns {
		if !finite(c.Cost) || math.IsNaN(c.Low) || math.IsNaN(c.High) {
			return fmt.Errorf("variable %d has cost %v and bounds %v to %v", i, c.Cost, c.Low, c.High)
		}
	}
	for i, r := range m.Rows {
		if math.IsNaN(r.Low) || math.IsNaN(r.High) {
			return fmt.Errorf("row %d has bounds %v to %v", i, r.Low, r.High)
		}
		for _, t := range r.Terms {
			if !m.Has(t.Var) || !finite(t.Coef) {
				return fmt.Errorf("row %d has %v times variable %d of %d", i, t.Coef, t.Var, len(m.Columns))
			}
		}
	}
	return nil
}

// Has reports whether v is a variable of the model.
func (m *Model) Has(v Var) bool { return v >= 0 && int(v) < len(m.Columns) }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
