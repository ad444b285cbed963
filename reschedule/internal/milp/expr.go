package milp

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
