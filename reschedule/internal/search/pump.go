package search

import (
	"math"

	"github.com/linefill/linefill/state/network"
)

// outcome is what a lot does given the contents of its pipes.
type outcome struct {
	lines   []line
	entries []entry
	cost    float64
}

// lineBefore is a pipe as a lot that starts at t finds it.
func (p *plan) lineBefore(pipe int32, t second) *line {
	stays := p.lanes[pipe]
	at := stays.firstEndingAfter(t)
	if at == 0 {
		return &p.pipes[pipe].initial
	}
	previous := stays[at-1].lot
	for i := range previous.service.legs {
		if previous.service.legs[i].pipe == pipe {
			return &previous.now.lines[i]
		}
	}
	panic("search: a lot is on a pipe outside its line-up")
}

// pump pushes a lot through its pipes and records the outcome in l.now.
func (p *plan) pump(l *lot) {
	s, out := l.service, l.now
	out.entries, out.cost = out.entries[:0], 0
	for len(out.lines) < len(s.legs) {
		out.lines = append(out.lines, line{})
	}
	for i, leg := range s.legs {
		before, after := p.lineBefore(leg.pipe, l.start), &out.lines[i]
		after.resume(before, leg.forward)
		after.pumped, after.idleSince = true, before.idleSince
		if p.sized {
			p.carryBatch(l, i, before, after)
		}
		if s.closing {
			p.stand(out, leg.pipe, after, l.start)
			return
		}
		if before.forward != leg.forward {
			out.cost += p.prices.reversal
		}
		if before.pumped && l.start >= before.idleSince+slack {
			out.cost += p.prices.stop
		}
	}
	if s.lineUp != nil {
		for _, run := range l.segments {
			p.pumpRun(s, out, run)
		}
	}
}

func (p *plan) pumpRun(s *service, out *outcome, run segment) {
	p.arriving = append(p.arriving[:0], parcel{s.grade, run.volume})
	arriving, leaving := p.arriving, p.leaving
	pace := float64(run.until-run.since) / run.volume
	for i := range s.legs {
		leg, n := &s.legs[i], &out.lines[i]
		if p.cools {
			p.stand(out, leg.pipe, n, run.since)
		}
		n.idleSince, leaving = run.until, leaving[:0]
		t := float64(run.since)
		for _, in := range arriving {
			p.enter(out, leg.pipe, n, in, t)
			leaving = n.expel(in.volume, leaving)
			t += in.volume * pace / leg.share
		}
		if i == len(s.legs)-1 {
			p.deliver(out, leg, leaving, run, 1)
		} else if leg.gain != 1 {
			p.deliver(out, leg, leaving, run, 1-leg.gain)
			for j := range leaving {
				leaving[j].volume *= leg.gain
			}
		}
		arriving, leaving = leaving, arriving
	}
	p.arriving, p.leaving = arriving, leaving
}

// enter admits a parcel to a pipe at time t, pricing the interface and noting what is barred.
func (p *plan) enter(out *outcome, index int32, n *line, in parcel, t float64) {
	pipe, product := &p.pipes[index], p.productOf[in.grade]
	barred := !pipe.allowed[product]
	if nominated := p.nominationOf(in.grade); nominated != nil && !nominated.mayEnter(index) {
		barred = true
	}
	if barred {
		p.breach(out, index, t, in.volume)
	}
	held := n.contents()
	if ahead := p.productOf[held[len(held)-1].grade]; ahead != product {
		c := p.contact(ahead, product)
		out.cost += c.price
		if c.transmix >= 0 {
			out.cost += p.prices.transmix * c.transmix
		} else {
			out.cost += p.prices.transmix * pipe.Transmix
		}
		for i, depth := len(held)-1, 0.0; i >= 0; i-- {
			if p.contact(p.productOf[held[i].grade], product).clash {
				p.breach(out, index, t, 0)
				break
			}
			if depth += held[i].volume; depth >= pipe.PlugVolume-trace {
				break
			}
		}
	}
	n.admit(in.grade, in.volume)
}

// breach notes a broken rule in a pipe. Its size shows the search the way out.
func (p *plan) breach(out *outcome, pipe int32, t, volume float64) {
	out.entries = append(out.entries, entry{p.pipes[pipe].ledger, breached, t, t, p.scale.lot/8 + volume})
}

// deliver posts share of the parcels that leave a leg to the tanks at its end.
func (p *plan) deliver(out *outcome, leg *leg, parcels []parcel, run segment, share float64) {
	rate, t := run.rate()*leg.share, float64(run.since)
	for i, arrived := range parcels {
		until := float64(run.until)
		if i < len(parcels)-1 {
			until = min(until, t+arrived.volume/rate)
		}
		tank, nominated := p.tank(leg.exit, p.productOf[arrived.grade]), p.nominationOf(arrived.grade)
		if tank == none || nominated != nil && share != 1 {
			p.breach(out, leg.pipe, t, arrived.volume)
		} else {
			out.entries = append(out.entries, entry{tank, byPipe, t, until, rate * share})
			if nominated != nil {
				out.entries = append(out.entries, entry{nominated.ledger, leg.exit, t, until, rate})
			}
		}
		t = until
	}
}

// stand notes the time up to t that a pipe has stood beyond its contents' limit.
func (p *plan) stand(out *outcome, pipe int32, n *line, t second) {
	limit := math.Inf(1)
	for _, held := range n.contents() {
		if own := p.scenario.Products[p.productOf[held.grade]].MaxStanding; own > 0 && held.volume > tolerance {
			limit = min(limit, own.Hours()*hour)
		}
	}
	if cold := max(0, float64(n.idleSince)+limit); cold+float64(slack) < float64(t) {
		out.entries = append(out.entries, entry{p.pipes[pipe].ledger, cooled, cold, float64(t), 1})
	}
}

// carryBatch continues the pipe's open batch with the lot, or prices its size and closes it.
func (p *plan) carryBatch(l *lot, leg int, before, after *line) {
	after.batchOf, after.batch = none, 0
	if leg == 0 && !l.service.closing {
		after.batchOf, after.batch = p.productOf[l.service.grade], l.volume
	}
	if before.batchOf == none {
		return
	}
	if before.batchOf == after.batchOf && before.forward == after.forward {
		after.batch += before.batch
		return
	}
	product := &p.scenario.Products[before.batchOf]
	l.now.cost += p.prices.smallBatch * max(0, product.MinBatch-before.batch)
	l.now.cost += p.prices.oddBatch * math.Abs(standardSize(product, before.batch)-before.batch)
}

// standardSize is the product's batch size nearest to volume, or volume if it has none.
func standardSize(product *network.Product, volume float64) float64 {
	nearest := volume
	for i, size := range product.BatchSizes {
		if i == 0 || math.Abs(size-volume) < math.Abs(nearest-volume) {
			nearest = size
		}
	}
	return nearest
}
