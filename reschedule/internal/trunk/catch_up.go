package trunk

// catchUp has each origin that has fallen behind pump faster until it is back on the schedule that was
// read. From then on no order changes, where otherwise every later one would. It tries less and less haste.
func (c *chain) catchUp(after float64) {
	for k := range c.segments {
		if c.segments[k].parent != none {
			continue
		}
		since, behind := c.recovery(k, after)
		if behind <= negligible {
			continue
		}
		var late source
		late.copyFrom(&c.sources[k])
		agreed := &c.start.sources[k]
		more := c.withinRange(k, c.topRate, 1) - agreed.profile[agreed.stepAt(since)].rate
		for range c.params.CatchUpRates {
			c.try(func(c *chain) bool {
				src := c.editSource(k)
				src.copyFrom(&late)
				src.follow(agreed, since)
				return src.hasten(since, behind, c.roundRate(more))
			}, 0)
			more /= 2
		}
	}
}

// recovery is the first moment after another at which an origin that is behind pumps as fast as was agreed, and by how much it is behind.
func (p *plan) recovery(k int, after float64) (at, behind float64) {
	agreed, sent := p.segments[k].agreed, p.stages[k].transit.now().in
	for at < p.horizon {
		was, until := flowAt(&agreed, at, p.horizon)
		is, until := flowAt(&sent, at, until)
		lost := was.rateOrZero() - is.rateOrZero()
		if at >= after && is != nil && lost <= steady*is.rate && behind > negligible {
			return at, behind
		}
		at, behind = until, behind+lost*(until-at)
	}
	return at, 0
}

// follow takes another source's rates from a moment on.
func (s *source) follow(other *source, since float64) {
	for at := other.stepAt(since); at < len(other.profile); at++ {
		w := other.stepWindow(at)
		s.changeRates(window{max(since, w.start), w.end}, func(float64) float64 { return other.profile[at].rate })
	}
}

// hasten raises the rate from a moment on, until a volume is made up. It is false if that never happens.
func (s *source) hasten(since, volume, more float64) bool {
	for at := s.stepAt(since); at < len(s.profile) && more > 0; at++ {
		start := max(since, s.stepWindow(at).start)
		if s.profile[at].rate == 0 {
			continue
		}
		if until := start + volume/more; until <= s.profile[at].end {
			s.changeRates(window{since, until}, func(rate float64) float64 {
				if rate == 0 {
					return 0
				}
				return rate + more
			})
			return true
		}
		volume -= more * (s.profile[at].end - start)
	}
	return false
}
