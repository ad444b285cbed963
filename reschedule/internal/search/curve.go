package search

import "math"

// curve is a tank's stock over time. Each knot keeps the bill so far, so that
// a change is priced from its first moment, and only until the curves rejoin.
type curve struct {
	knots, spare []knot
	// edges are the changes on trial, in time order.
	edges []edge
}

type knot struct {
	t, level float64
	// step is the change here in moved, the net rate of all lots.
	step, moved float64
	regime      *regime
	// holders counts the edges and regimes that need the knot.
	holders int32
	soFar   bill
}

type edge struct {
	t, step float64
	holders int32
}

func (c *curve) reset(t *tank) {
	c.knots, c.edges = c.knots[:0], c.edges[:0]
	for i := range t.regimes {
		c.knots = append(c.knots, knot{t: t.regimes[i].since, regime: &t.regimes[i], holders: 1})
	}
	c.knots[0].level = t.Stock
	if first := &t.regimes[0]; first.measured {
		c.knots[0].level = first.reading
	}
	c.retrace(0)
}

// propose puts an edge on trial, cancelling it against one at the same time.
func (c *curve) propose(t, step float64, holders int32) {
	at := len(c.edges)
	for at > 0 && c.edges[at-1].t > t {
		at--
	}
	if at > 0 && c.edges[at-1].t == t {
		c.edges[at-1].step += step
		c.edges[at-1].holders += holders
		return
	}
	c.edges = append(c.edges, edge{})
	for i := len(c.edges) - 1; i > at; i-- {
		c.edges[i] = c.edges[i-1]
	}
	c.edges[at] = edge{t, step, holders}
}

// knotAt is the last knot at or before t, and never the final one.
func (c *curve) knotAt(t float64) int {
	low, high := 0, len(c.knots)-1
	for high-low > 1 {
		if mid := (low + high) >> 1; c.knots[mid].t <= t {
			low = mid
		} else {
			high = mid
		}
	}
	return low
}

// trial returns the bill and the final level with the proposed edges.
func (c *curve) trial() (bill, float64) {
	edges, last := c.edges, &c.knots[len(c.knots)-1]
	at := c.knotAt(edges[0].t)
	k := &c.knots[at]
	b, level, t, extra := k.soFar, k.level, k.t, 0.0
	for {
		next, r := &c.knots[at+1], k.regime
		until, atEdge := next.t, len(edges) > 0 && edges[0].t < next.t
		if atEdge {
			until = edges[0].t
		}
		end := level + (k.moved+extra+r.made-r.used)*(until-t)
		if end < r.calmLow || end > r.calmHigh || level < r.calmLow || level > r.calmHigh {
			end = r.advance(level, k.moved+extra, until-t, &b)
		}
		level, t = end, until
		if atEdge {
			extra, edges = extra+edges[0].step, edges[1:]
			continue
		}
		if next == last {
			return b, level
		}
		if next.regime != r && next.regime.measured {
			level = next.regime.reading
		}
		if len(edges) == 0 && math.Abs(level-next.level) < 1e-7 {
			b.add(&last.soFar, 1)
			b.add(&next.soFar, -1)
			return b, last.level
		}
		k = next
		at++
	}
}

// accept merges the proposed edges into the curve.
func (c *curve) accept() {
	from := c.knotAt(c.edges[0].t)
	if from > 0 && c.knots[from].t == c.edges[0].t {
		from--
	}
	c.spare = append(c.spare[:0], c.knots[from:]...)
	rest := c.spare
	c.knots = c.knots[:from]
	for _, e := range c.edges {
		before := 0
		for rest[before].t < e.t {
			before++
		}
		c.knots, rest = append(c.knots, rest[:before]...), rest[before:]
		if rest[0].t > e.t {
			if e.holders > 0 {
				c.knots = append(c.knots, knot{t: e.t, step: e.step, holders: e.holders, regime: c.knots[len(c.knots)-1].regime})
			}
			continue
		}
		rest[0].step += e.step
		if rest[0].holders += e.holders; rest[0].holders == 0 {
			rest = rest[1:]
		}
	}
	c.knots, c.edges = append(c.knots, rest...), c.edges[:0]
	c.retrace(from)
}

func (c *curve) retrace(from int) {
	c.knots[0].moved = c.knots[0].step
	for i := from; i+1 < len(c.knots); i++ {
		k, next := &c.knots[i], &c.knots[i+1]
		r := k.regime
		next.soFar, next.moved = k.soFar, k.moved+next.step
		next.level = k.level + (k.moved+r.made-r.used)*(next.t-k.t)
		if next.level < r.calmLow || next.level > r.calmHigh || k.level < r.calmLow || k.level > r.calmHigh {
			next.level = r.advance(k.level, k.moved, next.t-k.t, &next.soFar)
		}
		if next.regime != r && next.regime.measured {
			next.level = next.regime.reading
		}
	}
}

func (c *curve) final() *knot { return &c.knots[len(c.knots)-1] }

// limitReached is when, after knot i, the level comes to rest at the heel or at capacity.
func (c *curve) limitReached(i int) float64 {
	k, next := &c.knots[i], &c.knots[i+1]
	r := k.regime
	net := k.moved + r.made - r.used
	limit := max(r.capacity, k.level)
	if net < 0 {
		limit = min(r.heel, k.level)
	} else if net == 0 {
		return k.t
	}
	return min(next.t, k.t+(limit-k.level)/net)
}
