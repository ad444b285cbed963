package trunk

import (
	"math"

	"github.com/linefill/linefill/state/network"
)

// move is a steady flow between a line and a tank; a positive rate fills the tank.
type move struct{ start, end, rate float64 }

func appendMove(moves []move, start, end, rate float64) []move {
	if n := len(moves) - 1; n >= 0 && moves[n].end == start && math.Abs(moves[n].rate-rate) < instant {
		moves[n].end = end
		return moves
	}
	return append(moves, move{start, end, rate})
}

// stock is how a tank fares under a plan.
type stock struct {
	price
	// worst is its greatest loss, band its furthest step out of the band, and last its miss at the end.
	worst, band, last need
	// faultFrom is when its first fault begins, if it has one.
	faultFrom        float64
	short, curtailed float64
	// A delivery that runs over into the last physical tank that is ready costs a whole rest of sales, however
	// little it is. To show the search the way out, overrun is the worst of them, and overruns a volume that steers.
	overrun  need
	overruns float64
	// pooled says that its physical tanks add to its price.
	pooled bool
}

func (s *stock) steer(weight float64) float64 {
	if s.overruns == 0 {
		return s.price.steer(weight)
	}
	return s.price.steer(weight) + least(weight, s.loss/s.unserved)*s.overruns
}

// need is a volume that a tank lacks at a moment or, if negative, has too much of.
type need struct{ at, volume float64 }

func (n *need) note(at, volume float64) {
	if math.Abs(volume) > math.Abs(n.volume) {
		*n = need{at, volume}
	}
}

// feed is a sorted list of moves that is being read, later by delay.
type feed struct {
	moves []move
	// delay is the settling time, in a feed that says when receipts become usable.
	delay float64
}

// gauge follows a tank's level through the horizon.
type gauge struct {
	stock
	tank                     *tank
	level, resting, received float64
	areas                    float64
	// losing is the loss since the tank was last within its limits.
	losing float64
	// soon is until when a shortage is dearer, and shortSoon what is short by then.
	soon, shortSoon float64
}

// flows are the rates in a tank at one moment.
type flows struct{ in, out, resting float64 }

// project prices a tank under the moves of some feeds, which it consumes.
func (m *Model) project(t *tank, feeds []feed) stock {
	g := gauge{tank: t, level: t.Stock, resting: t.resting, soon: m.params.Soon.Within.Hours()}
	now := 0.0
	for i := range t.forecast {
		f := &t.forecast[i]
		for now < f.end {
			rates, until := read(feeds, now, f.end, t.Settling > 0)
			rates.in, rates.out, rates.resting = rates.in+f.in, rates.out+f.out, rates.resting+f.resting
			g.pass(f, rates, now, until)
			now = until
		}
		if missing := min(f.due, f.owed-g.received); f.due > 0 && missing > 0 {
			g.short += missing
			g.worst.note(now, missing)
		}
	}
	if t.Target != nil {
		g.last = need{now, *t.Target - g.level}
		g.cost += m.weights[network.Target] * math.Abs(g.last.volume)
	}
	if t.end != nil {
		g.extra += t.end(g.level)
	}
	if missing := orElse(t.FinalMin, 0) - g.level; missing > 0 {
		g.short += missing
		g.worst.note(now, missing)
	}
	g.cost += m.weights[network.Band] * g.areas
	g.extra += m.params.Soon.Share * t.shortPrice * g.shortSoon
	g.unserved = g.short + g.curtailed
	g.loss = g.short*t.shortPrice + g.curtailed*m.weights[network.Curtailment]
	return g.stock
}

// read sums the feeds at a moment, and finds how long that holds.
func read(feeds []feed, now, until float64, settles bool) (flows, float64) {
	var rates flows
	for i := range feeds {
		f := &feeds[i]
		for len(f.moves) > 0 && f.moves[0].end+f.delay <= now {
			f.moves = f.moves[1:]
		}
		if len(f.moves) == 0 {
			continue
		}
		next := &f.moves[0]
		if start := next.start + f.delay; start > now {
			until = least(until, start)
			continue
		}
		until = least(until, next.end+f.delay)
		switch {
		case f.delay > 0:
			rates.resting -= max(0, next.rate)
		case next.rate < 0:
			rates.out -= next.rate
		default:
			rates.in += next.rate
		}
	}
	if settles {
		rates.resting += rates.in
	}
	return rates, until
}

// least and most are min and max without the care for NaN, which costs a third of a price.
func least(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

func most(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// pass moves the level through a stretch of steady rates.
func (g *gauge) pass(f *forecast, rates flows, now, until float64) {
	t, hours := g.tank, until-now
	g.received += rates.in * hours
	if g.fault <= trace {
		g.faultFrom = now
	}
	if rates.in > 0 && rates.out > 0 {
		g.cost += t.surgePrice * hours
		if t.Surge != nil && !*t.Surge {
			g.fault += least(rates.in, rates.out) * hours
		}
	}
	slope := rates.in - rates.out + f.other + f.production - f.demand
	next, resting := g.level+slope*hours, g.resting+rates.resting*hours
	if next >= t.Heel+resting && next <= f.capacity {
		g.losing = 0
		g.rise(f, next, now, hours)
		g.resting = resting
		return
	}
	// At the floor demand is given up before a draw is at fault, and at the top production.
	free, after := hours, slope
	if slope < rates.resting && next < t.Heel+resting {
		free, after = most(0, g.level-t.Heel-g.resting)/(rates.resting-slope), rates.resting
		g.short += g.lose(rates.resting-slope, f.demand, hours-free)
		g.shortSoon += least(rates.resting-slope, f.demand) * most(0, least(until, g.soon)-now-free)
		g.worst.note(until, g.losing)
	} else if slope > 0 && next > f.capacity {
		free, after = most(0, f.capacity-g.level)/slope, 0
		g.curtailed += g.lose(slope, f.production, hours-free)
		g.worst.note(until, -g.losing)
	}
	g.rise(f, g.level+slope*free, now, free)
	g.rise(f, g.level+after*(hours-free), now+free, hours-free)
	g.resting = resting
}

// lose books a rate that the tank cannot take or give, and returns the volume that is no fault.
func (g *gauge) lose(rate, allowed, hours float64) float64 {
	g.losing += rate * hours
	g.fault += most(0, rate-allowed) * hours
	return least(rate, allowed) * hours
}

// rise moves the level in a straight line, and counts what lies outside the band.
func (g *gauge) rise(f *forecast, next, now, hours float64) {
	if g.level < f.low || next < f.low {
		g.areas += areaAbove(f.low-g.level, f.low-next, hours)
		g.extra += g.tank.reserve.Cost(g.level, next, hours)
		g.band.note(now+hours, most(0, f.low-next))
	}
	if g.level > f.high || next > f.high {
		g.areas += areaAbove(g.level-f.high, next-f.high, hours)
		g.band.note(now+hours, least(0, f.high-next))
	}
	g.level = next
}

// areaAbove is the area above zero under a line from a to b, of which at least one is positive.
func areaAbove(a, b, hours float64) float64 {
	low, high := least(a, b), most(a, b)
	if low >= 0 {
		return (a + b) / 2 * hours
	}
	return high * high / (high - low) / 2 * hours
}
