package search

import "math"

// legalise stops, one by one, the lot behind the earliest fault before until.
// With postpone, what it had left to pump is tried again a little later.
// Stopping only ever takes volume away, and the empty plan has no fault, so it ends.
func (p *plan) legalise(until second, postpone bool) {
	floor := p.floor
	for retries := 20 * len(p.pipes); p.faulty > 0; retries-- {
		b := p.firstBreach()
		l := p.culprit(b)
		if l == nil || b.at >= float64(until) {
			return
		}
		at := min(second(math.Floor(b.at)), l.end-1)
		if l.service.lineUp != nil {
			at = p.onOrBefore(at)
		}
		head, tail := l.head(at), l.tail(at)
		if excess := p.excess(l.service); excess > tolerance/2 && l.volume-excess < head.volume+3*l.rate {
			// Cut to the second, a ship would lack a drop and never be done.
			head.volume = l.volume - excess
		}
		p.remove(l)
		if p.floor = 0; at-l.start > slack {
			p.put(head, ifFree)
		}
		p.floor, p.spoilt = floor, false
		p.force()
		if postpone && retries > 0 && int(b.ledger) < len(p.tanks) {
			tail.start += second(p.scale.span / 4)
			p.postpone(tail.loosened())
			p.force()
		}
	}
}

// postpone puts an order as early as it can go, however far that delays the lots behind it.
func (p *plan) postpone(o order) {
	p.farReaching()
	p.put(o, delaying)
}

func (p *plan) firstBreach() breach {
	first := breach{at: math.Inf(1), ledger: none}
	for i := range p.ledgers {
		g := &p.ledgers[i]
		switch {
		case g.bill.fault <= trace:
		case i >= len(p.tanks):
			p.books[i-len(p.tanks)].price(g.entries, &p.workspace, &first)
		default:
			at := 0
			for g.curve.knots[at+1].soFar.fault <= trace {
				at++
			}
			first.note(breach{g.curve.limitReached(at), int32(i), math.Copysign(1, g.curve.knots[at].moved), none})
		}
	}
	return first
}

// culprit is the lot that causes a breach: the nearest in time of those that
// post to it, and of several the one that is freest to change.
func (p *plan) culprit(b breach) *lot {
	var found *lot
	least := math.Inf(1)
	for _, l := range p.lots {
		if !l.placed || l.service.closing || found != nil && max(float64(l.start)-b.at, b.at-float64(l.end)) > least {
			continue
		}
		for _, entries := range [2][]entry{l.own, l.now.entries} {
			for _, e := range entries {
				if e.ledger != b.ledger || e.rate*b.sign < 0 || b.tag != none && e.tag != b.tag {
					continue
				}
				distance := max(0, e.since-b.at-1e-3, b.at+1e-3-e.until)
				if !p.movable(l) {
					distance += 1e-6
				}
				if distance < least || distance == least && l.start > found.start {
					found, least = l, distance
				}
			}
		}
	}
	return found
}

// conclude makes the plan executable as it stands and returns it.
func (p *plan) conclude() *Solution {
	p.legalise(p.horizon+1, false)
	p.forget()
	p.remember()
	return p.best.solution()
}
