package plan

import (
	"math"

	"github.com/linefill/linefill/reschedule/internal/model"
)

// price returns the move's change in the search's cost, or any figure above
// limit as soon as it is sure to exceed it.
func (p *Plan) price(limit float64) float64 {
	delta := p.bookLots()
	p.repump()
	if p.invalid {
		return math.Inf(1)
	}
	// No bill is negative, so the accounts yet to be priced can save at most what they cost now.
	delta += p.lotDelta
	for _, index := range p.touched {
		delta -= p.charge(index)
	}
	for _, index := range p.touched {
		if delta > limit {
			return delta
		}
		g := &p.Accounts[index]
		switch {
		case int(index) < len(p.Tanks):
			b, level := g.Curve.trial()
			g.trial = p.tankBill(index, b, level)
			delta += p.smoothing(index, level)
		case index >= p.FirstPool:
			continue
		default:
			g.trial = p.Pricers[int(index)-len(p.Tanks)].Price(g.proposed, &p.workspace, nil)
		}
		delta += p.penalised(&g.trial, g.Weight, index)
	}
	return p.pricePools(delta, limit)
}

// Settle keeps the move if it costs no more than limit, and otherwise undoes it.
func (p *Plan) Settle(limit float64) bool {
	if p.invalid || p.idle() || p.price(limit) > limit || p.invalid {
		p.undo()
		return false
	}
	p.commit()
	return true
}

// idle reports whether the move has changed nothing, or has put one lot back as it was.
func (p *Plan) idle() bool {
	if len(p.undoLog) != 2 || p.undoLog[0].put || !p.undoLog[1].put {
		return len(p.undoLog) == 0
	}
	old, now := p.undoLog[0].lot, p.undoLog[1].lot
	return old.Service == now.Service && old.Start == now.Start && old.End == now.End && old.Volume == now.Volume && len(old.segments) == len(now.segments)
}

// Force keeps the move at any price.
func (p *Plan) Force() bool { return p.Settle(math.MaxFloat64) }

// charge is what the search pays for an account as it stands.
func (p *Plan) charge(index int32) float64 {
	g := &p.Accounts[index]
	cost := p.penalised(&g.Bill, g.Weight, index)
	if int(index) < len(p.Tanks) {
		cost += p.smoothing(index, g.Curve.Final().Level)
	}
	return cost
}

// Penalised is about what the search pays for a bill, whichever account it is of.
func (p *Plan) Penalised(b *model.Bill, weight float64) float64 {
	return p.penalised(b, weight, model.None)
}

// penalised is what the search pays for an account's bill. Shortage is never dearer than it really is.
func (p *Plan) penalised(b *model.Bill, weight float64, index int32) float64 {
	cost := b.Cost + p.BandShare*p.Prices.Band*b.Band
	if b.Short+b.Lost+b.Fault == 0 {
		return cost
	}
	shortage := p.UnservedPrice()
	if index != model.None {
		shortage = p.ShortagePrices[index]
	}
	return cost + min(weight, shortage)*b.Short + min(weight, p.Prices.Curtailment)*b.Lost + p.Params.Penalties.Fault*weight*b.Fault
}

func (p *Plan) tankBill(index int32, b model.Bill, level float64) model.Bill {
	t := &p.Tanks[index]
	if t.Farm != model.None {
		return model.Bill{}
	}
	b.Cost, b.Short = b.Cost+p.TargetCost(t, level), b.Short+t.BelowFinalMin(level)
	// On a step grid volumes cannot be trimmed to a rounded forecast, which is what the tolerance is for.
	if p.Step > 1 && b.Short < model.Tolerance-model.Trace {
		b.Short = 0
	}
	if p.Step > 1 && b.Lost < model.Tolerance-model.Trace {
		b.Lost = 0
	}
	return b
}

// bookLots enters the lots put and lifted, queues those that they affect, and returns the change in LotPenalty.
func (p *Plan) bookLots() float64 {
	var lots float64
	for _, s := range p.undoLog {
		l := s.lot
		switch {
		case s.put && l.Placed:
			p.priceOwn(l)
			p.post(l.own, 1)
			p.lotDelta += l.cost + l.change
			p.enqueue(l)
			lots++
		case !s.put && l.booked:
			p.post(l.own, -1)
			p.post(l.Now.Entries, -1)
			p.lotDelta -= l.cost + l.change + l.Now.cost
			for _, leg := range l.Service.Legs {
				p.enqueueAfter(leg.Pipe, l.Start)
			}
			lots--
		}
	}
	return lots * p.LotPenalty
}

// repump pumps the queued lots in time order. A pipe forgets: once a lot leaves
// it as it did before, the lots after it are not affected.
func (p *Plan) repump() {
	for len(p.queue) > 0 && !p.invalid {
		l := p.queue[len(p.queue)-1]
		p.queue, l.queued = p.queue[:len(p.queue)-1], false
		l.Now, l.before = l.before, l.Now
		p.repumped = append(p.repumped, l)
		p.pump(l)
		p.lotDelta += l.Now.cost
		if l.booked {
			p.lotDelta -= l.before.cost
			p.repost(l.before.Entries, l.Now.Entries)
		} else {
			p.post(l.Now.Entries, 1)
		}
		for i, leg := range l.Service.Legs {
			if !l.booked || !l.Now.Lines[i].HoldsSame(&l.before.Lines[i]) {
				p.enqueueAfter(leg.Pipe, l.End)
			}
		}
	}
}

func (p *Plan) enqueueAfter(pipe int32, t model.Second) {
	if at := p.Lanes[pipe].FirstEndingAfter(t); at < len(p.Lanes[pipe]) {
		p.enqueue(p.Lanes[pipe][at].Lot)
	}
}

// enqueue keeps the queue sorted with the earliest lot last.
func (p *Plan) enqueue(l *Lot) {
	if l.queued {
		return
	}
	l.queued, p.queue = true, append(p.queue, l)
	for i := len(p.queue) - 1; i > 0 && p.queue[i-1].Start < l.Start; i-- {
		p.queue[i-1], p.queue[i] = l, p.queue[i-1]
	}
}

// Objective is the cost that the search steers by.
func (p *Plan) Objective() float64 {
	var cost float64
	for _, l := range p.lots {
		if l.Placed {
			cost += l.cost + l.change + l.Now.cost
		}
	}
	for i := range p.Accounts {
		cost += p.charge(int32(i)) - p.smoothingOffset(int32(i))
	}
	return cost
}
