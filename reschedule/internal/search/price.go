package search

import "math"

// faultFactor makes a fault dearer than the shortage that it could hide.
const faultFactor = 1.5

// price returns the move's change in the search's cost, or any figure above
// limit as soon as it is sure to exceed it.
func (p *plan) price(limit float64) float64 {
	delta := p.bookLots()
	p.repump()
	if p.spoilt {
		return math.Inf(1)
	}
	// No bill is negative, so the ledgers yet to be priced can save at most what they cost now.
	delta += p.lotDelta
	for _, index := range p.touched {
		g := &p.ledgers[index]
		delta -= p.penalised(&g.bill, g.weight)
	}
	for _, index := range p.touched {
		if delta > limit {
			return delta
		}
		g := &p.ledgers[index]
		if int(index) < len(p.tanks) {
			b, level := g.curve.trial()
			g.trial = p.tankBill(index, b, level)
		} else {
			g.trial = p.books[int(index)-len(p.tanks)].price(g.proposed, &p.workspace, nil)
		}
		delta += p.penalised(&g.trial, g.weight)
	}
	return delta
}

// settle keeps the move if it costs no more than limit, and otherwise undoes it.
func (p *plan) settle(limit float64) bool {
	if p.spoilt || p.idle() || p.price(limit) > limit || p.spoilt {
		p.undo()
		return false
	}
	p.commit()
	return true
}

// idle reports whether the move has changed nothing, or has put one lot back as it was.
func (p *plan) idle() bool {
	if len(p.journal) != 2 || p.journal[0].put || !p.journal[1].put {
		return len(p.journal) == 0
	}
	old, now := p.journal[0].lot, p.journal[1].lot
	return old.service == now.service && old.start == now.start && old.end == now.end && old.volume == now.volume && len(old.segments) == len(now.segments)
}

// force keeps the move at any price.
func (p *plan) force() bool { return p.settle(math.MaxFloat64) }

// penalised is what the search pays for a bill. Shortage is never dearer than it really is.
func (p *plan) penalised(b *bill, weight float64) float64 {
	cost := b.cost + p.bandShare*p.prices.band*b.band
	if b.short+b.lost+b.fault == 0 {
		return cost
	}
	return cost + min(weight, p.prices.shortage)*b.short + min(weight, p.prices.curtailment)*b.lost + faultFactor*weight*b.fault
}

func (p *plan) tankBill(index int32, b bill, level float64) bill {
	t := &p.tanks[index]
	if t.farm != none {
		return bill{}
	}
	b.cost = p.targetCost(t, level)
	// On a step grid volumes cannot be trimmed to a rounded forecast, which is what the tolerance is for.
	if p.step > 1 && b.short < tolerance-trace {
		b.short = 0
	}
	if p.step > 1 && b.lost < tolerance-trace {
		b.lost = 0
	}
	return b
}

// bookLots enters the lots put and lifted, queues those that they affect, and returns the change in clutter.
func (p *plan) bookLots() float64 {
	var lots float64
	for _, s := range p.journal {
		l := s.lot
		switch {
		case s.put && l.placed:
			p.priceOwn(l)
			p.post(l.own, 1)
			p.lotDelta += l.cost + l.change
			p.enqueue(l)
			lots++
		case !s.put && l.booked:
			p.post(l.own, -1)
			p.post(l.now.entries, -1)
			p.lotDelta -= l.cost + l.change + l.now.cost
			for _, leg := range l.service.legs {
				p.enqueueAfter(leg.pipe, l.start)
			}
			lots--
		}
	}
	return lots * p.clutter
}

// repump pumps the queued lots in time order. A pipe forgets: once a lot leaves
// it as it did before, the lots after it are not affected.
func (p *plan) repump() {
	for len(p.queue) > 0 && !p.spoilt {
		l := p.queue[len(p.queue)-1]
		p.queue, l.queued = p.queue[:len(p.queue)-1], false
		l.now, l.before = l.before, l.now
		p.repumped = append(p.repumped, l)
		p.pump(l)
		p.lotDelta += l.now.cost
		if l.booked {
			p.lotDelta -= l.before.cost
			p.repost(l.before.entries, l.now.entries)
		} else {
			p.post(l.now.entries, 1)
		}
		for i, leg := range l.service.legs {
			if !l.booked || !l.now.lines[i].holdsSame(&l.before.lines[i]) {
				p.enqueueAfter(leg.pipe, l.end)
			}
		}
	}
}

func (p *plan) enqueueAfter(pipe int32, t second) {
	if at := p.lanes[pipe].firstEndingAfter(t); at < len(p.lanes[pipe]) {
		p.enqueue(p.lanes[pipe][at].lot)
	}
}

// enqueue keeps the queue sorted with the earliest lot last.
func (p *plan) enqueue(l *lot) {
	if l.queued {
		return
	}
	l.queued, p.queue = true, append(p.queue, l)
	for i := len(p.queue) - 1; i > 0 && p.queue[i-1].start < l.start; i-- {
		p.queue[i-1], p.queue[i] = l, p.queue[i-1]
	}
}

// repost replaces entries, leaving alone those that are the same at either end.
func (p *plan) repost(old, now []entry) {
	for len(old) > 0 && len(now) > 0 && old[0] == now[0] {
		old, now = old[1:], now[1:]
	}
	for len(old) > 0 && len(now) > 0 && old[len(old)-1] == now[len(now)-1] {
		old, now = old[:len(old)-1], now[:len(now)-1]
	}
	p.post(old, -1)
	p.post(now, 1)
}

// post adds entries to their ledgers' trials, or with sign -1 takes them out.
func (p *plan) post(entries []entry, sign int32) {
	for _, e := range entries {
		g := p.touch(e.ledger)
		if int(e.ledger) >= len(p.tanks) {
			g.propose(e, sign)
			continue
		}
		g.curve.propose(e.since, float64(sign)*e.rate, sign)
		g.curve.propose(e.until, -float64(sign)*e.rate, sign)
		if farm := p.tanks[e.ledger].farm; farm != none {
			p.touch(farm).propose(e, sign)
		}
	}
}

func (p *plan) touch(index int32) *ledger {
	g := &p.ledgers[index]
	if !g.touched {
		g.touched, p.touched = true, append(p.touched, index)
		if int(index) >= len(p.tanks) {
			g.proposed = append(g.proposed[:0], g.entries...)
		}
	}
	return g
}

func (g *ledger) propose(e entry, sign int32) {
	if sign > 0 {
		g.proposed = append(g.proposed, e)
		return
	}
	for i := range g.proposed {
		if g.proposed[i] == e {
			last := len(g.proposed) - 1
			g.proposed[i], g.proposed = g.proposed[last], g.proposed[:last]
			return
		}
	}
}

func (m *Model) home(ledger int32) int32 {
	if int(ledger) < len(m.tanks) {
		return m.tanks[ledger].site
	}
	return m.books[int(ledger)-len(m.tanks)].home()
}
