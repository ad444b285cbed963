package anneal

import (
	"context"
	"math"

	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/puzzle"
)

// Build plans around what a draft fixes. It anneals plans from nothing, as many times
// as most of the budget allows, and spends the rest on reheating the best one.
func (s *Search) Build(ctx context.Context, fixed *plan.Draft, b Budget) *plan.Solution {
	fresh := &plan.Draft{Orders: fixed.Orders, Fresh: true}
	m, share := s.meter(b), 1-s.params.Restarts.Reheating
	var best *plan.Solution
	unbound := len(fixed.Orders) == 0 && s.chains[0].FrozenUntil == 0
	if z := puzzle.New(s.model.Model); z != nil && unbound {
		best = s.solvePuzzle(ctx, z, b.Part(s.params.Puzzle.Share))
		if best != nil {
			share = 1 - s.params.Puzzle.Share
		}
	} else if length := s.window(); length > 0 && unbound {
		best = s.byWindows(ctx, length, b.Part(s.params.Windows.Share))
		return plan.Better(best, s.Mend(ctx, best.Draft(), m.left()))
	}
	for took := 0.0; took == 0 || m.used(ctx)+took/2 < s.params.Restarts.Until; {
		before := m.used(ctx)
		best = plan.Better(best, s.evolve(ctx, fresh, m.left().Part(share)))
		took = max(m.used(ctx)-before, 1e-9)
		if !s.chains[0].HasChoices() {
			return best
		}
	}
	for m.used(ctx) < 1 {
		best = plan.Better(best, s.reheat(ctx, best, m.left()))
	}
	return best
}

// reheat anneals a plan briefly, from a random temperature. In a large network it takes one region.
func (s *Search) reheat(ctx context.Context, best *plan.Solution, b Budget) *plan.Solution {
	moves := int64(float64(s.fullAnneal()) * s.params.Restarts.ReheatLength)
	if len(s.model.Pipes) > s.params.Moves.RegionPipes || best.Unserved > 0 {
		// What is left unserved is local, and many short tries serve it sooner than a long one.
		moves = s.params.Population.MinMoves
	}
	return s.anneal(ctx, b, moves, func(p *chain) float64 {
		d := best.Draft()
		p.begin(d)
		if best.Unserved > 0 && !p.Rand.OneIn(s.params.Restarts.Elsewhere) {
			p.SetFocus(p.TroubledRegion(d))
		} else {
			p.SetFocus(p.AnyRegion())
		}
		return s.params.Cooling.Rework * math.Pow(s.params.Restarts.Coolest, p.Rand.Float())
	})
}

// Mend anneals a draft gently where it is in trouble, or everywhere if it is in none.
func (s *Search) Mend(ctx context.Context, d *plan.Draft, b Budget) *plan.Solution {
	return s.anneal(ctx, b, math.MaxInt64, func(p *chain) float64 {
		p.begin(d)
		p.SetFocus(p.TroubledRegion(d))
		return s.params.Cooling.Mend
	})
}

// Rework anneals a whole draft warmly enough for batches to come and go.
func (s *Search) Rework(ctx context.Context, d *plan.Draft, b Budget) *plan.Solution {
	return s.anneal(ctx, b, math.MaxInt64, func(p *chain) float64 {
		p.begin(d)
		return s.params.Cooling.Rework
	})
}

// anneal has start set up each chain and name its first temperature, and cools them all.
func (s *Search) anneal(ctx context.Context, b Budget, moves int64, start func(*chain) float64) *plan.Solution {
	whole := s.slice(b, moves)
	return s.each(func(_ int, p *chain) *plan.Solution {
		s.cool(ctx, p, stretch{start(p), 0, 1}, whole)
		return s.finish(p)
	})
}

// stretch is a part of an anneal that began at the temperature hot.
type stretch struct{ hot, from, to float64 }

// length is how many moves the whole anneal will have, given those of a share of the stretch.
// A stretch that starts late belongs to a population, which only a long anneal has.
func (c stretch) length(moves int64, share float64) float64 {
	const late = 0.05
	if c.from > late {
		return math.Inf(1)
	}
	return float64(moves) / max(1e-9, share*(c.to-c.from))
}

// cool takes one chain through a stretch, and returns its mean cost over the second half.
func (s *Search) cool(ctx context.Context, p *chain, c stretch, t allowance) float64 {
	var done int64
	var sum, samples float64
	for progress := t.timeUsed(ctx); progress < 1 && p.HasChoices(); {
		w, before := p.conditionsAt(c.length(done, progress), c.hot, c.from+(c.to-c.from)*progress), progress
		p.sweep(w)
		done += w.moves
		progress = max(t.timeUsed(ctx), float64(done)/float64(t.moves))
		// A short anneal has few sweeps in which to move its weights, so each moves them further.
		p.reweigh(w.leastWeight, min(s.params.Penalties.MaxPace, max(1, s.params.Penalties.Sweeps*(c.to-c.from)*(progress-before))))
		s.evaluations.Add(w.moves)
		s.report(p.BestTotals())
		if progress > 0.5 {
			sum, samples = sum+p.Objective(), samples+1
		}
	}
	if samples == 0 {
		return p.Objective()
	}
	return sum / samples
}

// finish is the best executable plan that a chain has passed through, or can be cut down to.
func (s *Search) finish(p *chain) *plan.Solution {
	return s.announce(plan.Better(p.BestSolution(), p.Finalise()))
}
