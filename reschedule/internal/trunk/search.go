package trunk

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"sync"
	"time"

	"github.com/linefill/linefill/reschedule/internal/anneal"
)

// Search anneals one model on a number of threads.
type Search struct {
	// Improved, if set, hears of the best plan after each round.
	Improved func(*Solution)
	// Moves is how many have been tried so far.
	Moves int64

	// Earlier are the best plans after each round, should the simulator refuse the last.
	Earlier []*Solution

	model  *Model
	chains []*chain
}

// New prepares a search. Any Read on the model comes first.
func New(m *Model, threads int, seed uint64) *Search {
	s := &Search{model: m}
	for i := range threads {
		s.chains = append(s.chains, &chain{plan: newPlan(m), rand: rand.New(rand.NewPCG(seed, uint64(i)))})
	}
	return s
}

// meter measures one thread's use of a budget.
type meter struct {
	began  time.Time
	budget anneal.Budget
	// moves is the thread's count, and before what that was at the beginning.
	moves  *int64
	before int64
}

func (c *chain) meter(b anneal.Budget) *meter { return &meter{time.Now(), b, &c.moves, c.moves} }

// used is the share of the budget that is spent, or all of it once ctx has ended.
func (m *meter) used(ctx context.Context) (used float64) {
	if ctx.Err() != nil {
		return 1
	}
	if m.budget.Time > 0 {
		used = float64(time.Since(m.began)) / float64(m.budget.Time)
	}
	if m.budget.Evaluations > 0 {
		used = max(used, float64(*m.moves-m.before)/float64(m.budget.Evaluations))
	}
	return used
}

// evaluationsPerSegment is what a move counts for each segment, in a budget of evaluations.
const evaluationsPerSegment = 2

// Run searches from the schedule that was read or, without one, from the best of some short anneals
// that each begin with a cycle. The result has a fault only if no plan without one was found.
func (s *Search) Run(ctx context.Context, budget anneal.Budget) *Solution {
	params, began := &s.model.params, time.Now()
	// A move prices many segments, and takes as much longer as one of the general search.
	per := int64(len(s.chains) * len(s.model.segments) * evaluationsPerSegment)
	budget.Evaluations = (budget.Evaluations + per - 1) / per
	hot := params.Warm
	if s.model.readUntil > s.model.horizon/2 {
		s.each(func(_ int, c *chain) { c.begin(ctx, c.meter(budget)) })
	} else {
		s.each(func(_ int, c *chain) { c.explore(ctx, budget.Part(params.TrialShare)) })
		hot = params.Reheat
	}
	s.rescale()
	meters := make([]*meter, len(s.chains))
	for i, c := range s.chains {
		left := budget
		if budget.Time > 0 {
			left.Time = max(1, budget.Time-time.Since(began))
		}
		if budget.Evaluations > 0 {
			left.Evaluations = max(1, budget.Evaluations-c.moves)
		}
		meters[i] = c.meter(left)
	}
	for round := 1; round <= params.Rounds; round++ {
		if best := s.announce(); round > params.Rounds/2 {
			s.followLeader(best)
		}
		s.each(func(i int, c *chain) {
			if params.Odd > 0 && round >= params.RoundFrom && round < params.Rounds-1 {
				c.roundEach(ctx, meters[i])
			}
			c.anneal(ctx, meters[i], hot, float64(round)/float64(params.Rounds))
			if !c.best.Sound() || c.sum().fault > negligible && c.best.price.unserved > negligible {
				c.rememberSoundPart()
			}
		})
	}
	return s.announce()
}

// rescale lowers the unit of temperatures where a good plan turns out to cost little beside it, as when
// only a deviation is priced. Otherwise detail and round numbers would outweigh the cost.
func (s *Search) rescale() {
	m, cost := s.model, s.chains[0].sum().cost
	m.setUnit(min(m.unit, max(m.unit*steady, cost/m.params.UnitsInCost)))
	s.each(func(_ int, c *chain) {
		var current genes
		current.copyFrom(&c.genes)
		c.load(&c.best.genes)
		c.best.price = c.sum()
		c.load(&current)
	})
}

