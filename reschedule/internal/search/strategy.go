package search

import (
	"context"
	"math"
)

// Starting temperatures, as multiples of the price of one decision.
var (
	building  = tune("heat", 0.6)
	reworking = tune("rework", 0.25)
	mending   = tune("mend", 0.05)
	tFull     = tune("full", 5000)
	tRound    = tune("round", 200)
	tSweeps   = tune("sweeps", 1500)
	tLate     = tune("late", 0.25)
)

// size is about how many lots the plan has room for.
func (m *Model) size(pipes int) float64 {
	return max(4, float64(m.horizon)/m.scale.span) * float64(pipes)
}

// Build plans around what a draft fixes. A large network gets one anneal on
// each chain. A small one gets as many as there is time for, and then its best
// plan is reheated again and again.
func (s *Search) Build(ctx context.Context, fixed *Draft, b Budget) *Solution {
	fixed = &Draft{orders: fixed.orders, seeds: fixed.seeds, fresh: true}
	m := s.meter(b)
	moves := int64(tFull * s.model.size(len(s.model.pipes)+len(s.model.nominations)/2))
	var best *Solution
	if z := s.model.asPuzzle(); z != nil && len(fixed.orders) == 0 && s.chains[0].floor == 0 {
		best = s.shuffle(ctx, z, b.Part(0.5))
	}
	before := m.used(ctx)
	best = Better(best, s.anneal(ctx, fixed, building, m.left().Part(firstShare(best)), moves, nil))
	for took := m.used(ctx) - before; m.used(ctx) < 1 && s.chains[0].free(); {
		if m.used(ctx)+took < 1-tLate {
			best = Better(best, s.anneal(ctx, fixed, building, m.left(), moves, nil))
			continue
		}
		heat := reworking * math.Pow(0.1, s.chains[0].dice.unit())
		if took > tune("warm", 1) {
			heat = mending
		}
		best = Better(best, s.anneal(ctx, best.Draft(), heat, m.left(), moves/2, nil))
	}
	return best
}

// firstShare leaves time to polish a solved puzzle.
func firstShare(solved *Solution) float64 {
	if solved != nil {
		return 0.5
	}
	return 1
}

// Mend anneals a draft gently where it is in trouble, or everywhere if it is in none.
func (s *Search) Mend(ctx context.Context, d *Draft, b Budget) *Solution {
	return s.anneal(ctx, d, mending, b, math.MaxInt64, func(p *plan) []int32 { return p.disturbed(d) })
}

// Rework anneals a whole draft warmly enough for batches to come and go.
func (s *Search) Rework(ctx context.Context, d *Draft, b Budget) *Solution {
	return s.anneal(ctx, d, reworking, b, math.MaxInt64, nil)
}

// anneal cools every chain from a draft, with its moves on the given region or on the whole network.
func (s *Search) anneal(ctx context.Context, d *Draft, heat float64, b Budget, moves int64, region func(*plan) []int32) *Solution {
	m := s.meter(b)
	if b.Evaluations > 0 {
		moves = min(moves, max(1, b.Evaluations/int64(len(s.chains))))
	}
	return s.each(func(p *plan) *Solution {
		if p.begin(d); region != nil {
			p.attend(region(p))
		} else {
			p.attend(nil)
		}
		return s.cool(ctx, p, heat, m, moves)
	})
}

// cool anneals one chain over so many moves, or over the meter's time if that ends sooner.
func (s *Search) cool(ctx context.Context, p *plan, heat float64, m meter, moves int64) *Solution {
	var done int64
	for progress := m.timeUsed(ctx); progress < 1 && p.free() && len(p.focus) > 0; {
		w, before := p.weatherAt(heat*p.scale.coarse, progress), progress
		tried := p.sweep(w)
		done += tried
		progress = max(m.timeUsed(ctx), float64(done)/float64(moves))
		// A short anneal has few sweeps in which to move its weights, so each moves them further.
		p.reweigh(w.leastWeight, min(20, max(1, tSweeps*(progress-before))))
		s.evaluations.Add(tried)
		s.report(p.best.total, p.best.change, p.best.unserved)
	}
	return s.announce(Better(p.best.solution(), p.conclude()))
}

// free reports whether there is anything left to decide.
func (p *plan) free() bool { return p.floor < p.horizon && len(p.services) > 0 }
