package search

func (p *plan) aimAtPort(k *portBook) {
	if s := p.ships[pick(&p.dice, k.calls).service.ship]; s != nil {
		p.berth(s)
	}
}

// berth plans a ship's remaining cargo anew, or adds what it lacks.
func (p *plan) berth(s *service) {
	left, start := s.cargo, max(p.floor, s.earliest)
	anew := p.dice.oneIn(2)
	for at := len(p.lanes[s.lane]) - 1; at >= 0; at-- {
		if l := p.lanes[s.lane][at].lot; anew && p.movable(l) {
			p.lift(l)
		} else {
			left, start = left-l.volume, max(start, l.end)
		}
	}
	if left < tolerance/2 {
		return
	}
	o := p.newOrder(s, start, left)
	if !p.dice.oneIn(3) {
		o.start += p.interval()
	}
	if p.dice.oneIn(2) {
		o.rate *= 0.25 + 0.75*p.dice.unit()
	}
	p.put(o, delaying)
}

// excess is what a ship's lots move beyond its cargo, and 0 for any other service.
func (p *plan) excess(s *service) float64 {
	if s.ship == "" {
		return 0
	}
	excess := -s.cargo
	for _, stay := range p.lanes[s.lane] {
		excess += stay.lot.volume
	}
	return excess
}
