package search

import (
	"context"
	"math"
)

// Starting temperatures, as multiples of the price of one decision.
const (
	building  = 0.75
	reworking = 0.25
	mending   = 0.05
)

const (
	// restarting is the share of a budget by which a fresh start must be half done; the last one is hurried.
	restarting = 0.96
	// rescuing is the share kept back for reheats. Among many tanks an anneal may
	// leave one in trouble, which a reheat of the pipes around it soon mends.
	rescuing = 0.1
)

// Build plans around what a draft fixes. It breeds plans from nothing, as many times
// as most of the budget allows, and spends the rest on reheating the best one.
func (s *Search) Build(ctx context.Context, fixed *Draft, b Budget) *Solution {
	fresh := &Draft{orders: fixed.orders, fresh: true}
	m, share := s.meter(b), 1-rescuing
	var best *Solution
	if z := s.model.asPuzzle(); z != nil && len(fixed.orders) == 0 && s.chains[0].floor == 0 {
		if best = s.shuffle(ctx, z, b.Part(0.5)); best != nil {
			share = 0.5
		}
	}
	for took := 0.0; took == 0 || m.used(ctx)+took/2 < restarting; {
		before := m.used(ctx)
		best = Better(best, s.breed(ctx, fresh, m.left().Part(share)))
		if took = max(m.used(ctx)-before, 1e-9); !s.chains[0].free() {
			return best
		}
	}
	for m.used(ctx) < 1 {
		best = Better(best, s.reheat(ctx, best, m.left()))
	}
	return best
}

// reheat anneals a plan briefly, from a random heat. In a large network it takes one region.
func (s *Search) reheat(ctx context.Context, best *Solution, b Budget) *Solution {
	moves := s.model.fullAnneal() / 3
	if len(s.model.pipes) > regionPipes || best.Unserved > 0 {
		// What is left unserved is local, and many short tries serve it sooner than a long one.
		moves = shortestAnneal
	}
	return s.anneal(ctx, b, moves, func(p *plan) float64 {
		d := best.Draft()
		if p.begin(d); best.Unserved > 0 && !p.dice.oneIn(4) {
			p.attend(p.disturbed(d))
		} else {
			p.attend(p.anyRegion())
		}
		return reworking * math.Pow(0.1, p.dice.unit())
	})
}

// Mend anneals a draft gently where it is in trouble, or everywhere if it is in none.
func (s *Search) Mend(ctx context.Context, d *Draft, b Budget) *Solution {
	return s.anneal(ctx, b, math.MaxInt64, func(p *plan) float64 {
		p.begin(d)
		p.attend(p.disturbed(d))
		return mending
	})
}

// Rework anneals a whole draft warmly enough for batches to come and go.
func (s *Search) Rework(ctx context.Context, d *Draft, b Budget) *Solution {
	return s.anneal(ctx, b, math.MaxInt64, func(p *plan) float64 {
		p.begin(d)
		return reworking
	})
}

// anneal has start set up each chain and name its heat, and cools them all.
func (s *Search) anneal(ctx context.Context, b Budget, moves int64, start func(*plan) float64) *Solution {
	whole := s.slice(b, moves)
	return s.each(func(_ int, p *plan) *Solution {
		s.cool(ctx, p, course{start(p), 0, 1}, whole)
		return s.finish(p)
	})
}

// course is a part of an anneal that began at heat.
type course struct{ heat, from, to float64 }

// cool takes one chain through a course, and returns its mean cost over the second half.
func (s *Search) cool(ctx context.Context, p *plan, c course, t turn) float64 {
	var done int64
	var sum, samples float64
	for progress := t.timeUsed(ctx); progress < 1 && p.free(); {
		w, before := p.weatherAt(c.heat, c.from+(c.to-c.from)*progress), progress
		tried := p.sweep(w)
		done += tried
		progress = max(t.timeUsed(ctx), float64(done)/float64(t.moves))
		// A short anneal has few sweeps in which to move its weights, so each moves them further.
		p.reweigh(w.leastWeight, min(20, max(1, sweeps*(c.to-c.from)*(progress-before))))
		s.evaluations.Add(tried)
		s.report(p.best.total, p.best.change, p.best.unserved)
		if progress > 0.5 {
			sum, samples = sum+p.guide(), samples+1
		}
	}
	if samples == 0 {
		return p.guide()
	}
	return sum / samples
}

// finish is the best executable plan that a chain has passed through, or can be cut down to.
func (s *Search) finish(p *plan) *Solution {
	return s.announce(Better(p.best.solution(), p.conclude()))
}

// free reports whether there is anything left to decide.
func (p *plan) free() bool { return p.floor < p.horizon && len(p.focus) > 0 }