// explore anneals from one cycle after another, for as many as the budget has room for, and loads the best
// outcome. The order of the batches is settled early in an anneal, so a longer one would not mend a poor choice.
func (c *chain) explore(ctx context.Context, budget anneal.Budget) {
	whole := c.meter(budget)
	moves := int64(c.params.TrialMoves * max(c.topRate*c.horizon/c.delivery, float64(len(c.tanks))))
	var leader genes
	least := math.Inf(1)
	for trials := 1.0; ; trials++ {
		part := budget.Part(1 - whole.used(ctx))
		if part.Evaluations <= 0 || part.Evaluations > moves {
			part.Evaluations = moves
		}
		trial := c.meter(part)
		c.setWeights(c.firstWeight)
		c.begin(ctx, trial)
		c.anneal(ctx, trial, c.params.Hot, 1)
		if sum := c.sum(); c.merit(&sum) < least {
			leader.copyFrom(&c.genes)
			least = c.merit(&sum)
		}
		if whole.used(ctx)*(trials+0.5)/trials >= 1 {
			break
		}
	}
	c.load(&leader)
	c.setWeights(c.firstWeight)
}

func (s *Search) announce() *Solution {
	best := &s.chains[0].best
	s.Moves = 0
	for _, c := range s.chains {
		s.Moves += c.moves
		if c.beats(&c.best.price, &best.price) {
			best = &c.best
		}
	}
	kept := &Solution{price: best.price, kept: best.kept}
	kept.genes.copyFrom(&best.genes)
	s.Earlier = append(s.Earlier, kept)
	if s.Improved != nil && best.Sound() {
		s.Improved(kept)
	}
	return kept
}

// followLeader has every thread go on from the best of their plans or, if that has a fault or
// leaves someone unserved, perhaps from the best so far.
func (s *Search) followLeader(best *Solution) {
	var leader genes
	least := math.Inf(1)
	if best.price.unserved <= negligible {
		leader.copyFrom(&best.genes)
		least = s.model.merit(&best.price) + s.model.params.ServiceBonus*best.price.cost/2
	}
	for _, c := range s.chains {
		if sum := c.sum(); c.merit(&sum) < least {
			leader.copyFrom(&c.genes)
			least = c.merit(&sum)
		}
	}
	for _, c := range s.chains {
		c.load(&leader)
	}
}

// each runs work on every chain at once. A panic in any of them is raised again on the
// caller's goroutine, where it can be handled.
func (s *Search) each(work func(int, *chain)) {
	panics := make([]string, len(s.chains))
	var wait sync.WaitGroup
	for i, c := range s.chains {
		wait.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panics[i] = fmt.Sprintf("%v\n%s", cause, debug.Stack())
				}
			}()
			work(i, c)
		})
	}
	wait.Wait()
	for _, cause := range panics {
		if cause != "" {
			panic(cause)
		}
	}
}

// anneal cools from hot until a share of the budget is used. Towards the end the weights rise
// to the true prices, so that the last plans serve everyone who can be.
func (c *chain) anneal(ctx context.Context, m *meter, hot, until float64) {
	const glance = 16 // moves between looks at the clock
	const roundOdds = 0.8
	var temperature float64
	for n := 0; ; n++ {
		if n%glance == 0 {
			used := m.used(ctx)
			if used >= until {
				return
			}
			temperature = c.unit * hot * math.Pow(c.params.Cold/hot, used)
			if n%c.params.Epoch < glance {
				c.dropSpareLots()
				c.reweigh(c.firstWeight * math.Pow(c.lastWeight/c.firstWeight, math.Pow(used, c.params.Lateness)))
			}
		}
		c.moves++
		c.rounding = c.chance(roundOdds)
		c.try(moves[c.draw(c.moveOdds)].change, temperature)
	}
}

// roundEach makes each delivery round that costs little more so. What it does cost, the search then wins back or undoes.
func (c *chain) roundEach(ctx context.Context, m *meter) {
	c.roundDeliveries = true
	for k := range c.segments {
		for n := 0; n < len(c.stages[k].transit.now().passages) && len(c.segments[k].children) > 0 && m.used(ctx) < 1; n++ {
			t := c.stages[k].transit.now()
			b := t.parcels[t.passages[n].parcel].batch
			if s := c.splitsOf(b)[k]; s.round || s.style >= steadyShare {
				continue
			}
			c.moves++
			c.editStyle(b, k).round = true
			if c.evaluate(c.params.RoundAllowance * c.oddPrice) {
				c.commit()
			} else {
				c.undo()
			}
		}
	}
}
