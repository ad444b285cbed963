package trunk

import (
	"cmp"
	"math"
	"slices"
)

// wait tries the plans in which the sources stand while a segment after them is out, and goes on from the best.
// Every delivery then only comes later, which fills no tank further. So even the shortest search has a plan without a fault.
func (c *chain) wait() {
	if c.sum().fault <= negligible {
		return
	}
	var best genes
	best.copyFrom(c.start)
	least, stops := c.value, c.newStops()
	// A later change of rate may belong to an hour of the clock, or to the batch that is passing.
	for _, stand := range []func(*source, window){(*source).stop, (*source).delay} {
		var waiting genes
		waiting.copyFrom(c.start)
		for k := range stops {
			for _, w := range stops[k] {
				stand(&waiting.sources[k], w)
			}
		}
		c.load(&waiting)
		c.remember()
		if c.value < least {
			best, least = waiting, c.value
		}
	}
	c.load(&best)
}

// waitForTanks stands the sources at each fault of a tank, in the order of time, until sales
// have made room or a tank has settled. Its first stop is an hour, and is doubled until that helps.
func (c *chain) waitForTanks() {
	const stops = 16
	for range stops {
		if c.sum().fault <= negligible || c.firstTankFault() >= c.horizon {
			return
		}
		at := max(c.frozen, c.roundTime(c.firstTankFault()-c.timeUnit))
		var before genes
		before.copyFrom(&c.genes)
		for hours := 1.0; ; hours *= 2 {
			c.stopSources(window{at, min(at+hours, c.horizon)})
			if c.firstTankFault() > at+2*hours {
				break
			}
			if at+hours >= c.horizon {
				c.load(&before) // no stop helps, as where a ship draws more than the line has brought
				return
			}
		}
		c.catchUp(at)
	}
}

func (c *chain) stopSources(w window) {
	for k := range c.sources {
		c.editSource(k).stop(w)
	}
	c.evaluate(math.Inf(1))
	c.commit()
	c.remember()
}

// firstTankFault is infinite if there is none.
func (p *plan) firstTankFault() float64 {
	first := math.Inf(1)
	for i := range p.stocks {
		if s := p.stocks[i].now(); s.fault > trace {
			first = min(first, s.faultFrom)
		}
	}
	return first
}

// newStops lists, by source and in order, the outages after it through which the schedule that was read pumps.
func (m *Model) newStops() [][]window {
	stops := make([][]window, len(m.segments))
	for k := range m.segments {
		start := 0.0
		for _, during := range m.segments[k].calendar {
			w, agreed := window{start, during.end}, m.segments[k].agreed
			start = during.end
			if during.through > 0 || during.held || difference(&agreed, new([]span), w) <= trace {
				continue
			}
			for above := k; above != none; above = m.segments[above].parent {
				stops[above] = append(stops[above], w)
			}
		}
	}
	for k := range stops {
		slices.SortFunc(stops[k], func(a, b window) int { return cmp.Compare(a.start, b.start) })
	}
	return stops
}

// delay puts off all the rates from the first pumping within a window until that ends.
func (s *source) delay(w window) {
	since := math.Inf(1)
	for at := range s.profile {
		if during := s.stepWindow(at); s.profile[at].rate > 0 && during.end > w.start+instant {
			since = min(since, max(during.start, w.start))
		}
	}
	if since >= w.end {
		return
	}
	horizon := s.profile[len(s.profile)-1].end
	for at := range s.profile {
		if s.profile[at].end > since+instant {
			s.profile[at].end = min(horizon, s.profile[at].end+w.end-since)
		}
	}
	s.joinSteps()
	s.stop(w)
}
