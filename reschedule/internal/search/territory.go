package search

// attend points the moves at the lanes and ledgers of a territory, or of the whole network if it is nil.
func (p *plan) attend(territory []bool) {
	p.territory, p.focus, p.watched = territory, p.focus[:0], p.watched[:0]
	for n, services := range p.servicesOn {
		if len(services) > 0 && (territory == nil || p.ownsLane(int32(n))) {
			p.focus = append(p.focus, int32(n))
			// Pipes hold many lots, and ships one or two.
			for i := 0; n < len(p.pipes) && i < 5; i++ {
				p.focus = append(p.focus, int32(n))
			}
		}
	}
	for i := range int32(len(p.ledgers)) {
		if int(i) >= len(p.tanks) {
			if _, passive := p.books[int(i)-len(p.tanks)].(*shiftBook); passive {
				continue
			}
		}
		if territory == nil || territory[p.home(i)] {
			p.watched = append(p.watched, i)
		}
	}
	p.troubled = p.troubled[:0]
}

func (p *plan) ownsLane(n int32) bool {
	if int(n) < len(p.pipes) {
		return p.ownsPipe(n)
	}
	return p.owns(p.servicesOn[n][0])
}

func (p *plan) ownsPipe(pipe int32) bool {
	return p.territory[p.pipes[pipe].from] && p.territory[p.pipes[pipe].to]
}

func (p *plan) owns(s *service) bool {
	for _, l := range s.legs {
		if !p.ownsPipe(l.pipe) {
			return false
		}
	}
	return p.territory[p.home(s.postings[0].ledger)]
}
