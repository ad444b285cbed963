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
	// fullAnneal is the moves, for each lot of a plan's size, past which two anneals do better than a longer one.
	fullAnneal = 3400
	// shortestAnneal leaves the weights of even a single pipe time to find their level.
	shortestAnneal = 150_000
	// restarting is the share of a budget by which a fresh anneal must be half done; the last one is hurried.
	restarting = 0.96
)

// size is about how many lots the plan has room for.
func (m *Model) size() float64 {
	return max(4, float64(m.horizon)/m.scale.span) * float64(max(1, len(m.pipes)+len(m.nominations)/2))
}

// Build plans around what a draft fixes. It anneals from nothing, as many times
// as most of the budget allows, and spends the rest on reheating the best plan.
func (s *Search) Build(ctx context.Context, fixed *Draft, b Budget) *Solution {
	fresh := &Draft{orders: fixed.orders, fresh: true}
	m, share := s.meter(b), 1.0
	moves := max(shortestAnneal, int64(fullAnneal*s.model.size()))
	var plans []*Solution
	if z := s.model.asPuzzle(); z != nil && len(fixed.orders) == 0 && s.chains[0].floor == 0 {
		if solved := s.shuffle(ctx, z, b.Part(0.5)); solved != nil {
			plans, share = append(plans, solved), 0.5
		}
	}
	for took := 0.0; took == 0 || m.used(ctx)+took/2 < restarting; {
		before := m.used(ctx)
		plans = append(plans, s.anneal(ctx, m.left().Part(share), moves, func(p *plan) float64 {
			p.begin(fresh)
			return building
		})...)
		if took = max(m.used(ctx)-before, 1e-9); !s.chains[0].free() {
			return bestOf(plans)
		}
	}
	best := bestOf(plans)
	for m.used(ctx) < 1 {
		best = Better(best, bestOf(s.anneal(ctx, m.left(), moves/3, func(p *plan) float64 {
			p.begin(best.Draft())
			return reworking * math.Pow(0.1, p.dice.unit())
		})))
	}
	return best
}

// Mend anneals a draft gently where it is in trouble, or everywhere if it is in none.
func (s *Search) Mend(ctx context.Context, d *Draft, b Budget) *Solution {
	return bestOf(s.anneal(ctx, b, math.MaxInt64, func(p *plan) float64 {
		p.begin(d)
		p.attend(p.disturbed(d))
		return mending
	}))
}

// Rework anneals a whole draft warmly enough for batches to come and go.
func (s *Search) Rework(ctx context.Context, d *Draft, b Budget) *Solution {
	return bestOf(s.anneal(ctx, b, math.MaxInt64, func(p *plan) float64 {
		p.begin(d)
		return reworking
	}))
}

// anneal has start set up each chain and name its heat, and cools them all.
func (s *Search) anneal(ctx context.Context, b Budget, moves int64, start func(*plan) float64) []*Solution {
	m := s.meter(b)
	if b.Evaluations > 0 {
		moves = min(moves, max(1, b.Evaluations/int64(len(s.chains))))
	}
	return s.each(func(p *plan) *Solution { return s.cool(ctx, p, start(p), m, moves) })
}

// cool anneals one chain over so many moves, or over the meter's time if that ends sooner.
func (s *Search) cool(ctx context.Context, p *plan, heat float64, m meter, moves int64) *Solution {
	var done int64
	for progress := m.timeUsed(ctx); progress < 1 && p.free(); {
		w, before := p.weatherAt(heat, progress), progress
		tried := p.sweep(w)
		done += tried
		progress = max(m.timeUsed(ctx), float64(done)/float64(moves))
		// A short anneal has few sweeps in which to move its weights, so each moves them further.
		p.reweigh(w.leastWeight, min(20, max(1, sweeps*(progress-before))))
		s.evaluations.Add(tried)
		s.report(p.best.total, p.best.change, p.best.unserved)
	}
	return s.announce(Better(p.best.solution(), p.conclude()))
}

// free reports whether there is anything left to decide.
func (p *plan) free() bool { return p.floor < p.horizon && len(p.focus) > 0 }
