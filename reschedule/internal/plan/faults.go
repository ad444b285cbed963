package plan

import (
	"math"

	"github.com/linefill/linefill/reschedule/internal/model"
)

// RemoveFaults stops, one by one, the lot behind the earliest fault before until.
// With postpone, what it had left to pump is tried again a little later.
// Stopping only ever takes volume away, and the empty plan has no fault, so it ends.
func (p *Plan) RemoveFaults(until model.Second, postpone bool) {
	floor := p.FrozenUntil
	for retries := p.Params.Placing.Retries * len(p.Pipes); p.faulty > 0; retries-- {
		b := p.firstBreach()
		l := p.culprit(b)
		if l == nil || b.At >= float64(until) {
			return
		}
		at := min(model.Second(math.Floor(b.At)), l.End-1)
		if l.Service.LineUp != nil {
			at = p.OnOrBefore(at)
		}
		head, tail := l.Head(at), l.Tail(at)
		if excess := p.excess(l.Service); excess > model.Tolerance/2 && l.Volume-excess < head.Volume+float64(model.Slack+1)*l.Rate {
			// Cut to the second, a ship would lack a drop and never be done.
			head.Volume = l.Volume - excess
		}
		p.remove(l)
		p.FrozenUntil = 0
		if at-l.Start > model.Slack {
			p.Put(head, ifFree)
		}
		p.FrozenUntil, p.invalid = floor, false
		p.Force()
		if postpone && retries > 0 && p.passes(b) {
			tail.Start += model.Second(p.Scale.Span * p.Params.Placing.RetryDelay)
			p.Postpone(tail.Released())
			p.Force()
		}
	}
}

// passes reports whether a breach may be over by a later time.
func (p *Plan) passes(b model.Breach) bool {
	if int(b.Account) < len(p.Tanks) {
		return true
	}
	_, inPipe := p.Pricers[int(b.Account)-len(p.Tanks)].(*model.PipeRules)
	return inPipe && b.Tag == model.TooSoon
}

// Postpone puts an order as early as it can go, however far that delays the lots behind it.
func (p *Plan) Postpone(o Order) {
	p.AllowLongRipple()
	p.Put(o, Delaying)
}

func (p *Plan) firstBreach() model.Breach {
	first := model.Breach{At: math.Inf(1), Account: model.None}
	for i := range p.Accounts {
		g := &p.Accounts[i]
		switch {
		case g.Bill.Fault <= model.Trace:
		case i >= len(p.Tanks):
			first.Note(p.FirstBreachIn(int32(i)))
		default:
			at := 0
			for g.Curve.Knots[at+1].SoFar.Fault <= model.Trace {
				at++
			}
			first.Note(model.Breach{At: g.Curve.LimitReached(at), Account: int32(i), Sign: math.Copysign(1, g.Curve.Knots[at].moved), Tag: model.None})
		}
	}
	return first
}

// culprit is the lot that causes a breach: the nearest in time of those that
// post to it, and of several the one that is freest to change.
func (p *Plan) culprit(b model.Breach) *Lot {
	var found *Lot
	least := math.Inf(1)
	for _, l := range p.lots {
		if !l.Placed || l.Service.Closing || found != nil && max(float64(l.Start)-b.At, b.At-float64(l.End)) > least {
			continue
		}
		for _, entries := range [2][]model.Entry{l.own, l.Now.Entries} {
			for _, e := range entries {
				if e.Account != b.Account || e.Rate*b.Sign < 0 || b.Tag != model.None && e.Tag != b.Tag {
					continue
				}
				distance := max(0, e.Since-b.At-timeRounding, b.At+timeRounding-e.Until)
				if !p.Movable(l) {
					distance += model.Rounding // Of two that are as near, the one that may move gives way.
				}
				if distance < least || distance == least && l.Start > found.Start {
					found, least = l, distance
				}
			}
		}
	}
	return found
}

// Finalise makes the plan executable as it stands and returns it.
func (p *Plan) Finalise() *Solution {
	p.RemoveFaults(p.Horizon+1, false)
	p.Forget()
	p.Remember()
	return p.BestSolution()
}

// FirstBreachIn is the earliest fault of an account that is no tank. Its time is infinite if there is none.
func (p *Plan) FirstBreachIn(index int32) model.Breach {
	first := model.Breach{At: math.Inf(1), Account: model.None}
	p.Pricers[int(index)-len(p.Tanks)].Price(p.Accounts[index].Entries, &p.workspace, &first)
	return first
}

// excess is what a ship's lots move beyond its cargo, and 0 for any other service.
func (p *Plan) excess(s *model.Service) float64 {
	if s.Ship == "" {
		return 0
	}
	excess := -s.Cargo
	for _, stay := range p.Lanes[s.Lane] {
		excess += stay.Lot.Volume
	}
	return excess
}
