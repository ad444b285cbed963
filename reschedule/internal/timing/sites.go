package timing

import (
	"cmp"
	"slices"

	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/state/network"
)

// stay is the use of one pump, receipt slot or berth.
type stay struct{ start, end quantity }

func (m *model) addSites() {
	sends, receipts := map[string][]*pumping{}, map[string][]*pumping{}
	for _, p := range m.pumpings {
		sends[p.run.From], receipts[p.to] = append(sends[p.run.From], p), append(receipts[p.to], p)
	}
	limit := func(runs []*pumping, group network.PumpGroup) {
		var stays []stay
		for _, p := range runs {
			if group.Serves(p.run.Pipes[0], p.run.Product) {
				stays = append(stays, stay{p.start, p.end})
			}
		}
		m.share(stays, group.Count)
	}
	for _, site := range m.Scenario.Sites {
		if site.MaxSends != nil {
			limit(sends[site.ID], network.PumpGroup{Count: *site.MaxSends})
		}
		if site.MaxReceipts != nil {
			limit(receipts[site.ID], network.PumpGroup{Count: *site.MaxReceipts})
		}
		for _, group := range site.PumpGroups {
			limit(sends[site.ID], group)
		}
	}
}

// share gives each stay the one of count slots that has been free the longest, and keeps each slot's order.
func (m *model) share(stays []stay, count int) {
	if count < 1 || count >= len(stays) {
		return
	}
	slices.SortStableFunc(stays, func(a, b stay) int { return cmp.Compare(a.start.Constant, b.start.Constant) })
	slots := stays[:count]
	for _, s := range stays[count:] {
		slices.SortStableFunc(slots, func(a, b stay) int { return cmp.Compare(a.end.Constant, b.end.Constant) })
		m.order(slots[0].end, s.start)
		slots[0] = s
	}
}

// addShips lets a ship's transfers move if any free run touches its site. What it moves in all stays the same.
func (m *model) addShips() {
	touched := map[string]bool{}
	for _, p := range m.pumpings {
		if p.free {
			touched[p.run.From], touched[p.to] = true, true
		}
	}
	byShip := map[string][]*activity{}
	for _, t := range m.source.Transfers {
		a := m.steady(m.Span(network.Period{Since: t.Start, Until: t.End}), t.Volume)
		m.transfers, byShip[t.Ship] = append(m.transfers, a), append(byShip[t.Ship], a)
	}
	stays := map[string][]stay{}
	for i := range m.Scenario.Ships {
		ship := &m.Scenario.Ships[i]
		if transfers := byShip[ship.ID]; len(transfers) > 0 {
			stays[ship.Site] = append(stays[ship.Site], m.addShip(ship, transfers, touched[ship.Site]))
		} else if ship.Berthed {
			stays[ship.Site] = append(stays[ship.Site], stay{fixed(-1), fixed(m.Horizon.End)})
		}
	}
	for _, site := range m.Scenario.Sites {
		m.share(stays[site.ID], site.BerthCount())
	}
}

func (m *model) addShip(ship *network.Ship, transfers []*activity, free bool) stay {
	slices.SortStableFunc(transfers, func(a, b *activity) int { return cmp.Compare(a.start.Constant, b.start.Constant) })
	sign, ready := -1.0, fixed(m.Hours(ship.ETA))
	if ship.Operation == network.Discharge {
		sign = 1
	}
	var moved quantity
	for _, a := range transfers {
		if start, end := a.start.Constant, a.end.Constant; free {
			a.start, a.end = m.vary(start, m.around(start)), m.vary(end, m.around(end))
			m.loosen(a, network.Range{Min: min(a.rate, ship.Rate/100), Max: ship.Rate})
		}
		m.order(ready, a.start)
		m.addMove(ship.Site, ship.Product, move{a, a.start, a.end, sign})
		moved.AddExpr(1, a.volume)
		ready = a.end
	}
	m.keep(moved)
	berth := stay{transfers[0].start, ready}
	if ship.Berthed {
		berth.start = fixed(-1)
	}
	if moved.Constant < ship.Volume-1 {
		berth.end = fixed(m.Horizon.End)
	}
	overdue := milp.Sum(m.lp.Continuous(0, milp.Inf, m.Weights[network.DemurrageHour]))
	m.lp.AtLeast(milp.Minus(overdue, berth.end), -m.Hours(ship.ETA)-ship.Laytime.Hours())
	return berth
}

// addConversions books blends and downgrades as they are.
func (m *model) addConversions() {
	for _, c := range m.source.Conversions {
		a := m.steady(m.Span(network.Period{Since: c.Start, Until: c.End}), c.Volume)
		for _, effect := range m.Effects(c) {
			m.addMove(effect.Site, effect.Product, move{a, a.start, a.end, effect.Share})
		}
	}
}
