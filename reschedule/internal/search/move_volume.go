package search

import "math"

// resize grows or shrinks a lot.
func (p *plan) resize(l *lot) {
	p.grow(l, p.dice.signed(p.amount(l.service)))
}

// grow changes a lot's volume, keeping its start, its end or both.
func (p *plan) grow(l *lot, by float64) *lot {
	o := p.lift(l)
	if o.volume += by; o.volume < p.scale.unit {
		return nil
	}
	if l.service.minRate < l.service.maxRate && p.dice.oneIn(2) {
		return p.putWithin(o, l.start, l.end)
	}
	return p.putAnchored(o, l)
}

// drop deletes a lot, and sometimes lets a neighbour take its time.
func (p *plan) drop(l *lot) {
	other := p.neighbour(l, p.anyLane(l), p.way())
	p.lift(l)
	if other == nil || p.dice.oneIn(2) {
		return
	}
	o := p.lift(other)
	if p.dice.oneIn(2) {
		o.volume += l.volume
	}
	p.putWithin(o, min(l.start, other.start), max(l.end, other.end))
}

// trade moves volume between neighbours on a lane, which leaves the lots behind them where they lie.
func (p *plan) trade(l *lot) {
	next := p.neighbour(l, p.anyLane(l), 1)
	if next == nil {
		return
	}
	by := max(-l.volume, min(p.dice.signed(p.amount(l.service)), next.volume))
	first, then := p.lift(l), p.lift(next)
	first.volume, then.volume = first.volume+by, then.volume-by
	if next.start > l.end {
		p.putEnding(then, next.end, advancing)
		p.put(first, p.forwards())
		return
	}
	then.start = l.start
	if placed := p.put(first, delaying); placed != nil {
		then.start = placed.end
	}
	p.putWithin(then, then.start, next.end)
}

// transfer moves some or all of a lot's volume to another of the same service, or to one that does the same job another way.
func (p *plan) transfer(l *lot) {
	var other *lot
	if p.dice.oneIn(3) {
		other = p.nearestOf(l.service.kin, l.start, p.way(), l)
	} else {
		other = p.nearest(l.service, l.start, p.way(), l)
	}
	if other == nil {
		return
	}
	by := min(l.volume, p.amount(l.service))
	if p.dice.oneIn(4) {
		by = l.volume
	}
	p.grow(l, -by)
	if other.placed {
		p.grow(other, by)
	}
}

// relay changes a lot and one that brings its product in or takes it on, so the tank between them is not upset.
func (p *plan) relay(l *lot) {
	s := l.service
	if s.lineUp == nil {
		return
	}
	services := p.tanks[s.source].feeds
	if end := p.tank(s.lineUp.to, p.productOf[s.grade]); end != none && p.dice.oneIn(2) {
		services = p.tanks[end].drains
	}
	other := p.nearestOf(services, l.start, p.way(), l)
	if other == nil {
		return
	}
	by := max(p.dice.signed(p.amount(s)), -l.volume)
	p.grow(l, by)
	if other.placed {
		p.grow(other, by)
	}
}

// align sizes a lot to a figure that chance would not hit: to end as an
// interface leaves the pipe, to be a plug, or to be a standard batch.
func (p *plan) align(l *lot) {
	s := l.service
	if s.lineUp == nil {
		return
	}
	at := p.dice.below(len(s.legs))
	held, pipe := l.now.lines[at].contents(), &p.pipes[s.legs[at].pipe]
	by := held[0].volume
	switch product := &p.scenario.Products[p.productOf[s.grade]]; {
	case p.sized && p.dice.oneIn(2):
		batch := l.now.lines[0].batch
		by = max(product.MinBatch, standardSize(product, batch+p.dice.signed(p.amount(s)))) - batch
	case pipe.PlugVolume > 0 && l.volume < p.scale.lot/4 && p.dice.oneIn(2):
		by = pipe.PlugVolume - l.volume
	case p.dice.oneIn(2):
		by = -p.lastOut(l)
	}
	if math.Abs(by) > dust {
		p.grow(l, by)
	}
}

// lastOut is the volume of the last parcel that a lot delivers or spills.
func (p *plan) lastOut(l *lot) float64 {
	var volume float64
	entries := l.now.entries
	for i := len(entries) - 1; i >= 0 && entries[i].ledger == entries[len(entries)-1].ledger; i-- {
		if e := entries[i]; e.until > e.since {
			volume += e.rate * (e.until - e.since)
		} else {
			volume += e.rate - p.scale.lot/8
		}
	}
	return volume
}
