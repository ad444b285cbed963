package search

import "math"

// incumbent is the best executable plan that a chain has passed through. It
// is kept by lot, so that saving costs only as much as has changed.
type incumbent struct {
	byLot                   []order
	total, change, unserved float64
}

func (p *plan) markUnsaved(l *lot) {
	if !l.unsaved {
		l.unsaved, p.unsaved = true, append(p.unsaved, l)
	}
}

// remember saves the plan if it is executable and the best so far.
func (p *plan) remember() bool {
	if p.faulty > 0 || p.total >= p.best.total-1e-6*p.scale.fine {
		return false
	}
	for len(p.best.byLot) < len(p.lots) {
		p.best.byLot = append(p.best.byLot, order{})
	}
	for _, l := range p.unsaved {
		if l.unsaved, p.best.byLot[l.id] = false, (order{}); l.placed && !l.service.closing {
			p.best.byLot[l.id] = l.order
		}
	}
	p.unsaved = p.unsaved[:0]
	p.best.total, p.best.change, p.best.unserved = p.total, p.change, p.unserved
	return true
}

func (p *plan) forget() { p.best.total = math.Inf(1) }

// Solution is an executable plan.
type Solution struct {
	orders []order
	// Cost is as the simulator prices it, and Change the price of departing from what was agreed.
	Cost, Change float64
	// Unserved is shortage plus curtailment.
	Unserved float64
	// pinned is the volume of the pinned lots, of which as much as can be executed is kept at any price.
	pinned float64
}

func (s *Solution) total() float64 { return s.Cost + s.Change }

// Beats reports whether s is better than other, which may be nil.
func (s *Solution) Beats(other *Solution) bool {
	return s != nil && (other == nil || other.Unpins(s) || !s.Unpins(other) && s.total() < other.total())
}

// Unpins reports whether s keeps less of the pinned batches than other does.
func (s *Solution) Unpins(other *Solution) bool { return s.pinned < other.pinned-dust }

// solution is nil if the chain has not been executable since it last forgot.
func (b *incumbent) solution() *Solution {
	if math.IsInf(b.total, 1) {
		return nil
	}
	s := &Solution{Cost: b.total - b.change, Change: b.change, Unserved: max(0, b.unserved)}
	if s.Unserved < tolerance/2 {
		s.Unserved = 0
	}
	for _, o := range b.byLot {
		if o.service != nil {
			s.orders = append(s.orders, o)
		}
		if o.pinned {
			s.pinned += o.volume
		}
	}
	return s
}
