// Package optimise chooses the lots of a quarter: an annealed first plan, the
// whole MILP, then a local search whose every step is a smaller MILP.
package optimise

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
)

const (
	// closeEnough is the relative gap that counts as optimal.
	closeEnough = 1e-4
	// Shares of the time: for annealing, the whole model, and one round at most.
	annealShare, wholeShare, roundShare = 0.4, 0.3, 0.03
	// papersShare is the whole model's without annealing, as with Aizemberg et al.
	papersShare = 0.5
	// grace lets the solver stop at its own time limit and hand in what it has.
	grace = 500 * time.Millisecond
)

// Method is how the time is spent.
type Method int

const (
	// Full is Neighbourhoods from an annealed first plan.
	Full Method = iota
	// Neighbourhoods solves the whole model for a while, then searches around its plan.
	Neighbourhoods
	// Plain gives the solver the whole model for the whole time.
	Plain
)

func (m Method) String() string { return [...]string{"full", "neighbourhoods", "plain"}[m] }

// Options is the budget and manner of a search.
type Options struct {
	Time   time.Duration
	Seed   uint64
	Method Method
	// Start names lots to begin from, with their volumes; those that no longer fit are left out.
	Start map[string]float64
	// Progress, if set, is told the cost of each better plan.
	Progress func(cost float64)
}

// Result is the best plan found.
type Result struct {
	// Lots include the committed ones.
	Lots []quarter.Lot
	// Bound is a cost that no plan can beat, and First the cost before any round.
	Cost, Bound, First float64
	Rounds             int
	// Failure is why the solver stopped helping. The plan holds all the same.
	Failure error
}

type search struct {
	Options
	Result
	q              *quarter.Quarter
	solver         milp.Solver
	random         *rand.Rand
	deadline       time.Time
	offers, chosen []*quarter.Offer
}

// Solve returns a plan within the time, or sooner once it is proven optimal or
// ctx ends. With a nil solver it only anneals.
func Solve(ctx context.Context, solver milp.Solver, q *quarter.Quarter, opts Options) (*Result, error) {
	s := &search{Options: opts, q: q, solver: solver, random: rand.New(rand.NewPCG(opts.Seed, 0)), deadline: time.Now().Add(opts.Time)}
	offers, err := q.Offers()
	if err != nil {
		return nil, err
	}
	for i := range offers {
		s.offers = append(s.offers, &offers[i])
	}
	s.begin()
	switch {
	case len(offers) == 0:
		s.Bound = s.Cost
	case solver == nil:
		s.consider(anneal(ctx, q, s.offers, time.Until(s.deadline), s.random))
	case s.Method == Plain:
		s.Failure = s.solveWhole(ctx, 1)
	default:
		s.Failure = s.run(ctx)
	}
	s.Bound = min(s.Bound, s.Cost)
	return &s.Result, nil
}

// begin takes what fits of the start. Sending nothing is a plan too, so there always is one.
func (s *search) begin() {
	s.adopt(nil)
	var kept []*quarter.Offer
	used := map[quarter.Resource]float64{}
	for _, offer := range s.offers {
		again := len(kept) > 0 && sameSlot(kept[len(kept)-1], offer)
		if s.Start[offer.ID] == offer.Volume && !again && s.q.Fits(offer.Uses, used) {
			kept = append(kept, offer)
			for _, use := range offer.Uses {
				used[use.Resource] += use.Amount
			}
		}
	}
	s.consider(kept)
}

func (s *search) run(ctx context.Context) error {
	ctx, cancel := context.WithDeadline(ctx, s.deadline.Add(grace))
	defer cancel()
	share := papersShare
	if s.Method == Full {
		s.consider(anneal(ctx, s.q, s.offers, s.share(annealShare), s.random))
		share = wholeShare
	}
	if err := s.solveWhole(ctx, share); err != nil {
		return err
	}
	s.First = s.Cost
	if err := s.rounds(ctx); err != nil {
		return err
	}
	return s.solveWhole(ctx, 1)
}

func (s *search) share(share float64) time.Duration { return time.Duration(share * float64(s.Time)) }

func (s *search) done(ctx context.Context) bool {
	return ctx.Err() != nil || time.Now().After(s.deadline) || s.Cost-s.Bound <= closeEnough*s.Cost
}

// solveWhole is the only source of the bound: a round's holds for its neighbourhood alone.
func (s *search) solveWhole(ctx context.Context, share float64) error {
	if s.done(ctx) {
		return nil
	}
	solution, err := s.improve(ctx, s.offers, nil, s.share(share))
	if err == nil {
		s.Bound = max(s.Bound, solution.Bound)
	}
	return err
}

// rounds goes on until the whole neighbourhood is proven to hold nothing
// better, wherever its stretches begin. While that is more than the solver can
// finish in a round, it frees only a part of the plan.
func (s *search) rounds(ctx context.Context) error {
	stretch := max(1, min(stretchDays/s.q.File.SubPeriodDays(), len(s.q.SubPeriods)))
	for size, barren := 1.0, 0; barren < stretch && !s.done(ctx); s.Rounds++ {
		n := neighbourhood{stretch: stretch, phase: s.Rounds % stretch, within: s.part(size)}
		free, fixed := n.split(s.offers, s.chosen)
		before := s.Cost
		solution, err := s.improve(ctx, free, fixed, s.share(roundShare))
		if err != nil {
			return err
		}
		finished := solution.Status == milp.Optimal
		if barren++; size < 1 || !finished || s.Cost < before {
			barren = 0
		}
		if finished {
			size = min(1, size*1.2)
		} else {
			size = max(0.02, size*0.5)
		}
	}
	return nil
}

// improve solves for the free offers, from the best plan so far.
func (s *search) improve(ctx context.Context, free, fixed []*quarter.Offer, limit time.Duration) (*milp.Solution, error) {
	// HiGHS finds a first plan sooner in the cascade, and does all else faster in the balances.
	m := newModel(s.q, free, fixed, s.Method != Full && len(s.chosen) == 0)
	limit = max(min(limit, time.Until(s.deadline)), time.Millisecond) // 0 would mean none
	opts := milp.Options{Time: limit, Gap: closeEnough / 2, Seed: s.Seed + uint64(s.Rounds)}
	if len(s.chosen) > 0 {
		opts.Start = startOf(free, s.chosen)
	}
	solution, err := s.solver.Solve(ctx, m.Model, opts)
	if err != nil || !solution.Found() {
		return solution, err
	}
	for i, offer := range free {
		if solution.Value(milp.Var(i)) > 0.5 {
			fixed = append(fixed, offer)
		}
	}
	s.consider(fixed)
	return solution, nil
}

// consider prices a choice apart from whoever made it, and keeps it if it is better.
func (s *search) consider(choice []*quarter.Offer) {
	if s.q.Price(lotsOf(s.q, choice), s.q.SubPeriods).Total() < s.Cost*(1-1e-9) {
		s.adopt(choice)
		if s.Progress != nil {
			s.Progress(s.Cost)
		}
	}
}

func (s *search) adopt(choice []*quarter.Offer) {
	s.chosen, s.Lots = choice, lotsOf(s.q, choice)
	s.Cost = s.q.Price(s.Lots, s.q.SubPeriods).Total()
}
