package search

import (
	"cmp"
	"slices"
)

// manner is how a lot gets room on its lanes.
type manner uint8

const (
	// ifFree spoils the move unless there is room.
	ifFree manner = iota
	// delaying waits for lots under way, and delays later ones.
	delaying
	// squeezing is delaying, but a delayed lot speeds up to keep its end.
	squeezing
	// advancing is the mirror of delaying: it moves earlier lots ahead.
	advancing
	// overwriting cuts away whatever is in the way.
	overwriting
	// waiting takes the first gap that is long enough.
	waiting
)

// maxPuts bounds how far one move ripples.
const maxPuts = 8

// farReaching lets the move under way ripple much further: it is no guess, and is made only once.
func (p *plan) farReaching() { p.puts = -2000 }

// put lays out an order and places it. It returns nil if it is too small to be worth pumping, or
// if nothing of it fits in the horizon.
func (p *plan) put(o order, how manner) *lot {
	if p.spoilt || o.volume < 1.0/grain {
		return nil
	}
	if o.volume < p.scale.least && how != ifFree && o.service.lineUp != nil && o.service.cargo == 0 {
		return nil
	}
	l := p.newLot(o)
	l.start = max(l.start, p.floor)
	if !p.findRoom(l, how) {
		p.unused = append(p.unused, l)
		return nil
	}
	base := len(p.displaced)
	for _, n := range l.lanes {
		for !p.spoilt {
			inTheWay := p.lanes[n].during(l.start, l.end)
			if len(inTheWay) == 0 {
				break
			}
			p.displace(inTheWay[0].lot, l, how)
		}
	}
	if p.spoilt {
		p.unused, p.displaced = append(p.unused, l), p.displaced[:base]
		return nil
	}
	p.place(l)
	p.rehouse(base, how)
	return l
}

// findRoom settles the lot's times and lanes, giving way to the lots that it may not displace.
func (p *plan) findRoom(l *lot, how manner) bool {
	for volume := l.volume; ; l.volume = volume {
		if p.puts++; p.puts > maxPuts {
			p.spoilt = true
			return false
		}
		if !p.layOut(l) {
			return false
		}
		p.chooseLanes(l)
		other := p.obstacle(l, how)
		switch {
		case other == nil:
			return true
		case how == ifFree || how == overwriting:
			p.spoilt = true
			return false
		case how == advancing:
			if l.start = p.startFor(&l.order, other.start); l.start < p.floor {
				p.spoilt = true
				return false
			}
		default:
			l.start = other.end
		}
	}
}

func (p *plan) chooseLanes(l *lot) {
	s := l.service
	l.lanes = append(l.lanes[:0], s.lane)
	for i := 1; i < len(s.legs); i++ {
		l.lanes = append(l.lanes, s.legs[i].pipe)
	}
	for _, slots := range s.pools {
		// The slot that overlaps least, and of the free ones the tightest fit.
		best, least := slots.first, second(1<<31-1)
		for n := slots.first; n < slots.first+slots.count && slots.count > 1; n++ {
			stays := p.lanes[n]
			at, overlap := stays.firstEndingAfter(l.start), second(0)
			for i := at; i < len(stays) && stays[i].since < l.end; i++ {
				overlap += min(l.end, stays[i].until) - max(l.start, stays[i].since)
			}
			if overlap == 0 && at > 0 {
				overlap = -stays[at-1].until
			}
			if overlap < least {
				best, least = n, overlap
			}
		}
		l.lanes = append(l.lanes, best)
	}
}

func (p *plan) obstacle(l *lot, how manner) *lot {
	for _, n := range l.lanes {
		for _, s := range p.lanes[n].during(l.start, l.end) {
			switch {
			case how == ifFree, how == waiting, !p.movable(s.lot):
				return s.lot
			case how == advancing && s.until > l.end, (how == delaying || how == squeezing) && s.since < l.start:
				return s.lot
			}
		}
	}
	return nil
}

// displace lifts a lot that is in the way of l, and notes where it should go.
func (p *plan) displace(other, l *lot, how manner) {
	o := p.lift(other)
	switch how {
	case overwriting:
		p.displaced = append(p.displaced, other.head(l.start).loosened(), other.tail(l.end).loosened())
		return
	case advancing:
		o.start = p.startFor(&o, l.start)
		p.spoilt = p.spoilt || o.start < p.floor
	case squeezing:
		o.start, o.rate = l.end, o.service.maxRate
		if open := p.openTime(&o, l.end, other.end); open > 0 {
			o.rate = o.volume / open
		}
	default:
		o.start = l.end
	}
	p.displaced = append(p.displaced, o)
}

// rehouse puts the displaced lots back, the farthest first so that they keep their sequence.
func (p *plan) rehouse(base int, how manner) {
	if how == overwriting {
		how = delaying
	}
	if how == advancing {
		slices.Reverse(p.displaced[base:])
	}
	for len(p.displaced) > base {
		o := p.displaced[len(p.displaced)-1]
		p.displaced = p.displaced[:len(p.displaced)-1]
		p.put(o, how)
	}
}

// putEnding places an order so that it ends at about end.
func (p *plan) putEnding(o order, end second, how manner) *lot {
	o.start = p.startFor(&o, end)
	return p.put(o, how)
}

func sortByStart(orders []order) {
	slices.SortStableFunc(orders, func(a, b order) int { return cmp.Compare(a.start, b.start) })
}
