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

// each runs work on every chain at once, and returns the best result. A panic
// in any of them is raised again on the caller's goroutine, where it can be handled.
func (s *Search) each(work func(chain int, p *plan) *Solution) *Solution {
	results, panics := make([]*Solution, len(s.chains)), make([]string, len(s.chains))
	var wait sync.WaitGroup
	for i, p := range s.chains {
		wait.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panics[i] = fmt.Sprintf("%v\n%s", cause, debug.Stack())
				}
			}()
			results[i] = work(i, p)
		})
	}
	wait.Wait()
	for _, cause := range panics {
		if cause != "" {
			panic(cause)
		}
	}
	var best *Solution
	for _, solution := range results {
		best = Better(best, solution)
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
