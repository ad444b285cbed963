package milp

import (
	"fmt"
	"io"
	"math"
)

// WriteLP writes the model in the CPLEX LP format. Variable n is named xn.
// The offset is the cost of a variable named one, as readers differ on constants.
func (m *Model) WriteLP(w io.Writer) error {
	if err := m.Validate(); err != nil {
		return err
	}
	text := fmt.Appendf(nil, "Minimize\n cost: %+g one\n", m.Offset)
	for v, c := range m.Columns {
		text = fmt.Appendf(text, " %+g x%d\n", c.Cost, v)
	}
	text = append(text, "Subject To\n unit: one = 1\n"...)
	for i, r := range m.Rows {
		text = r.appendLP(text, i)
	}
	text = append(text, "Bounds\n"...)
	for v, c := range m.Columns {
		text = fmt.Appendf(text, " %s <= x%d <= %s\n", lpBound(c.Low), v, lpBound(c.High))
	}
	if m.HasIntegers() {
		text = append(text, "Generals\n"...)
	}
	for v, c := range m.Columns {
		if c.Integer {
			text = fmt.Appendf(text, " x%d\n", v)
		}
	}
	_, err := w.Write(append(text, "End\n"...))
	return err
}

// appendLP writes a ranged row as two, since the format has no ranges.
func (r Row) appendLP(text []byte, index int) []byte {
	side := func(name, sense string, limit float64) {
		if math.IsInf(limit, 0) {
			return
		}
		text = fmt.Appendf(text, " %s%d:\n", name, index)
		if len(r.Terms) == 0 {
			text = append(text, " 0 one\n"...)
		}
		for _, t := range r.Terms {
			text = fmt.Appendf(text, " %+g x%d\n", t.Coef, t.Var)
		}
		text = fmt.Appendf(text, " %s %g\n", sense, limit)
	}
	if r.Low == r.High {
		side("is", "=", r.Low)
	} else {
		side("low", ">=", r.Low)
		side("high", "<=", r.High)
	}
	return text
}

func lpBound(x float64) string {
	switch {
	case math.IsInf(x, 1):
		return "+inf"
	case math.IsInf(x, -1):
		return "-inf"
	}
	return fmt.Sprint(x)
}
