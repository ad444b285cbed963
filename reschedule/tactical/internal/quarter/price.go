package quarter

// Cost is the objective in its parts.
type Cost struct{ Transport, Operating, Physical float64 }

// Total is the objective.
func (c Cost) Total() float64 { return c.Transport + c.Operating + c.Physical }

// Ends lists the hour at which each span ends.
func Ends(spans []Span) []float64 {
	hours := make([]float64, len(spans))
	for i, span := range spans {
		hours[i] = span.Until
	}
	return hours
}

// Levels is each tank's stock at each of hours, when lots and no others move.
// A stock is not clipped: below zero it is demand still owed.
func (q *Quarter) Levels(lots []Lot, hours []float64) [][]float64 {
	levels := make([][]float64, len(q.Tanks))
	apply := func(moves []Move) {
		for _, move := range moves {
			counted := move.By(q.Tanks[move.Tank].AsOf)
			for i, hour := range hours {
				levels[move.Tank][i] += move.By(hour) - counted
			}
		}
	}
	for t, tank := range q.Tanks {
		for range hours {
			levels[t] = append(levels[t], tank.Stock)
		}
		apply(tank.Forecast)
		apply(tank.Cargoes)
	}
	for i := range lots {
		apply(q.Moves(&lots[i]))
	}
	return levels
}

// Level is the group's joint stock at one index of the tanks' levels.
func (g *Group) Level(levels [][]float64, at int) float64 {
	var sum float64
	for _, tank := range g.Tanks {
		sum += levels[tank][at]
	}
	return sum
}

// Price is the cost of lots when stocks are checked at the end of each span.
func (q *Quarter) Price(lots []Lot, spans []Span) Cost {
	var cost Cost
	for _, lot := range lots {
		cost.Transport += lot.Cost
	}
	levels := q.Levels(lots, Ends(spans))
	for s, span := range spans {
		month, days := q.MonthOf(span.Since), span.Hours()/24
		for _, group := range q.Groups {
			limits := group.Limits[month]
			operating, physical := limits.Excess(group.Level(levels, s))
			cost.Operating += operating * limits.Operating * days
			cost.Physical += physical * limits.Physical * days
		}
	}
	return cost
}
