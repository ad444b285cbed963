package search

import (
	"cmp"
	"slices"
)

// escort sees a nominated lot to the end of its line-up: it adds the filler
// that is missing before another line-up takes one of the pipes, or before the
// batch would be late.
func (p *plan) escort(l *lot) {
	u, last, left := l.service.lineUp, l, l.service.lineUp.linefill
	by := float64(p.horizon)
	if n := p.nominationOf(l.service.grade); n != nil && u.to == n.to {
		by = min(by, n.receive[1])
	}
	for next := p.follower(last); next != nil && next.service.lineUp == u; next = p.follower(last) {
		if float64(next.start)+left/next.rate > by {
			break
		}
		if left -= next.volume; left <= dust {
			return
		}
		last = next
	}
	filler := u.byGrade[grade(p.productOf[last.service.grade])]
	if len(u.plain) > 0 && (filler == nil || p.dice.oneIn(3)) {
		filler = pick(&p.dice, u.plain)
	}
	if filler != nil {
		p.plugged(p.put(p.newOrder(filler, last.end, left), p.forwards()))
	}
}

// follower is the next lot to use any of a lot's pipes, or nil.
func (p *plan) follower(l *lot) *lot {
	var first *lot
	for _, leg := range l.service.legs {
		if next := p.neighbour(l, leg.pipe, 1); next != nil && (first == nil || next.start < first.start) {
			first = next
		}
	}
	return first
}

// clearWay escorts the nominations that a lot would carry off their own line-ups.
func (p *plan) clearWay(l *lot) {
	base := len(p.ahead)
	for _, leg := range l.service.legs {
		stays, behind := p.lanes[leg.pipe], 0.0
		for at := stays.firstEndingAfter(l.start) - 1; at >= 0; at-- {
			other := stays[at].lot
			if other.service.lineUp == l.service.lineUp || behind >= other.service.lineUp.linefill {
				break
			}
			if p.nominationOf(other.service.grade) != nil {
				p.ahead = append(p.ahead, other)
				break
			}
			behind += other.volume
		}
	}
	for _, other := range p.ahead[base:] {
		if other.placed {
			p.escort(other)
		}
	}
	p.ahead = p.ahead[:base]
}

// dispatch sends the nominations that wait, the most urgent first, each as
// early as its window and its pipes allow. It leaves the tanks to the search.
func (p *plan) dispatch() {
	var orders []order
	for _, n := range p.nominations {
		if waits, _ := p.waiting(n, n.from); waits > trace && len(n.direct) > 0 {
			s := slices.MinFunc(n.direct, func(a, b *service) int { return cmp.Compare(a.lineUp.linefill, b.lineUp.linefill) })
			if p.dice.oneIn(8) {
				s = pick(&p.dice, n.direct)
			}
			start := max(n.send[0], n.receive[0]-2*s.lineUp.linefill/s.maxRate, 0)
			if n.Send.Since.IsZero() || start < n.send[1] {
				orders = append(orders, p.newOrder(s, second(min(start, float64(p.horizon))), waits))
			} else {
				orders = append(orders, p.newOrder(s, second(max(0, n.send[1])), waits))
			}
		}
	}
	latest := func(o order) float64 {
		n := p.nominationOf(o.service.grade)
		return float64(o.start) + min(n.send[1], n.receive[1]-(o.volume+o.service.lineUp.linefill)/o.rate, float64(p.horizon))
	}
	slices.SortStableFunc(orders, func(a, b order) int { return cmp.Compare(latest(a), latest(b)) })
	for _, o := range orders {
		for _, leg := range o.service.legs {
			for _, s := range p.lanes[leg.pipe] {
				if p.movable(s.lot) {
					o.start = max(o.start, s.until)
				}
			}
		}
		p.farReaching()
		if l := p.put(o, waiting); l != nil {
			if p.clearWay(l); l.placed {
				p.plugged(l)
			}
		}
		p.force()
	}
	for _, o := range slices.Backward(orders) {
		if l := p.nearest(o.service, 0, 1, nil); l != nil {
			p.escort(l)
			p.settle(0)
		}
	}
}
