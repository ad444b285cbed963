package search

import (
	"context"
	"math"
)

var (
	tFull     = tune("full", 1e6)
	tShare    = tune("share", 1)
	tRound    = tune("round", 300)
	tRegion   = tune("region", 4)
	tPatience = tune("patience", 6)
	tLo       = tune("lo", 0.1)
	tHi       = tune("hi", 1)
)

// depth is about how many lots fit in one pipe's horizon.
func (m *Model) depth() float64 {
	return max(4, float64(m.horizon)/m.scale.span)
}

// Build plans around what a draft fixes. It anneals the whole network, reworks
// the result region by region until that gains no more, and then starts again.
func (s *Search) Build(ctx context.Context, fixed *Draft, b Budget) *Solution {
	var best *Solution
	m := s.meter(b)
	fixed = &Draft{orders: fixed.orders, seeds: fixed.seeds, fresh: true}
	full := int64(tFull * s.model.depth() * float64(len(s.model.pipes)+len(s.model.nominations)/8))
	for best == nil || m.used(ctx) < 1 {
		began := m.used(ctx)
		found := s.anneal(ctx, fixed, Building, m.left().Part(tShare), full)
		took := m.used(ctx) - began
		// A fresh start is worth making only while there is time to see it through.
		found = s.rework(ctx, found, &m, func() bool { return 1-m.used(ctx) > 4*took })
		best = Better(best, found)
		if 1-m.used(ctx) <= 4*took {
			return s.rework(ctx, best, &m, nil)
		}
	}
	return best
}

// Rework improves a solution region by region.
func (s *Search) Rework(ctx context.Context, from *Solution, b Budget) *Solution {
	m := s.meter(b)
	return s.rework(ctx, from, &m, nil)
}

// rework has each chain anneal a region of the best plan, and keeps what
// gains. A lucky result in one region is then not lost to bad luck in another,
// as it would be in an anneal of the whole. It may stop early when it has
// stalled and mayStop agrees.
func (s *Search) rework(ctx context.Context, best *Solution, m *meter, mayStop func() bool) *Solution {
	model := s.model
	for stalled := 0; m.used(ctx) < 1 && s.chains[0].free(); stalled++ {
		if mayStop != nil && float64(stalled) > tPatience*float64(len(model.pipes)) && mayStop() {
			break
		}
		size := 1 + s.chains[0].dice.below(int(tRegion))
		moves := int64(tRound * model.depth() * float64(min(size, len(model.pipes))))
		round := s.meter(m.left())
		results := s.each(func(p *plan) *Solution {
			p.begin(best.Draft())
			p.attend(p.region(size))
			heat := Heat(tLo * math.Pow(tHi/tLo, p.dice.unit()))
			if model.agreed != nil {
				heat *= Reworking
			}
			return s.cool(ctx, p, heat, round, moves)
		})
		next := best
		for _, result := range results {
			if result.Beats(best) && next != best {
				next = Better(next, s.announce(s.chains[0].graft(best, next, result)))
			}
			next = Better(next, result)
		}
		if next.total() < best.total()-model.scale.fine/10 {
			stalled = 0
		}
		best = next
	}
	return best
}

// Anneal searches the whole network from a draft.
func (s *Search) Anneal(ctx context.Context, d *Draft, heat Heat, b Budget) *Solution {
	return s.anneal(ctx, d, heat, b, math.MaxInt64)
}

func (s *Search) anneal(ctx context.Context, d *Draft, heat Heat, b Budget, moves int64) *Solution {
	var best *Solution
	m := s.meter(b)
	for _, result := range s.each(func(p *plan) *Solution {
		p.begin(d)
		p.attend(nil)
		return s.cool(ctx, p, heat, m, moves)
	}) {
		best = Better(best, result)
	}
	return best
}

// cool anneals one chain over so many moves, or over the budget if that ends sooner.
func (s *Search) cool(ctx context.Context, p *plan, heat Heat, m meter, moves int64) *Solution {
	if m.budget.Evaluations > 0 {
		moves = min(moves, max(1, m.budget.Evaluations/int64(len(s.chains))))
	}
	for done := int64(0); p.free() && len(p.focus) > 0; {
		progress := max(m.timeUsed(ctx), float64(done)/float64(moves))
		if progress >= 1 {
			break
		}
		tried := p.sweep(p.weatherAt(float64(heat)*p.scale.coarse, progress))
		done += tried
		s.evaluations.Add(tried)
		s.report(p.best.total, p.best.change, p.best.unserved)
	}
	return s.announce(Better(p.best.solution(), p.conclude()))
}

// free reports whether there is anything left to decide.
func (p *plan) free() bool { return p.floor < p.horizon && len(p.services) > 0 && len(p.pipes) > 0 }
