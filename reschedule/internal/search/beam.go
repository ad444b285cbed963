package search

import (
	"cmp"
	"context"
	"slices"
)

// beam searches a puzzle level by level, keeping only the positions that look nearest to done.
type beam struct {
	*puzzle
	dice *dice
	// trail holds every push that was kept, so that a plan can be read back from its end.
	trail []trailStep
	seen  map[uint64]struct{}
	tried int64
}

type trailStep struct {
	before  int32
	service *service
	start   second
}

// prospect is a position, and when each pipe and then each product is free again.
type prospect struct {
	position []byte
	free     []second
	step     int32
}

// child is a push from a prospect that has not been carried out for good.
type child struct {
	parent  int32
	service *service
	score   float64
}

// maxWidth bounds the memory of a beam.
const maxWidth = 1 << 15

// shuffle solves a puzzle with ever wider beams, or returns nil.
func (s *Search) shuffle(ctx context.Context, z *puzzle, b Budget) *Solution {
	m := s.meter(b)
	return s.each(func(_ int, p *plan) *Solution {
		var best *Solution
		search := &beam{puzzle: z, dice: &p.dice}
		spent := func() bool {
			return m.timeUsed(ctx) >= 1 || b.Evaluations > 0 && search.tried*int64(len(s.chains)) >= b.Evaluations
		}
		for width, whole := 16, false; width <= maxWidth && !whole && !spent(); width *= 2 {
			var orders []order
			if orders, whole = search.run(width, spent); orders != nil {
				p.load(nil)
				for _, o := range orders {
					p.farReaching()
					p.put(o, waiting)
					p.force()
				}
				best = Better(best, s.announce(p.conclude()))
			}
		}
		s.evaluations.Add(search.tried)
		return best
	})
}

// run returns the pushes of the first plan that it finds. whole says that no position was ever left out.
func (b *beam) run(width int, spent func() bool) (orders []order, whole bool) {
	b.trail, b.seen, whole = append(b.trail[:0], trailStep{}), map[uint64]struct{}{fingerprint(b.start): {}}, true
	level := []prospect{{position: b.start, free: make([]second, len(b.pipes)+int(b.products))}}
	for len(level) > 0 && len(b.trail) < 64*maxWidth {
		if b.distance(level[0].position) == 0 {
			return b.readBack(level[0].step), whole
		}
		children := b.expand(level, spent)
		slices.SortFunc(children, func(a, b child) int { return cmp.Compare(a.score, b.score) })
		var next []prospect
		for _, c := range children {
			if len(next) == width {
				whole = false
				break
			}
			parent := &level[c.parent]
			kept := prospect{slices.Clone(parent.position), slices.Clone(parent.free), int32(len(b.trail))}
			start := b.advance(&kept, c.service)
			if _, known := b.seen[fingerprint(kept.position)]; !known {
				b.seen[fingerprint(kept.position)] = struct{}{}
				b.trail, next = append(b.trail, trailStep{parent.step, c.service, start}), append(next, kept)
			}
		}
		level = next
	}
	return nil, whole
}

func (b *beam) expand(level []prospect, spent func() bool) []child {
	var children []child
	var trial prospect
	for i, parent := range level {
		if i%64 == 0 && spent() {
			return nil
		}
		for _, s := range b.services {
			if s.lineUp == nil || s.lineUp.tapped || b.stocks(parent.position)[s.source] == 0 {
				continue
			}
			trial.position, trial.free = append(trial.position[:0], parent.position...), append(trial.free[:0], parent.free...)
			b.tried++
			if start := b.advance(&trial, s); start != none {
				// Chance and the time used only break ties.
				tie := (b.dice.unit() + float64(start)/float64(b.horizon)) / 2
				children = append(children, child{int32(i), s, float64(b.distance(trial.position)) + tie})
			}
		}
	}
	return children
}

// advance makes a push as early as it can start, and returns that time, or none if it cannot be made.
func (b *beam) advance(p *prospect, s *service) second {
	into := b.push(p.position, s)
	if into == none {
		return none
	}
	start, received := p.free[len(b.pipes)+int(s.grade)], &p.free[len(b.pipes)+int(b.tanks[into].product)]
	for _, l := range s.legs {
		start = max(start, p.free[l.pipe])
	}
	end := b.onOrAfter(start + second(min(b.unit/s.maxRate+0.999, float64(b.horizon+1))))
	if end > b.horizon {
		return none
	}
	for _, l := range s.legs {
		p.free[l.pipe] = end
	}
	*received = max(*received, end)
	return start
}

func (b *beam) readBack(step int32) []order {
	orders := []order{}
	for ; step > 0; step = b.trail[step].before {
		push := b.trail[step]
		orders = append(orders, order{service: push.service, start: push.start, volume: b.unit, rate: push.service.maxRate})
	}
	slices.Reverse(orders)
	return orders
}

// fingerprint is FNV-1a.
func fingerprint(position []byte) uint64 {
	hash := uint64(14695981039346656037)
	for _, c := range position {
		hash = (hash ^ uint64(c)) * 1099511628211
	}
	return hash
}
