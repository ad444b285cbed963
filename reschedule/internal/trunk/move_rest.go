package trunk

import "math"

// rest stops a line while a physical tank settles, where sales are lost because a delivery goes on
// into the only other tank. The stop begins as the first tank is full, or ends as the other runs out.
func rest(c *chain) bool {
	c.odds = c.odds[:0]
	for i := range c.tanks {
		odds := 0.0
		if t := &c.tanks[i]; t.pool != nil && len(t.receivers) > 0 {
			odds = t.pool.Rest * c.stocks[i].now().unserved
		}
		c.odds = append(c.odds, odds)
	}
	i := c.draw(c.odds)
	if i == none {
		return false
	}
	t := &c.tanks[i]
	losses, _ := c.lossesIn(i)
	if len(losses) == 0 {
		return false
	}
	start := losses[c.rand.IntN(len(losses))].Start - c.timeUnit
	if c.chance(0.5) {
		start -= t.pool.Rest
	}
	w := window{c.roundTime(start), c.roundTime(start + t.pool.Rest + c.timeUnit)}
	catchUp := c.chance(0.7)
	for k := t.receivers[c.rand.IntN(len(t.receivers))]; k != none; k = c.segments[k].parent {
		if len(c.sources[k].lots) == 0 {
			continue
		}
		src := c.editSource(k)
		was := src.profile[src.stepAt(w.start)].rate
		faster := c.allowedRate(k, was+c.logUniform(0.02, 1)*(c.withinRange(k, math.Inf(1), 1)-was), was)
		src.stop(w)
		if catchUp && faster > was {
			until := c.roundTime(w.end + w.length()*was/(faster-was))
			src.changeRates(window{w.end, least(until, c.horizon)}, func(rate float64) float64 { return c.withinRange(k, rate+faster-was, rate) })
		}
	}
	return len(c.edited) > 0
}
