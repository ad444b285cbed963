package plan

import (
	"cmp"
	"slices"

	"github.com/linefill/linefill/reschedule/internal/model"
)

// Placement is how a lot gets room on its lanes.
type Placement uint8

// The placements.
const (
	// ifFree abandons the move unless there is room.
	ifFree Placement = iota
	// Delaying waits for lots under way, and delays later ones.
	Delaying
	// Squeezing is delaying, but a delayed lot speeds up to keep its end.
	Squeezing
	// Advancing is the mirror of delaying: it moves earlier lots ahead.
	Advancing
	// Overwriting cuts away whatever is in the way.
	Overwriting
	// Waiting takes the first gap that is long enough.
	Waiting
)

// AllowLongRipple lets the move under way ripple much further: it is no guess, and is made only once.
func (p *Plan) AllowLongRipple() {
	p.puts, p.displacements = -p.Params.Placing.LongRipple, -p.Params.Placing.LongRipple
}

// RenewRipple lets the move under way ripple as far again as a new one.
func (p *Plan) RenewRipple() { p.puts, p.displacements = min(p.puts, 0), min(p.displacements, 0) }

// Put lays out an order and places it. It returns nil if it is too small to be worth pumping, or
// if nothing of it fits in the horizon.
func (p *Plan) Put(o Order, how Placement) *Lot {
	if p.invalid || o.Volume < 1.0/model.Grain {
		return nil
	}
	if o.Volume < p.Scale.Least && how != ifFree && o.Service.LineUp != nil && o.Service.Cargo == 0 {
		return nil
	}
	l := p.newLot(o)
	l.Start = max(l.Start, p.FrozenUntil)
	found := p.findRoom(l, how)
	if !found {
		p.unused = append(p.unused, l)
		return nil
	}
	base := len(p.displaced)
	for _, n := range l.Lanes {
		for !p.invalid {
			inTheWay := p.Lanes[n].During(l.Start, l.End)
			if len(inTheWay) == 0 {
				break
			}
			p.displace(inTheWay[0].Lot, l, how)
		}
	}
	if p.invalid {
		p.unused, p.displaced = append(p.unused, l), p.displaced[:base]
		return nil
	}
	p.place(l)
	p.rehouse(base, how)
	return l
}

// findRoom settles the lot's times and lanes, giving way to the lots that it may not displace.
func (p *Plan) findRoom(l *Lot, how Placement) bool {
	for volume := l.Volume; ; l.Volume = volume {
		p.puts++
		if p.puts > p.Params.Placing.Ripple {
			p.invalid = true
			return false
		}
		fits := p.layOut(l)
		if !fits {
			return false
		}
		p.chooseLanes(l)
		other := p.obstacle(l, how)
		switch {
		case other == nil:
			return true
		case how == ifFree || how == Overwriting:
			p.invalid = true
			return false
		case how == Advancing:
			l.Start = p.StartFor(&l.Order, other.Start)
			if l.Start < p.FrozenUntil {
				p.invalid = true
				return false
			}
		default:
			l.Start = other.End
		}
	}
}

func (p *Plan) chooseLanes(l *Lot) {
	s := l.Service
	l.Lanes = append(l.Lanes[:0], s.Lane)
	for i := 1; i < len(s.Legs); i++ {
		l.Lanes = append(l.Lanes, s.Legs[i].Pipe)
	}
	for _, slots := range s.Slots {
		// The slot that overlaps least, and of the free ones the tightest fit.
		best, least := slots.First, model.Second(1<<31-1)
		for n := slots.First; n < slots.First+slots.Count && slots.Count > 1; n++ {
			stays := p.Lanes[n]
			at, overlap := stays.FirstEndingAfter(l.Start), model.Second(0)
			for i := at; i < len(stays) && stays[i].Since < l.End; i++ {
				overlap += min(l.End, stays[i].Until) - max(l.Start, stays[i].Since)
			}
			if overlap == 0 && at > 0 {
				overlap = -stays[at-1].Until
			}
			if overlap < least {
				best, least = n, overlap
			}
		}
		l.Lanes = append(l.Lanes, best)
	}
}

func (p *Plan) obstacle(l *Lot, how Placement) *Lot {
	for _, n := range l.Lanes {
		for _, s := range p.Lanes[n].During(l.Start, l.End) {
			switch {
			case how == ifFree, how == Waiting, !p.Movable(s.Lot):
				return s.Lot
			case how == Advancing && s.Until > l.End, (how == Delaying || how == Squeezing) && s.Since < l.Start:
				return s.Lot
			}
		}
	}
	return nil
}

// displace lifts a lot that is in the way of l, and notes where it should go.
func (p *Plan) displace(other, l *Lot, how Placement) {
	o := p.Lift(other)
	p.displacements++
	p.invalid = p.invalid || p.Smoothing > 0 && p.displacements > p.Params.Placing.Displaced
	switch how {
	case Overwriting:
		p.displaced = append(p.displaced, other.Head(l.Start).Released(), other.Tail(l.End).Released())
		return
	case Advancing:
		o.Start = p.StartFor(&o, l.Start)
		p.invalid = p.invalid || o.Start < p.FrozenUntil
	case Squeezing:
		o.Start, o.Rate = l.End, o.Service.MaxRate
		if open := p.OpenTime(&o, l.End, other.End); open > 0 {
			o.Rate = o.Volume / open
		}
	default:
		o.Start = l.End
	}
	p.displaced = append(p.displaced, o)
}

// rehouse puts the displaced lots back, the farthest first so that they keep their sequence.
func (p *Plan) rehouse(base int, how Placement) {
	if how == Overwriting {
		how = Delaying
	}
	if how == Advancing {
		slices.Reverse(p.displaced[base:])
	}
	for len(p.displaced) > base {
		o := p.displaced[len(p.displaced)-1]
		p.displaced = p.displaced[:len(p.displaced)-1]
		p.Put(o, how)
	}
}

// PutEnding places an order so that it ends at about end.
func (p *Plan) PutEnding(o Order, end model.Second, how Placement) *Lot {
	o.Start = p.StartFor(&o, end)
	return p.Put(o, how)
}

func sortByStart(orders []Order) {
	slices.SortStableFunc(orders, func(a, b Order) int { return cmp.Compare(a.Start, b.Start) })
}
