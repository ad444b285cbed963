package search

// aimAtNomination sends what waits of a nomination, pushes it home, or sends it anew.
func (p *plan) aimAtNomination(n *nomination) {
	g := &p.ledgers[n.ledger]
	if len(n.services) == 0 || !g.bill.troubled() && g.bill.cost == 0 && !p.dice.oneIn(4) {
		p.pushTowards(n, p.timeIn(n.receive))
		return
	}
	s := pick(&p.dice, n.services)
	if len(n.direct) > 0 && p.dice.oneIn(2) {
		s = pick(&p.dice, n.direct)
	}
	waits, since := p.waiting(n, s.lineUp.from)
	l := p.nearestOf(n.services, p.horizon, -1, nil)
	switch choice := p.dice.below(6); {
	case waits > trace && choice > 0:
		p.send(n, s, waits, since)
	case l == nil || choice == 0:
		p.pushTowards(n, p.timeIn(n.receive))
	case choice == 1:
		p.escort(l)
	case choice == 2:
		p.shift(l)
	case choice == 3:
		p.steer(p.neighbour(l, l.service.lane, 1+p.dice.below(2)))
	default:
		p.resend(n, s)
	}
}

// waiting is how much of a nomination is left at a site, and when it began to arrive there.
func (p *plan) waiting(n *nomination, site int32) (volume float64, since second) {
	volume, since = n.held[site], none
	for _, e := range p.ledgers[n.ledger].entries {
		if e.tag == site {
			volume += e.rate * (e.until - e.since)
			if e.rate > 0 {
				since = max(since, second(e.since)+1)
			}
		}
	}
	return volume, since
}

// timeIn is a random moment of a window, as far as that lies ahead.
func (p *plan) timeIn(window [2]float64) second {
	since := max(float64(p.floor), min(window[0], float64(p.horizon-1)))
	until := max(since, min(window[1], float64(p.horizon-1)))
	return second(since + p.dice.unit()*(until-since))
}

func (p *plan) send(n *nomination, s *service, volume float64, since second) {
	o := p.newOrder(s, since, volume)
	switch transit := (s.lineUp.linefill + volume) / s.maxRate; {
	case since != none:
		o.start += second(p.dice.unit() * p.dice.unit() * min(2*volume/s.maxRate, float64(p.horizon)))
	case n.Send.Until.IsZero() || p.dice.oneIn(4):
		o.start = p.timeIn([2]float64{max(n.send[0], n.receive[0]-transit), min(n.receive[1], float64(p.horizon)) - transit})
	default:
		o.start = p.timeIn(n.send)
	}
	how := [...]manner{delaying, squeezing, waiting, overwriting}[p.dice.below(4)]
	if p.dice.oneIn(2) {
		o.start = max(since, p.boundaryNear(s.lane, o.start))
	}
	l := p.plugged(p.put(o, how))
	if l != nil && l.placed && !p.dice.oneIn(4) {
		p.escort(l)
	}
	if l != nil && l.placed && !p.dice.oneIn(4) {
		p.clearWay(l)
	}
	if l != nil && !p.dice.oneIn(4) {
		p.sendOn(n, l)
	}
}

// sendOn takes a nomination from the tank where a lot leaves it to its destination.
func (p *plan) sendOn(n *nomination, l *lot) {
	for l != nil && !p.spoilt && l.service.lineUp.to != n.to {
		u := l.service.lineUp
		s := p.onward(n, u.to)
		if s == nil {
			return
		}
		transit := second(u.linefill/l.service.maxRate) + 1
		start := l.end + transit
		if p.dice.oneIn(2) {
			// A surge: it leaves as it arrives, but never faster.
			start = max(l.start+transit, start-second(l.volume/s.maxRate))
		}
		p.puts = min(p.puts, 0)
		if l = p.plugged(p.put(p.newOrder(s, start, l.volume), waiting)); l != nil && l.placed {
			p.escort(l)
		}
	}
}

// onward is a random one of a nomination's services from a site, or nil.
func (p *plan) onward(n *nomination, site int32) *service {
	var chosen *service
	found := 0
	for _, s := range n.services {
		if s.lineUp.from == site {
			if found++; p.dice.oneIn(found) {
				chosen = s
			}
		}
	}
	return chosen
}

// resend takes back all that may still change of a nomination, and sends it through s.
func (p *plan) resend(n *nomination, s *service) {
	volume, since := p.waiting(n, s.lineUp.from)
	for _, own := range n.services {
		whole := own.source == s.source || s.lineUp.from == n.from && !n.underWay
		for l := p.nearest(own, 0, 1, nil); l != nil && whole; l = p.nearest(own, 0, 1, nil) {
			if p.lift(l); own.source == s.source {
				volume += l.volume
			}
		}
	}
	p.send(n, s, volume, since)
}

// pushTowards pumps filler through a line-up that ends at a nomination's destination or lies on its way.
func (p *plan) pushTowards(n *nomination, by second) {
	pipes := p.sites[n.to].pipes
	if n.route != nil && p.dice.oneIn(2) {
		pipes = n.route
	}
	if len(pipes) == 0 || !p.ledgers[n.ledger].bill.troubled() && p.ledgers[n.ledger].bill.cost == 0 {
		return
	}
	if services := p.pipes[pick(&p.dice, pipes)].services; len(services) > 0 {
		s := pick(&p.dice, services)
		volume := s.lineUp.linefill
		if p.dice.oneIn(2) {
			volume = p.round(volume * p.dice.unit())
		}
		o := p.newOrder(s, 0, volume)
		o.start = max(p.floor, p.startFor(&o, by))
		p.insert(o)
	}
}

// steer lines a lot up with the nomination that is next to leave its first
// pipe, for as long as that takes to pass, so that the batch goes its own way.
func (p *plan) steer(l *lot) {
	if l == nil || !p.movable(l) || l.service.lineUp == nil || len(p.nominations) == 0 {
		return
	}
	first := l.service.legs[0]
	before := p.lineBefore(first.pipe, l.start)
	held, ahead := before.contents(), 0.0
	for i := range held {
		if before.forward != first.forward {
			i = len(held) - 1 - i
		}
		if n := p.nominationOf(held[i].grade); n != nil && ahead < l.volume && p.dice.oneIn(2) {
			p.divert(l, n, ahead, held[i].volume)
			return
		}
		ahead += held[i].volume
	}
}

// divert sends the given stretch of a lot's volume along one of a nomination's line-ups.
func (p *plan) divert(l *lot, n *nomination, ahead, volume float64) {
	if len(n.services) == 0 {
		return
	}
	way := pick(&p.dice, n.services).lineUp
	if len(n.direct) > 0 && !p.dice.oneIn(4) {
		way = pick(&p.dice, n.direct).lineUp
	}
	s := way.byGrade[l.service.grade]
	if s == nil || s == l.service || s.lane != l.service.lane || s.source != l.service.source {
		return
	}
	if p.dice.oneIn(2) {
		volume += way.linefill - p.pipes[s.lane].Volume
	}
	o := p.lift(l)
	rest, start := o.volume, l.start
	for i, part := range [3]float64{ahead, volume, rest} {
		piece := o
		if i == 1 {
			piece = o.switched(s)
		}
		piece.start, piece.volume = start, min(part, rest)
		if placed := p.put(piece, delaying); placed != nil {
			start = placed.end
		}
		rest -= piece.volume
	}
}
