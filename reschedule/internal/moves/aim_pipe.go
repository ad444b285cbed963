package moves

import (
	"github.com/linefill/linefill/reschedule/internal/model"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/random"
)

// aimAtPipe changes the lot that breaks a rule, or one before it; or flushes a pipe that stands cold.
func (p *Mover) aimAtPipe(pipe int32, e model.Entry) {
	stays := p.Lanes[pipe]
	at := stays.FirstEndingAfter(model.Second(e.Since))
	if e.Tag == model.Cooled {
		p.flush(pipe, at, e)
		return
	}
	switch {
	case e.Tag == model.OutOfSequence:
		p.conform(pipe)
		return
	case at == len(stays) || !p.Movable(stays[at].Lot):
	case e.Tag == model.InMargin:
		p.pauseStrip(stays[at].Lot, pipe, e)
		return
	case e.Tag == model.TooSoon && !p.seldom():
		p.awaitReversal(stays, at, e)
		return
	case e.Tag == model.TooFast:
		p.slowDown(stays[at].Lot, e)
		return
	}
	at -= p.Rand.IntN(2) * p.Rand.IntN(p.Params.Tries.LotsBack)
	if at < 0 || at >= len(stays) || !p.Movable(stays[at].Lot) {
		return
	}
	switch l := stays[at].Lot; p.Rand.IntN(4) {
	case 0:
		p.plugged(l)
	case 1:
		changeService(p, l)
	case 2:
		align(p, l)
	default:
		drop(p, l)
	}
}

// flush fills a pipe before it stands, or moves just enough of it before it is cold.
func (p *Mover) flush(pipe int32, next int, e model.Entry) {
	services := p.Pipes[pipe].Services
	if len(services) == 0 {
		return
	}
	s := random.Pick(&p.Rand, services)
	if p.sometimes() {
		p.PutEnding(p.newOrder(s, 0, p.Pipes[pipe].Displacement()/shareIn(s, pipe)), model.Second(e.Since)+p.shortInterval(p.Params.Steps.Flush), p.anyPlacement())
		return
	}
	o := p.newOrder(s, p.FrozenUntil, s.LineUp.Linefill)
	if next > 0 {
		o.Start = p.Lanes[pipe][next-1].Until
	}
	if closed := s.LineUp.Closures.From(max(0, o.Start-1)); len(closed) > 0 && p.coin() {
		p.PutEnding(o, closed[0].Since, random.Pick(&p.Rand, []plan.Placement{plan.Advancing, plan.Overwriting}))
		return
	}
	p.Put(o, plan.Delaying)
}

// awaitReversal makes room for the pause before a lot: it starts later, or the one before it ends sooner.
func (p *Mover) awaitReversal(stays plan.Lane, at int, e model.Entry) {
	wait := p.OnOrAfter(model.Second(e.Until)) - model.Second(e.Since)
	if at > 0 && p.coin() {
		p.shiftBy(stays[at-1].Lot, -wait)
	} else {
		p.shiftBy(stays[at].Lot, wait)
	}
}

// slowDown takes a lot, or its part from a breach on, down to the rate that the linefill allows.
func (p *Mover) slowDown(l *plan.Lot, e model.Entry) {
	at := l.Start
	if p.coin() {
		at = p.OnOrBefore(model.Second(e.Since))
	}
	p.Lift(l)
	first, then := l.Head(at).Released(), l.Tail(at).Released()
	then.Rate *= 1 - (e.Rate-p.BreachBase())/l.Volume
	p.putInTurn(first, then)
}
