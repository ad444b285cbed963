package search

import (
	"slices"
	"time"
)

// Draft is a schedule read back into lots, as a start for the search. It keeps
// the rules of pipes and sites, but may overdraw a tank or mix products.
type Draft struct {
	orders []order
	// blocked is what could not keep its time.
	blocked []order
	runs    []agreedRun
	// fresh says that the orders are only what is fixed.
	fresh bool
}

// Before drops all that starts at or after t and is not pinned.
func (m *Model) Before(d *Draft, t time.Time) *Draft {
	floor := m.floorAt(t)
	return &Draft{orders: slices.DeleteFunc(slices.Clone(d.orders), func(o order) bool { return o.start >= floor && !o.pinned })}
}

// Draft turns a solution into the start of another search.
func (s *Solution) Draft() *Draft { return &Draft{orders: s.orders} }

// begin loads a draft and readies the plan for an anneal. It stops what lies
// before the floor and cannot be executed, since no move could save that, and
// tries each blocked order a little later.
func (p *plan) begin(d *Draft) {
	p.load(d.orders)
	p.legalise(p.floor, false)
	for _, o := range d.blocked {
		for _, how := range [...]manner{squeezing, waiting} {
			if p.put(o, how); p.settle(0) {
				break
			}
		}
	}
	p.forget()
	p.remember()
	if d.fresh {
		p.dispatch()
	}
	for i := range p.ledgers {
		// Trouble that outlasted an earlier anneal keeps the weight that it earned.
		if g := &p.ledgers[i]; !g.bill.troubled() || d.fresh {
			g.weight = p.scale.weight
		}
	}
	p.attend(nil)
	p.reweigh(p.scale.weight, 0)
}
