package search

// shift moves a lot earlier or later, and those in its way with it.
func (p *plan) shift(l *lot) {
	p.shiftBy(l, second(p.way())*p.interval())
}

func (p *plan) shiftBy(l *lot, by second) {
	o := p.lift(l)
	if by > 0 {
		o.start += by
		p.put(o, p.forwards())
	} else if o.start += by; p.dice.oneIn(4) {
		p.put(o, delaying)
	} else {
		p.put(o, advancing)
	}
}

// snap closes the gap before or after a lot, by moving it or by slowing it down.
func (p *plan) snap(l *lot) {
	since, until := p.room(l)
	o := p.lift(l)
	switch p.dice.below(5) {
	case 0:
		o.start = since
		p.put(o, delaying)
	case 1:
		p.putEnding(o, until, advancing)
	case 2:
		p.putWithin(o, since, l.end)
	case 3:
		p.putWithin(o, l.start, until)
	default:
		p.putWithin(o, since, until)
	}
}

// putWithin places an order at the rate that fills a period, as far as its range allows.
func (p *plan) putWithin(o order, since, until second) *lot {
	o.start, o.rate = since, o.service.maxRate
	if open := p.openTime(&o, since, until); open > 0 {
		o.rate = o.volume / open
	}
	if (o.rate > o.service.maxRate || o.rate < o.service.minRate) && p.dice.oneIn(2) {
		return p.putEnding(o, until, advancing)
	}
	return p.put(o, p.forwards())
}

// pace changes a lot's rate, or whether it pauses over priced peaks.
func (p *plan) pace(l *lot) {
	o, s := p.lift(l), l.service
	switch choice := p.dice.below(4); {
	case s.lineUp != nil && len(s.lineUp.peaks.windows) > 0 && (choice == 0 || s.minRate == s.maxRate):
		o.thrifty = !o.thrifty
	case s.minRate == s.maxRate:
		p.spoilt = true
	case choice == 1:
		o.rate = s.maxRate
	default:
		o.rate *= 1 + p.dice.signed(p.dice.spread(0.6, 5))
	}
	p.putAnchored(o, l)
}

// putAnchored places an order so that it keeps the start or the end of the lot that it replaces.
func (p *plan) putAnchored(o order, old *lot) *lot {
	if p.dice.oneIn(2) {
		o.start = old.start
		return p.put(o, p.forwards())
	}
	return p.putEnding(o, old.end, advancing)
}

// seam moves the moment at which one lot hands over to the next, by changing both rates.
func (p *plan) seam(l *lot) {
	next := p.neighbour(l, p.anyLane(l), 1)
	if next == nil || l.service.minRate == l.service.maxRate {
		return
	}
	at := l.end + second(p.way())*p.interval()/4
	if at <= l.start || at >= next.end {
		return
	}
	first, then := p.lift(l), p.lift(next)
	if placed := p.putWithin(first, l.start, at); placed != nil {
		p.putWithin(then, placed.end, next.end)
	}
}

// slide moves a few consecutive lots of a lane together.
func (p *plan) slide(l *lot) {
	n, by := p.anyLane(l), second(p.way())*p.interval()
	base := len(p.held)
	for count := 2 + p.dice.below(4); l != nil && count > 0; count-- {
		next := p.neighbour(l, n, 1)
		p.held, l = append(p.held, p.lift(l)), next
	}
	for i := range p.held[base:] {
		o, how := p.held[base+i], advancing
		if by > 0 {
			o, how = p.held[len(p.held)-1-i], delaying
		}
		o.start += by
		p.put(o, how)
	}
	p.held = p.held[:base]
}
