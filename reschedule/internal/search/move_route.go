package search

// findDetours notes for each service the others that do its job, alone or in a
// pair by way of a tank.
func (m *Model) findDetours() {
	for _, first := range m.services {
		between := m.endTank(first)
		if between == none || first.lineUp.tapped {
			continue
		}
		for _, then := range m.tanks[between].drains {
			if end := m.endTank(then); end != none && end != first.source && then.source == between && !then.lineUp.tapped {
				m.tanks[first.source].relays = append(m.tanks[first.source].relays, relay{first, then, end})
			}
		}
	}
	for _, s := range m.services {
		end := m.endTank(s)
		if end == none || s.lineUp.tapped {
			continue
		}
		for _, r := range m.tanks[s.source].relays {
			if r.end == end {
				s.relays = append(s.relays, r)
			}
		}
		for _, other := range m.tanks[s.source].drains {
			if other != s && other.source == s.source && m.endTank(other) == end && !other.lineUp.tapped {
				s.twins = append(s.twins, other)
			}
		}
	}
}

// relay is two services that carry a product to the tank end by way of another.
type relay struct {
	first, then *service
	end         int32
}

// endTank is where a pumping service's own product ends up, or none.
func (m *Model) endTank(s *service) int32 {
	if s.lineUp == nil {
		return none
	}
	return m.tank(s.lineUp.to, m.productOf[s.grade])
}

// reroute sends some or all of a lot's volume to the same tank another way.
func (p *plan) reroute(l *lot) {
	s, volume := l.service, l.volume
	ways := len(s.twins) + len(s.relays)
	if p.dice.oneIn(2) {
		volume = min(volume, p.amount(s))
	}
	at := l.start + second(p.dice.below(int(l.end-l.start)))
	if ways == 0 || p.dice.oneIn(4) {
		p.shortCut(l, volume, at)
		return
	}
	p.grow(l, -volume)
	if way := p.dice.below(ways); way < len(s.twins) {
		p.haul(s.twins[way], at, volume)
	} else {
		p.haul(s.relays[way-len(s.twins)].first, at, volume)
		p.haul(s.relays[way-len(s.twins)].then, at, volume)
	}
}

// shortCut replaces a lot and the one that takes its product on by a single one.
func (p *plan) shortCut(l *lot, volume float64, at second) {
	between := p.endTank(l.service)
	if between == none {
		return
	}
	then := p.nearestOf(p.tanks[between].drains, at, p.way(), l)
	if then == nil {
		return
	}
	direct := p.tanks[l.service.source].drains
	first := p.dice.below(len(direct))
	for i := range direct {
		if s := direct[(first+i)%len(direct)]; s.lineUp != nil && p.endTank(s) == p.endTank(then.service) {
			volume = min(volume, then.volume)
			if p.grow(l, -volume); then.placed {
				p.grow(then, -volume)
				p.haul(s, at, volume)
			}
			return
		}
	}
}

// haul has a service carry more near a time, in a lot that it has or in a new one.
func (p *plan) haul(s *service, at second, volume float64) {
	if p.spoilt {
		return
	}
	if l := p.nearest(s, at, p.way(), nil); l != nil && !p.dice.oneIn(3) {
		p.grow(l, volume)
	} else {
		p.insert(p.newOrder(s, at, volume))
	}
}

// exchange has two lots that join the same sites by different line-ups carry each other's product.
func (p *plan) exchange(l *lot) {
	if len(l.service.twins) == 0 {
		p.reroute(l)
		return
	}
	there := pick(&p.dice, l.service.twins)
	stays := p.lanes[there.lane]
	at := stays.firstEndingAfter(l.start) + p.dice.below(3) - 1
	if at < 0 || at >= len(stays) || stays[at].lot.service.lineUp != there.lineUp {
		return
	}
	other := stays[at].lot
	here := l.service.lineUp.byGrade[other.service.grade]
	if here == nil || here == l.service {
		return
	}
	mine, theirs := p.lift(l).switched(there), p.lift(other).switched(here)
	if p.dice.oneIn(2) {
		mine.start, theirs.start = theirs.start, mine.start
	}
	p.plugged(p.put(mine, p.anyManner()))
	p.plugged(p.put(theirs, p.anyManner()))
}
