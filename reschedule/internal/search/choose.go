package search

// anyLot picks a lot that may move from the lanes in focus, or returns nil.
func (p *plan) anyLot() *lot {
	for range 4 {
		stays := p.lanes[pick(&p.dice, p.near.lanes)]
		if p.floor > 0 {
			stays = stays[stays.firstEndingAfter(p.floor):]
		}
		if len(stays) > 0 {
			if l := pick(&p.dice, stays).lot; p.movable(l) {
				return l
			}
		}
	}
	return nil
}

// anyLane picks one of the lanes that a lot is on, most often a pipe.
func (p *plan) anyLane(l *lot) int32 {
	if legs := l.service.legs; len(legs) > 0 && !p.dice.oneIn(8) {
		return pick(&p.dice, legs).pipe
	}
	return pick(&p.dice, l.lanes)
}

// neighbour is the lot so many places from l on a lane, or nil.
func (p *plan) neighbour(l *lot, n int32, places int) *lot {
	stays := p.lanes[n]
	if at := stays.firstEndingAfter(l.start) + places; at >= 0 && at < len(stays) && !stays[at].lot.service.closing {
		return stays[at].lot
	}
	return nil
}

// nearest is the closest movable lot of a service before t (way -1) or after it (way 1).
func (p *plan) nearest(s *service, t second, way int, except *lot) *lot {
	stays := p.lanes[s.lane]
	at := stays.firstEndingAfter(t)
	if way < 0 && (at == len(stays) || stays[at].since >= t) {
		at--
	}
	for ; at >= 0 && at < len(stays); at += way {
		if l := stays[at].lot; l.service == s && l != except && p.movable(l) {
			return l
		}
	}
	return nil
}

// nearestOf tries a few of the services for a lot near t.
func (p *plan) nearestOf(services []*service, t second, way int, except *lot) *lot {
	if len(services) == 0 {
		return nil
	}
	first := p.dice.below(len(services))
	for i := range min(len(services), 8) {
		if l := p.nearest(services[(first+i)%len(services)], t, way, except); l != nil {
			return l
		}
	}
	return nil
}

// room is the period around l that is free on all its lanes.
func (p *plan) room(l *lot) (since, until second) {
	since, until = max(p.floor, l.service.earliest), p.horizon
	for _, n := range l.lanes {
		stays := p.lanes[n]
		at := stays.firstEndingAfter(l.start)
		if at > 0 {
			since = max(since, stays[at-1].until)
		}
		if at+1 < len(stays) {
			until = min(until, stays[at+1].since)
		}
	}
	return since, until
}

// boundaryNear is the edge of a stay close to t, where a new lot splits no other.
func (p *plan) boundaryNear(n int32, t second) second {
	stays := p.lanes[n]
	at := stays.firstEndingAfter(t)
	switch {
	case at < len(stays) && (stays[at].since <= t || p.dice.oneIn(3)):
		if p.dice.oneIn(2) {
			return stays[at].since
		}
		return stays[at].until
	case at > 0 && p.dice.oneIn(2):
		return stays[at-1].until
	}
	return t
}

func (p *plan) way() int { return 2*p.dice.below(2) - 1 }

// forwards is one of the manners that make room by moving later lots.
func (p *plan) forwards() manner { return delaying + manner(p.dice.below(2)) }

func (p *plan) anyManner() manner {
	return [...]manner{delaying, squeezing, squeezing, advancing, overwriting, waiting}[p.dice.below(6)]
}

// newOrder is a lot of a service at its highest rate.
func (p *plan) newOrder(s *service, start second, volume float64) order {
	return order{service: s, start: start, volume: volume, rate: s.maxRate, thrifty: !p.dice.oneIn(4)}
}

// switched is the order with another service. It stays the same batch only if it starts the same way.
func (o order) switched(s *service) order {
	if s.grade != o.service.grade || s.lane != o.service.lane {
		o.label = 0
	}
	if o.rate >= o.service.maxRate {
		o.rate = s.maxRate
	}
	o.service = s
	return o
}

// variant is a service like s: another product in its line-up, or its product another way.
func (p *plan) variant(s *service) *service {
	switch {
	case s.lineUp == nil:
		return s
	case len(s.kin) > 0 && (p.dice.oneIn(2) || s.cargo > 0):
		return pick(&p.dice, s.kin)
	case len(s.lineUp.plain) > 0:
		return pick(&p.dice, s.lineUp.plain)
	}
	return s
}
