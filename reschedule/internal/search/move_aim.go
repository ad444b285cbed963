package search

import "math"

// need is a tank's wish for more (or, if negative, less) by a certain time.
type need struct {
	tank   int32
	by     second
	volume float64
}

// aim makes a move that should relieve a ledger in trouble, or else one that costs something.
func (p *plan) aim() {
	index := pick(&p.dice, p.near.ledgers)
	if len(p.near.troubled) > 0 && !p.dice.oneIn(4) {
		index = pick(&p.dice, p.near.troubled)
	}
	p.aimAt(index)
}

func (p *plan) aimAt(index int32) {
	if int(index) < len(p.tanks) {
		p.aimAtTank(index)
		return
	}
	g := &p.ledgers[index]
	switch k := p.books[int(index)-len(p.tanks)].(type) {
	case *portBook:
		p.aimAtPort(k)
	case *pipeBook:
		if len(g.entries) > 0 {
			p.aimAtPipe(k.pipe, pick(&p.dice, g.entries))
		}
	case *nomination:
		p.aimAtNomination(k)
	case *farmBook:
		p.aimAtFarm(k, index)
	}
}

func (p *plan) aimAtTank(index int32) {
	if n, found := p.needOf(index); found {
		p.meet(n)
	}
}

// needOf picks one of a tank's costs, in proportion to its price.
func (p *plan) needOf(index int32) (need, bool) {
	g, t := &p.ledgers[index], &p.tanks[index]
	knots, final := g.curve.knots, g.curve.final()
	running := p.penalised(&final.soFar, g.weight)
	draw := p.dice.unit() * (running + p.targetCost(t, final.level))
	if draw >= running {
		if t.Target == nil {
			return need{}, false
		}
		return need{index, p.horizon, *t.Target - final.level}, true
	}
	at, high := 0, len(knots)-1
	for high-at > 1 {
		if mid := (at + high) / 2; p.penalised(&knots[mid].soFar, g.weight) <= draw {
			at = mid
		} else {
			high = mid
		}
	}
	k, next := &knots[at], &knots[at+1]
	r, by := k.regime, k.t+p.dice.unit()*(next.t-k.t)
	volume := max(r.low-min(k.level, next.level), max(k.level, next.level)-r.high, 0)
	if gone := next.soFar.short + next.soFar.lost + next.soFar.fault - k.soFar.short - k.soFar.lost - k.soFar.fault; gone > 0 {
		by, volume = g.curve.limitReached(at), gone
		if p.dice.oneIn(2) {
			volume = final.soFar.short + final.soFar.lost + final.soFar.fault
		}
		if next.level > r.heel {
			volume = -volume
		}
	} else if min(k.level, next.level) >= r.low {
		volume = -volume
	}
	return need{index, second(by), volume}, volume != 0
}

// meet tries one way to meet a need.
func (p *plan) meet(n need) {
	t := &p.tanks[n.tank]
	more, less, volume := t.feeds, t.drains, math.Abs(n.volume)
	if n.volume < 0 {
		more, less = less, more
	}
	if !p.dice.oneIn(3) {
		volume = p.round(volume * p.dice.spread(4, 5))
	}
	early := n.by
	if p.dice.oneIn(2) {
		early -= min(early, 2*p.interval())
	}
	switch p.dice.below(8) {
	case 0, 1, 2:
		p.bring(n, more, volume)
	case 3:
		if l := p.nearestOf(more, early, -1, nil); l != nil {
			p.grow(l, p.atLeastStep(l.service, volume))
		}
	case 4:
		if l := p.nearestOf(less, early, -1, nil); l != nil {
			p.grow(l, -p.atLeastStep(l.service, volume))
		}
	case 5:
		if l := p.nearestOf(more, early, p.way(), nil); l != nil {
			p.shiftBy(l, -p.interval())
		}
	case 6:
		if l := p.nearestOf(less, n.by, -1, nil); l != nil {
			p.shiftBy(l, p.interval())
		}
	default:
		p.pushIn(n, volume)
	}
}

func (p *plan) atLeastStep(s *service, volume float64) float64 {
	if p.step == 1 {
		return volume
	}
	step := s.maxRate * float64(p.step)
	return math.Ceil(volume/step) * step
}

// bring adds a lot in time for a need, often with another behind it to push
// it home, and with the lot that supplies it or takes it on.
func (p *plan) bring(n need, services []*service, volume float64) {
	for hops := 0; len(services) > 0 && hops < 3; hops++ {
		s := pick(&p.dice, services)
		if s.ship != "" {
			p.berth(s)
			return
		}
		if hops == 0 && p.dice.oneIn(2) {
			volume = p.lotSize(s)
		}
		o := p.newOrder(s, 0, p.atLeastStep(s, volume))
		lead := p.dice.unit()*o.volume/s.maxRate + p.dice.unit()*float64(p.interval())
		if n.volume > 0 && s.lineUp != nil {
			lead += s.lineUp.linefill / s.maxRate * (1 + p.dice.unit()*p.dice.unit()*3)
		}
		if n.volume > 0 || hops == 0 {
			lead = -lead
		}
		if o.start = n.by + second(max(lead, -float64(p.horizon))); p.dice.oneIn(4) && n.by > p.floor {
			o.start = p.floor + second(p.dice.below(int(n.by-p.floor)))
		}
		o.start = max(p.floor, min(o.start, p.horizon-1))
		l := p.insert(o)
		if l == nil || s.lineUp == nil {
			return
		}
		if p.dice.oneIn(4) {
			p.pushHome(l)
		}
		next := s.source
		if n.volume < 0 {
			next = p.tank(s.lineUp.to, p.productOf[s.grade])
		}
		if next == none || !p.dice.oneIn(3) {
			return
		}
		if n.by, services = l.start, p.tanks[next].feeds; n.volume < 0 {
			services = p.tanks[next].drains
		}
	}
}

// pushHome follows a lot with enough filler to bring it all out of its line-up.
func (p *plan) pushHome(l *lot) {
	u := l.service.lineUp
	if len(u.plain) == 0 {
		return
	}
	filler := pick(&p.dice, u.plain)
	if own := u.byGrade[grade(p.productOf[l.service.grade])]; own != nil && p.dice.oneIn(2) {
		filler = own
	}
	p.put(p.newOrder(filler, l.end, u.linefill), p.forwards())
}

// pushIn pumps more (or less) of anything into a pipe that ends at the tank, since its product may lie there.
func (p *plan) pushIn(n need, volume float64) {
	pipes := p.sites[p.tanks[n.tank].site].pipes
	if len(pipes) == 0 {
		return
	}
	index := pick(&p.dice, pipes)
	stays := p.lanes[index]
	at := min(stays.firstEndingAfter(n.by), len(stays)-1) - p.dice.below(3)
	if at >= 0 && p.movable(stays[at].lot) && !p.dice.oneIn(4) {
		l := stays[at].lot
		p.grow(l, math.Copysign(p.atLeastStep(l.service, volume), n.volume))
	} else if services := p.pipes[index].services; len(services) > 0 {
		s := pick(&p.dice, services)
		p.insert(p.newOrder(s, max(0, n.by-second(min(volume/s.maxRate, float64(n.by)))-p.interval()), p.atLeastStep(s, volume)))
	}
}
