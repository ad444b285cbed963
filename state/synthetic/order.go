package synthetic

import (
	"math"
	"slices"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// InOrder is the plainest way to turn a portfolio into a schedule, and so a
// baseline for a planner. It sends the nominations with the given ids in that
// order, each at its top rate as soon as its windows, pipes and sites
// allow, with a plug where one is needed and filler to push others out of its
// way and home. One that cannot go is tried again after all the others. It
// takes no notice of tank levels, nor of nominations already under way.
func InOrder(sc *network.Scenario, ids []string) *schedule.Schedule {
	d := newDispatcher(sc)
	var waiting []*network.Nomination
	for _, id := range ids {
		if i := slices.IndexFunc(sc.Nominations, func(n network.Nomination) bool { return n.ID == id }); i >= 0 {
			waiting = append(waiting, &sc.Nominations[i])
		}
	}
	for range 2 {
		waiting = slices.DeleteFunc(waiting, d.nominate)
		d.pushAllHome()
	}
	return d.schedule()
}

// nominate sends a nomination through the first line-up that will take it.
func (d *dispatcher) nominate(n *network.Nomination) bool {
	route := slices.IndexFunc(d.sc.Routes, func(r network.Route) bool { return r.ID == n.Route })
	for i := range d.lineUps {
		l := &d.lineUps[i]
		if l.From != n.From || l.To != n.To || route >= 0 && !d.follows(l, &d.sc.Routes[route]) {
			continue
		}
		if d.order(lot{l, n.Product, n.Volume, d.release(n, l), n.ID}) {
			return true
		}
	}
	return false
}

// release is the first moment of a nomination's send window from which, at
// the top rate, it cannot arrive early; or else the window's last.
func (d *dispatcher) release(n *network.Nomination, l *network.LineUp) int {
	transit := 0.0
	if rates, possible := d.sc.Rates(l, n.Product); possible {
		for _, leg := range l.Legs {
			transit += d.sc.Pipes[leg.Pipe].Volume / rates.Max * hour
		}
	}
	send := d.interval(n.Send)
	return max(0, send.start, min(d.interval(n.Receive).start-int(transit), send.end))
}

func (d *dispatcher) follows(l *network.LineUp, route *network.Route) bool {
	return !slices.ContainsFunc(l.Legs, func(leg network.Leg) bool {
		return !slices.Contains(route.Pipes, d.sc.Pipes[leg.Pipe].ID)
	})
}

// order sends a lot with whatever must go before it, or else nothing.
func (d *dispatcher) order(l lot) bool {
	const depth = 2
	return d.clearAndSend(l, depth)
}

// clearAndSend clears the way with filler, whose own way may be cleared in turn, depth times over.
func (d *dispatcher) clearAndSend(l lot, depth int) bool {
	return d.attempt(func() bool {
		for range 2*len(l.lineUp.Legs) + 2 {
			t := d.try(l)
			if t.stray == nil {
				return d.send(l) || t.clash && d.sendBehindPlug(l)
			}
			if depth == 0 || !d.pushOut(*t.stray, t.strayIn, l, depth-1) {
				return false
			}
		}
		return false
	})
}

func (d *dispatcher) sendBehindPlug(l lot) bool {
	plug := lot{lineUp: l.lineUp, volume: 1, release: l.release}
	for _, leg := range l.lineUp.Legs {
		plug.volume = max(plug.volume, d.sc.Pipes[leg.Pipe].PlugVolume)
	}
	for _, plug.product = range d.fillers(l.lineUp, l.lineUp) {
		if d.attempt(func() bool { return d.send(d.wholeSteps(plug)) && d.send(l) }) {
			return true
		}
	}
	return false
}

// pushOut pumps filler until a parcel has left a pipe, ahead of the lot next.
func (d *dispatcher) pushOut(p parcel, pipe int, next lot, depth int) bool {
	for _, l := range d.waysOut(p, pipe) {
		filler := lot{lineUp: l, volume: d.distance(p, l, pipe)}
		for _, filler.product = range d.fillers(l, next.lineUp) {
			if filler.volume > 0 && d.clearAndSend(d.wholeSteps(filler), depth) {
				return true
			}
		}
	}
	return false
}

// waysOut lists the line-ups by which a parcel may be pushed out of a pipe.
func (d *dispatcher) waysOut(p parcel, pipe int) []*network.LineUp {
	if p.nomination != "" {
		return []*network.LineUp{p.home}
	}
	var ways []*network.LineUp
	for i := range d.lineUps {
		l := &d.lineUps[i]
		if d.hasTank(l.To, p.product) && slices.ContainsFunc(l.Legs, func(leg network.Leg) bool { return leg.Pipe == pipe }) {
			ways = append(ways, l)
		}
	}
	return ways
}

// distance is the volume to pump through a line-up until the last of a
// parcel's kind, the same product and nomination, has left one of its pipes.
func (d *dispatcher) distance(p parcel, l *network.LineUp, pipe int) float64 {
	volume, found := 0.0, false
	for _, leg := range l.Legs {
		for _, other := range facing(d.fills[leg.Pipe], leg) {
			if found = found || other.product == p.product && other.nomination == p.nomination; found {
				volume += other.volume
			}
		}
		if leg.Pipe == pipe {
			break
		}
	}
	return math.Ceil(volume)
}

// fillers lists the products that a line-up's origin can send: first those
// that can be delivered by it and by the next, and of equals the one at its inlet.
func (d *dispatcher) fillers(l, next *network.LineUp) []string {
	const tried = 3
	inlet := facing(d.fills[l.Legs[0].Pipe], l.Legs[0])[0].product
	merit := func(product string) int {
		score := 0
		for _, good := range []bool{d.hasTank(l.To, product), d.hasTank(next.To, product), product == inlet} {
			if score *= 2; good {
				score++
			}
		}
		return score
	}
	var products []string
	for _, product := range d.sc.Products {
		if d.hasTank(l.From, product.ID) && !d.clashes[[2]string{product.ID, inlet}] {
			products = append(products, product.ID)
		}
	}
	slices.SortStableFunc(products, func(a, b string) int { return merit(b) - merit(a) })
	return products[:min(tried, len(products))]
}

// wholeSteps rounds a lot up so that it fills whole steps at the top rate.
func (d *dispatcher) wholeSteps(l lot) lot {
	if rates, possible := d.sc.Rates(l.lineUp, l.product); possible {
		perStep := rates.Max * float64(d.clock.grid) / hour
		l.volume = max(l.volume, math.Floor(math.Ceil(l.volume/perStep)*perStep*100)/100)
	}
	return l
}

// pushAllHome delivers the nominated parcels that are still in the pipes, as far as it can.
func (d *dispatcher) pushAllHome() {
	for pipe := range d.fills {
		for _, p := range d.fills[pipe] {
			if p.nomination != "" {
				d.pushOut(p, p.home.Legs[len(p.home.Legs)-1].Pipe, lot{lineUp: p.home}, 2)
			}
		}
	}
}
