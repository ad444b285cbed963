package milp

import (
	"cmp"
	"math"
	"slices"
)

// Term is a multiple of a variable.
type Term struct {
	Coef float64
	Var  Var
}

// Expr is a linear expression. The zero value is 0.
type Expr struct {
	Terms    []Term
	Constant float64
}

// Sum is the sum of some variables.
func Sum(vars ...Var) Expr {
	var e Expr
	for _, v := range vars {
		e.Add(1, v)
	}
	return e
}

// Add adds coef times v in place.
func (e *Expr) Add(coef float64, v Var) { e.Terms = append(e.Terms, Term{coef, v}) }

// AddExpr adds coef times other in place.
func (e *Expr) AddExpr(coef float64, other Expr) {
	e.Constant += coef * other.Constant
	for _, t := range other.Terms {
		e.Add(coef*t.Coef, t.Var)
	}
}

// Plus is a new expression: e plus coef times other.
func Plus(e Expr, coef float64, other Expr) Expr {
	sum := Expr{Terms: make([]Term, 0, len(e.Terms)+len(other.Terms))}
	sum.AddExpr(1, e)
	sum.AddExpr(coef, other)
	return sum
}

// Minus is a new expression: e less other.
func Minus(e, other Expr) Expr { return Plus(e, -1, other) }

// Simplified is a copy of e with its terms sorted, one for each variable, and
// without those that cancel.
func Simplified(e Expr) Expr {
	terms := slices.Clone(e.Terms)
	slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Compare(a.Var, b.Var) })
	merged := terms[:0]
	for _, t := range terms {
		last := len(merged) - 1
		switch {
		case last < 0 || merged[last].Var != t.Var:
			merged = append(merged, t)
		case math.Abs(merged[last].Coef+t.Coef) <= 1e-12*math.Abs(t.Coef):
			merged = merged[:last]
		default:
			merged[last].Coef += t.Coef
		}
	}
	return Expr{Terms: slices.DeleteFunc(merged, func(t Term) bool { return t.Coef == 0 }), Constant: e.Constant}
}
