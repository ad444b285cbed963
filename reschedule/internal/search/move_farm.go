package search

import "math"

// aimAtFarm works on the member at fault, or else on any member's level.
func (p *plan) aimAtFarm(k *farmBook, index int32) {
	g := &p.ledgers[index]
	member := pick(&p.dice, k.members)
	p.ledgers[member].weight = g.weight
	first := breach{at: math.Inf(1)}
	if g.bill.fault > trace {
		k.price(g.entries, &p.workspace, &first)
		if !math.IsInf(first.at, 1) {
			p.meet(need{first.ledger, second(first.at), -first.sign * g.bill.fault})
			return
		}
	}
	if n, found := p.needOf(member); found {
		n.by -= min(n.by, second(p.tanks[member].Settling.Hours()*hour))
		p.meet(n)
	} else if g.bill.short > trace {
		p.meet(need{member, p.anyTime(), g.bill.short})
	} else if g.bill.band > 0 {
		p.meet(need{member, p.anyTime(), -p.round(p.dice.spread(p.scale.lot, 4))})
	}
}
