package search

import (
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

// Search anneals one model on a number of threads. Its methods are for one goroutine at a time.
type Search struct {
	model  *Model
	chains []*plan
	// Improved, if set, hears of each best executable plan, from one goroutine at a time.
	Improved func(cost, unserved float64)

	evaluations atomic.Int64
	mu          sync.Mutex
	announced   float64
}

// New prepares a search. Any Agree on the model comes first.
func New(m *Model, threads int, seed uint64) *Search {
	s := &Search{model: m, chains: make([]*plan, threads), announced: 1e300}
	seeds := dice{seed}
	for i := range s.chains {
		s.chains[i] = newPlan(m, seeds.next())
	}
	return s
}

// Evaluations is how many moves have been tried so far.
func (s *Search) Evaluations() int64 { return s.evaluations.Load() }

// Hold bars any change before t, but for stopping what cannot be executed.
func (s *Search) Hold(t time.Time) {
	for _, p := range s.chains {
		p.floor = s.model.floorAt(t)
	}
}

// Salvage keeps what is executable of a draft where it stands, and searches for nothing.
func (s *Search) Salvage(d *Draft) *Solution {
	p := s.chains[0]
	p.load(d.orders)
	return s.announce(p.conclude())
}

// Delay postpones what is blocked in a draft, and all that stands behind it.
func (s *Search) Delay(d *Draft) *Solution {
	p := s.chains[0]
	p.load(d.orders)
	for i := len(d.blocked) - 1; i >= 0; i-- {
		p.postpone(d.blocked[i])
		p.force()
	}
	p.legalise(p.horizon+1, true)
	return s.announce(p.conclude())
}

// begin loads a draft, stops what the search could not save, and tries each blocked order a little later.
func (p *plan) begin(d *Draft) {
	p.load(d.orders)
	p.legalise(p.floor, false)
	for _, o := range d.blocked {
		for _, how := range [...]manner{squeezing, waiting} {
			if p.put(o, how); p.settle(0) {
				break
			}
		}
	}
	p.forget()
	p.remember()
	if d.fresh && tune("dispatch", 1) > 0 {
		p.dispatch()
		p.remember()
	}
	for _, o := range d.seeds {
		p.puts = -3 * maxPuts
		p.plugged(p.put(o, waiting))
		p.force()
	}
	for i := range p.ledgers {
		// Trouble that outlasted an earlier anneal keeps the weight that it earned.
		if g := &p.ledgers[i]; !g.bill.troubled() || d.fresh {
			g.weight = p.scale.weight
		}
	}
	p.reweigh(p.scale.weight, 0)
}

func (s *Search) announce(solution *Solution) *Solution {
	if solution != nil {
		s.report(solution.total(), solution.Change, solution.Unserved)
	}
	return solution
}

func (s *Search) report(total, change, unserved float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if total < s.announced && s.Improved != nil {
		s.announced = total
		if unserved < tolerance/2 {
			unserved = 0
		}
		s.Improved(total-change, unserved)
	}
}

// each runs work on every chain at once and returns the best result. A panic
// in any of them is raised again on the caller's goroutine, where it can be handled.
func (s *Search) each(work func(*plan) *Solution) *Solution {
	results, panics := make([]*Solution, len(s.chains)), make([]string, len(s.chains))
	var wait sync.WaitGroup
	for i, p := range s.chains {
		wait.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panics[i] = fmt.Sprintf("%v\n%s", cause, debug.Stack())
				}
			}()
			results[i] = work(p)
		})
	}
	wait.Wait()
	var best *Solution
	for i, result := range results {
		if panics[i] != "" {
			panic(panics[i])
		}
		best = Better(best, result)
	}
	return best
}

// Better is the cheaper of two solutions, either of which may be nil.
func Better(a, b *Solution) *Solution {
	if b.Beats(a) {
		return b
	}
	return a
}
