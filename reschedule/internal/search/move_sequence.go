package search

// add inserts a lot of any service of a lane in focus.
func (p *plan) add() {
	services := p.servicesOn[pick(&p.dice, p.near.lanes)]
	if len(services) == 0 {
		return
	}
	s := pick(&p.dice, services)
	p.insert(p.newOrder(s, p.anyTime(), p.lotSize(s)))
}

// insert places an order near its start, with a plug before or after it where products would clash.
func (p *plan) insert(o order) *lot {
	how := p.anyManner()
	if how != overwriting || p.dice.oneIn(2) {
		o.start = p.boundaryNear(o.service.lane, o.start)
	}
	if how == advancing {
		return p.plugged(p.putEnding(o, o.start, how))
	}
	return p.plugged(p.put(o, how))
}

// plugged parts a lot from incompatible neighbours in its first pipe, and returns where it ends up.
func (p *plan) plugged(l *lot) *lot {
	if l == nil || !l.placed || l.service.lineUp == nil || len(p.scenario.Incompatible) == 0 {
		return l
	}
	if next := p.neighbour(l, l.service.lane, 1); next != nil {
		p.plug(l, next)
	}
	if previous := p.neighbour(l, l.service.lane, -1); previous != nil && l.placed {
		p.plug(previous, l)
	}
	return l
}

func (p *plan) plug(first, then *lot) {
	a, b := p.productOf[first.service.grade], p.productOf[then.service.grade]
	if !p.contact(a, b).clash || first.service.source == none || first.service.lineUp.from != then.service.lineUp.from {
		return
	}
	u := then.service.lineUp
	if len(u.plain) == 0 {
		return
	}
	var volume float64
	for _, leg := range u.legs {
		volume = max(volume, p.pipes[leg.pipe].PlugVolume, p.scale.unit)
	}
	for range 3 {
		s := pick(&p.dice, u.plain)
		if third := p.productOf[s.grade]; !p.contact(a, third).clash && !p.contact(third, b).clash {
			p.put(p.newOrder(s, first.end, max(volume, s.minRate*float64(p.step))), squeezing)
			return
		}
	}
}

// recast gives a lot, or a part of it, another product or line-up.
func (p *plan) recast(l *lot) {
	s := p.variant(l.service)
	if s == l.service {
		return
	}
	o := p.lift(l)
	if p.dice.oneIn(2) {
		p.plugged(p.putAnchored(o.switched(s), l))
		return
	}
	first, then := p.halves(l)
	if p.dice.oneIn(2) {
		p.put(then, delaying)
		p.put(first.switched(s), p.anyManner())
	} else {
		p.put(first, delaying)
		p.put(then.switched(s), p.anyManner())
	}
}

// halves cuts a lot at random, or where the product that it pushes out of a pipe changes.
func (p *plan) halves(l *lot) (first, then order) {
	at := p.onOrBefore(l.start + second(p.dice.below(int(l.end-l.start))))
	first, then = l.head(at), l.tail(at)
	if legs := l.service.legs; len(legs) > 0 && p.step == 1 && p.dice.oneIn(2) {
		leg := pick(&p.dice, legs)
		before := p.lineBefore(leg.pipe, l.start)
		held, volume := before.contents(), 0.0
		for i := range 1 + p.dice.below(len(held)) {
			if before.forward != leg.forward {
				i = len(held) - 1 - i
			}
			volume += held[i].volume
		}
		if volume < l.volume {
			first.volume, then.volume = volume, l.volume-volume
			then.start = l.timeOf(volume)
		}
	}
	return first.loosened(), then.loosened()
}

// timeOf is when the lot has pumped a volume.
func (l *lot) timeOf(volume float64) second {
	for _, s := range l.segments {
		if volume <= s.volume {
			return min(s.until, s.since+1+second(volume/s.rate()))
		}
		volume -= s.volume
	}
	return l.end
}

// split takes a part of a lot somewhere else.
func (p *plan) split(l *lot) {
	p.lift(l)
	stays, goes := p.halves(l)
	by := p.interval()
	if p.dice.oneIn(2) {
		stays, goes, by = goes, stays, -by
	}
	p.put(stays, delaying)
	if goes.start += by; p.dice.oneIn(2) {
		p.insert(goes)
	} else {
		p.put(goes, p.anyManner())
	}
}

// relocate takes a lot to another place in the sequence.
func (p *plan) relocate(l *lot) {
	o := p.lift(l)
	o.start = min(p.horizon-1, o.start+second(p.way())*(l.end-l.start+2*p.interval()))
	if p.dice.oneIn(2) {
		o.rate = o.service.maxRate
	}
	p.insert(o)
}

// swap exchanges a lot with the next on one of its lanes.
func (p *plan) swap(l *lot) {
	next := p.neighbour(l, p.anyLane(l), 1)
	if next == nil {
		return
	}
	then, first := p.lift(l), p.lift(next)
	first.start = l.start
	if placed := p.put(first, p.forwards()); placed != nil {
		then.start = placed.end + next.start - l.end
		p.put(then, p.forwards())
	}
}

// merge joins a lot with the nearest of the same service.
func (p *plan) merge(l *lot) {
	other := p.nearest(l.service, l.start, p.way(), l)
	if other == nil {
		return
	}
	first, then := l, other
	if other.start < l.start {
		first, then = other, l
	}
	adjacent := p.neighbour(first, l.service.lane, 1) == then
	o := p.lift(l)
	o.volume += p.lift(other).volume
	switch {
	case adjacent && p.dice.oneIn(2):
		p.putWithin(o, first.start, then.end)
	case p.dice.oneIn(2):
		o.rate = o.service.maxRate
		o.start = first.start + second(p.dice.below(int(then.start-first.start)))
		p.insert(o)
	default:
		o.rate = o.service.maxRate
		p.putAnchored(o, l)
	}
}
