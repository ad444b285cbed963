package trunk

// A move changes a chain's genes through its undo log, and returns false if it found nothing to change.
var moves = []struct {
	name   string
	odds   float64
	change func(*chain) bool
}{
	{"redirect", 16, redirect},
	{"exchange", 16, exchange},
	{"resupply", 8, resupply},
	{"postpone", 8, postpone},
	{"shorten", 2, shorten},
	{"level", 3, level},
	{"restyle", 3, restyle},
	{"resize", 4, resize},
	{"shift", 6, shift},
	{"insert", 2, insert},
	{"remove", 1, remove},
	{"relocate", 1, relocate},
	{"divide", 1, divide},
	{"nominate", 1, nominate},
	{"rerate", 3, rerate},
	{"retime", 2, retime},
	{"smooth", 1, smooth},
	{"pause", 1, pause},
	{"throttle", 1, throttle},
	{"slide", 1, slide},
	{"retariff", 2, retariff},
	{"rest", 3, rest},
}

// moveOdds gives none to the move that only tanks which rest have a use for.
func moveOdds(rests bool) (odds []float64) {
	for _, m := range moves {
		if m.name == "rest" && !rests {
			m.odds = 0
		}
		odds = append(odds, m.odds)
	}
	return odds
}

// volume draws a volume to shift, of either sign.
func (c *chain) volume() float64 {
	return c.sign() * c.delivery * c.logUniform(c.params.SmallestStep, 1)
}

// aim picks a tank and what it needs. Mostly that is a tank which costs something, and why it does.
func (c *chain) aim() (*tank, need) {
	c.odds = c.odds[:0]
	for i := range c.stocks {
		c.odds = append(c.odds, c.stocks[i].now().steer(c.stocks[i].weight))
	}
	i := c.draw(c.odds)
	if i == none || c.chance(0.5) {
		i = c.rand.IntN(len(c.tanks))
	}
	s := c.stocks[i].now()
	wanted := [...]need{s.worst, s.worst, s.worst, s.band, s.band, s.last}[c.rand.IntN(6)]
	if s.overrun.volume != 0 && c.chance(0.5) {
		wanted = s.overrun
	}
	for _, next := range [...]need{s.worst, s.band} {
		if wanted.volume == 0 && c.chance(0.5) {
			wanted = next
		}
	}
	switch {
	case wanted.volume == 0:
		wanted = need{c.rand.Float64() * c.horizon, c.volume()}
	case c.chance(0.6):
		wanted.volume *= c.logUniform(0.1, 2)
	}
	return &c.tanks[i], wanted
}

// delivery is a volume that one batch should bring to the end of a segment, more or less than it does.
type delivery struct {
	segment, batch int
	volume         float64
}

// aimDelivery picks a delivery that would meet a need.
func (c *chain) aimDelivery() (d delivery, found bool) {
	if len(c.tanks) == 0 {
		return d, false
	}
	t, wanted := c.aim()
	if len(t.receivers) > 0 {
		d.segment = t.receivers[c.rand.IntN(len(t.receivers))]
		d.batch, d.volume = c.passing(d.segment, t.product, wanted.at), wanted.volume
	} else {
		// What a source has too much of, some depot gets more of.
		k := t.senders[c.rand.IntN(len(t.senders))]
		d.batch, d.volume = c.sending(k, t.product, wanted.at), -wanted.volume
		d.segment = c.depotFor(t.product, none)
	}
	if d.batch == none || d.segment == none {
		return d, false
	}
	if d.volume < 0 && !c.segments[d.segment].to.Inject {
		has := c.delivered(d.batch, d.segment)
		d.volume = most(d.volume, -has)
		if c.chance(0.05) {
			d.volume = -has
		}
	}
	return d, d.volume > trace || d.volume < -trace
}

// passing picks a batch of a product that leaves a segment before a moment, most likely the last.
func (c *chain) passing(k, product int, before float64) int {
	t := c.stages[k].transit.now()
	found := none
	for n := len(t.passages) - 1; n >= 0; n-- {
		if b := t.parcels[t.passages[n].parcel].batch; c.batches[b].product == product {
			found = b
			if t.window(t.passages[n]).start < before && c.chance(0.6) {
				break
			}
		}
	}
	return found
}

// sending is passing for the batches that a source injects.
func (c *chain) sending(k, product int, before float64) int {
	spans := c.stages[k].injection.now().spans
	found := none
	for n := len(spans) - 1; n >= 0; n-- {
		if b := int(spans[n].batch); c.batches[b].product == product {
			found = b
			if spans[n].start < before && c.chance(0.6) {
				break
			}
		}
	}
	return found
}

// depotFor picks a segment with a tank for a product at its end, other than one that it is likely to be near.
func (c *chain) depotFor(product, near int) int {
	const attempts, reach = 8, 3
	for range attempts {
		k := c.rand.IntN(len(c.segments))
		if near != none && c.chance(0.5) {
			k = near + int(c.sign())*(1+c.rand.IntN(reach))
		}
		if k != near && k >= 0 && k < len(c.segments) && c.segments[k].outlet[product] != none {
			return k
		}
	}
	return none
}

// sibling picks another batch of the same product that goes through a segment, most likely the next or the last.
func (c *chain) sibling(b, k int) int {
	parcels := c.stages[k].transit.now().parcels
	at := len(parcels)
	for n := range parcels {
		if parcels[n].batch == b {
			at = n
		}
	}
	found, direction := none, int(c.sign())
	for range 2 {
		for n := at + direction; n >= 0 && n < len(parcels); n += direction {
			if other := parcels[n].batch; other != b && c.batches[other].product == c.batches[b].product {
				found = other
				if c.chance(0.7) {
					return found
				}
			}
		}
		if found != none {
			break
		}
		direction = -direction
	}
	return found
}

// anySource picks a segment in which runs can begin, most likely one in which many do.
func (c *chain) anySource() int {
	const idleOdds = 1
	c.odds = c.odds[:0]
	for k := range c.segments {
		odds := float64(len(c.sources[k].lots))
		if c.segments[k].sends {
			odds += idleOdds
		}
		c.odds = append(c.odds, odds)
	}
	return c.draw(c.odds)
}

// anyLot picks a source and one of its lots that is pumped, or is the next to be.
func (c *chain) anyLot() (k, at int, found bool) {
	k = c.anySource()
	if k == none || len(c.sources[k].lots) == 0 {
		return none, none, false
	}
	return k, c.rand.IntN(c.stages[k].injection.now().reached), true
}

// timeOf is when a source injects a batch. One that it does not reach is put at the end.
func (c *chain) timeOf(k, b int) window {
	w := window{c.horizon, c.horizon}
	spans := c.stages[k].injection.now().spans
	for i := range spans {
		if int(spans[i].batch) == b {
			w = window{least(w.start, spans[i].start), spans[i].end}
		}
	}
	return w
}
