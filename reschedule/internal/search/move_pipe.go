package search

// aimAtPipe changes the lot that breaks a rule, or one before it; or flushes a pipe that stands cold.
func (p *plan) aimAtPipe(pipe int32, e entry) {
	stays := p.lanes[pipe]
	at := stays.firstEndingAfter(second(e.since))
	if e.tag == cooled {
		p.flush(pipe, at, e)
		return
	}
	if at -= p.dice.below(2) * p.dice.below(3); at < 0 || at >= len(stays) || !p.movable(stays[at].lot) {
		return
	}
	switch l := stays[at].lot; p.dice.below(4) {
	case 0:
		p.plugged(l)
	case 1:
		p.recast(l)
	case 2:
		p.align(l)
	default:
		p.drop(l)
	}
}

// flush fills a pipe before it stands, or moves it a little before it is cold.
func (p *plan) flush(pipe int32, next int, e entry) {
	services := p.pipes[pipe].services
	if len(services) == 0 {
		return
	}
	s := pick(&p.dice, services)
	if p.dice.oneIn(3) {
		p.putEnding(p.newOrder(s, 0, p.amount(s)), second(e.since)+p.interval()/8, p.anyManner())
		return
	}
	o := p.newOrder(s, p.floor, s.lineUp.linefill)
	if next > 0 {
		o.start = p.lanes[pipe][next-1].until
	}
	if closed := s.lineUp.open.from(max(0, o.start-1)); len(closed) > 0 && p.dice.oneIn(2) {
		p.putEnding(o, closed[0].since, pick(&p.dice, []manner{advancing, overwriting}))
		return
	}
	p.put(o, delaying)
}
