package optimise

import (
	"math"

	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
)

// model is the MILP over some offers. Variable i is the binary of the i-th of them.
type model struct {
	*milp.Model
	q *quarter.Quarter
	// unit is the volume that counts as 1, to keep coefficients near it.
	unit float64
	// cascade writes each stock as the sum of all earlier lots, as Aizemberg et
	// al. do. Otherwise a stock is a variable, tied to the one before by a balance.
	cascade bool
}

// newModel chooses among free, while fixed and the committed lots move in any case.
func newModel(q *quarter.Quarter, free, fixed []*quarter.Offer, cascade bool) *model {
	m := &model{Model: milp.New(), q: q, unit: 1, cascade: cascade}
	for _, offer := range free {
		m.Binary(offer.Cost)
		m.unit = max(m.unit, offer.Volume)
	}
	given := lotsOf(q, fixed)
	for _, lot := range given {
		m.Offset += lot.Cost
	}
	m.oneSizeAtATime(free)
	m.shareResources(free, fixed)
	m.priceStocks(m.stocks(free, given))
	return m
}

// oneSizeAtATime relies on offers of one lane and sub-period being adjacent.
func (m *model) oneSizeAtATime(free []*quarter.Offer) {
	for i := 0; i < len(free); {
		var sizes milp.Expr
		for first := free[i]; i < len(free) && sameSlot(free[i], first); i++ {
			sizes.Add(1, milp.Var(i))
		}
		if len(sizes.Terms) > 1 {
			m.AtMost(sizes, 1)
		}
	}
}

func (m *model) shareResources(free, fixed []*quarter.Offer) {
	var order []quarter.Resource // a map's order would make runs differ
	loads := map[quarter.Resource]*milp.Expr{}
	for i, offer := range free {
		for _, use := range offer.Uses {
			if loads[use.Resource] == nil {
				loads[use.Resource], order = &milp.Expr{}, append(order, use.Resource)
			}
			loads[use.Resource].Add(use.Amount, milp.Var(i))
		}
	}
	used := usedBy(fixed)
	for _, resource := range order {
		m.AtMost(*loads[resource], max(0, m.q.Room(resource)-used[resource]))
	}
}

// stocks is each tank's level at the end of each sub-period.
func (m *model) stocks(free []*quarter.Offer, given []quarter.Lot) [][]milp.Expr {
	subs := m.q.SubPeriods
	changes := make([][]milp.Expr, len(m.q.Tanks))
	for t := range changes {
		changes[t] = make([]milp.Expr, len(subs))
	}
	for i, offer := range free {
		eachChange(m.q, offer, func(tank, sub int, volume float64) { changes[tank][sub].Add(volume/m.unit, milp.Var(i)) })
	}
	base := m.q.Levels(given, quarter.Ends(subs))
	for t, tank := range changes {
		var moved milp.Expr
		for s, change := range tank {
			change.AddExpr(1, moved)
			moved = change
			if !m.cascade && len(change.Terms) > 1 {
				v := m.Continuous(-milp.Inf, milp.Inf, 0)
				change.Add(-1, v)
				m.Equal(change, 0)
				moved = milp.Sum(v)
			}
			tank[s] = milp.Expr{Terms: moved.Terms, Constant: base[t][s] / m.unit}
		}
	}
	return changes
}

// priceStocks keeps each group inside its band, but for priced excesses.
func (m *model) priceStocks(stocks [][]milp.Expr) {
	for _, group := range m.q.Groups {
		for s, sub := range m.q.SubPeriods {
			var level milp.Expr
			for _, tank := range group.Tanks {
				level.AddExpr(1, stocks[tank][s])
			}
			l := group.Limits[m.q.MonthOf(sub.Since)]
			perUnit := m.unit * sub.Hours() / 24
			excess := func(sign, margin float64) {
				if margin > 0 {
					level.Add(sign, m.Continuous(0, margin/m.unit, l.Operating*perUnit))
				}
				if !math.IsInf(margin, 1) {
					level.Add(sign, m.Continuous(0, milp.Inf, (l.Operating+l.Physical)*perUnit))
				}
			}
			excess(1, l.Min-l.Heel)
			if !math.IsInf(l.Max, 1) {
				excess(-1, l.Capacity-l.Max)
			}
			m.Between(level, l.Min/m.unit, l.Max/m.unit)
		}
	}
}

// startOf sets the binaries of the free offers to a choice.
func startOf(free, chosen []*quarter.Offer) map[milp.Var]float64 {
	taken := map[*quarter.Offer]float64{}
	for _, offer := range chosen {
		taken[offer] = 1
	}
	start := make(map[milp.Var]float64, len(free))
	for i, offer := range free {
		start[milp.Var(i)] = taken[offer]
	}
	return start
}
