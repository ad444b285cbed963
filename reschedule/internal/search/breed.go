package search

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// An anneal's final cost shows long before it has cooled. So several run side
// by side, and after each generation the better half takes the place of the rest.
const (
	generations = 30
	// breedFrom is the least size worth breeding. A smaller plan hangs on a few
	// early decisions whose worth shows late, and does better with fresh starts.
	breedFrom = 150
	// shortestAnneal leaves the weights of even a single pipe time to find their level.
	shortestAnneal = 150_000
	// hurried is the share of a full anneal below which a generation is too short to choose by.
	hurried = 0.25
	// widest is the number of strains past which it is better to begin again.
	widest = 32
	// thinning is the share of them that go on past the knee, where the order of merit no longer changes.
	thinning = 0.25
)

// strain is an anneal between two generations.
type strain struct {
	orders  []order
	weights []float64
	// merit is the search's mean cost of late; less is better.
	merit float64
}

// size is about how many lots the plan has room for.
func (m *Model) size() float64 {
	return max(4, float64(m.horizon)/m.scale.span) * float64(max(1, len(m.pipes)+len(m.nominations)/2))
}

// fullAnneal is the moves past which more anneals do better than longer ones.
func (m *Model) fullAnneal() int64 { return max(shortestAnneal, int64(100*math.Pow(m.size(), 1.5))) }

// breed anneals from a draft, with as many strains as the budget has room for.
func (s *Search) breed(ctx context.Context, d *Draft, b Budget) *Solution {
	if s.model.size() < breedFrom {
		return s.anneal(ctx, b, s.model.fullAnneal(), func(p *plan) float64 {
			p.begin(d)
			return building
		})
	}
	m, life := s.meter(b), s.model.fullAnneal()/generations
	strains := make([]strain, len(s.chains))
	first := s.slice(m.left().Part(1.0/generations), life)
	s.each(func(i int, p *plan) *Solution {
		p.begin(d)
		strains[i] = p.strain(s.cool(ctx, p, course{building, 0, 1.0 / generations}, first))
		return nil
	})
	var best *Solution
	for g := 1; g < generations; g++ {
		room := m.room() / float64(life*int64(len(s.chains)))
		if room < hurried*float64(generations-g) || ctx.Err() != nil || !s.chains[0].free() {
			// Each chain sees its own plan through.
			rest := s.slice(m.left(), math.MaxInt64)
			return s.each(func(_ int, p *plan) *Solution {
				s.cool(ctx, p, course{building, float64(g) / generations, 1}, rest)
				return s.finish(p)
			})
		}
		turns, share, ample := s.allot(room, g)
		moves := int64(math.MaxInt64)
		if ample {
			moves = life
		}
		strains, best = s.generation(ctx, strains, g, turns, m.left().Part(share/float64(turns)), moves)
	}
	return best
}

// allot divides room, in generations of one strain on each chain, among the generations from g on. It
// returns the strains that each chain has in g, the share of the room that they take, and whether some is to spare.
func (s *Search) allot(room float64, g int) (turns int, share float64, ample bool) {
	breadth := func(g int) float64 {
		if float64(g) >= knee*generations {
			return thinning
		}
		return 1
	}
	var sum, all float64
	for later := g; later < generations; later++ {
		sum += breadth(later)
	}
	most := widest / float64(len(s.chains))
	turnsIn := func(g int) float64 { return max(1, math.Round(min(room/sum, most)*breadth(g))) }
	for later := g; later < generations; later++ {
		all += turnsIn(later)
	}
	return int(turnsIn(g)), turnsIn(g) / all, room > 1.5*all && room/sum > most
}

// generation carries the better half of the parents through generation g, each child
// on a budget of its own. After the last one it also returns the best plan.
func (s *Search) generation(ctx context.Context, parents []strain, g, turns int, b Budget, moves int64) ([]strain, *Solution) {
	children := make([]strain, turns*len(s.chains))
	slices.SortStableFunc(parents, func(a, b strain) int { return cmp.Compare(a.merit, b.merit) })
	parents = parents[:min(len(parents), (len(children)+1)/2)]
	part := course{building, float64(g) / generations, float64(g+1) / generations}
	return children, s.each(func(chain int, p *plan) (best *Solution) {
		for i := chain; i < len(children); i += len(s.chains) {
			turn := s.slice(b, moves)
			p.inherit(&parents[i%len(parents)])
			if children[i] = p.strain(s.cool(ctx, p, part, turn)); g == generations-1 {
				best = Better(best, s.finish(p))
			}
		}
		return best
	})
}

func (p *plan) strain(merit float64) strain {
	weights := make([]float64, len(p.ledgers))
	for i := range p.ledgers {
		weights[i] = p.ledgers[i].weight
	}
	return strain{p.orders(), weights, merit}
}

func (p *plan) inherit(parent *strain) {
	p.load(parent.orders)
	for i, weight := range parent.weights {
		p.ledgers[i].weight = weight
	}
	p.reweigh(0, 0)
}

// guide is the cost that the search steers by.
func (p *plan) guide() float64 {
	var cost float64
	for _, l := range p.lots {
		if l.placed {
			cost += l.cost + l.change + l.now.cost
		}
	}
	for i := range p.ledgers {
		cost += p.penalised(&p.ledgers[i].bill, p.ledgers[i].weight)
	}
	return cost
}
