package tankage

import (
	"math"
	"slices"
)

// Prices, in switches.
const (
	// lossPrice is for a unit of volume lost. That of a scheduled duty is a fault, and weighs faultWeight times as much.
	lossPrice   = 100
	faultWeight = 1e6
	// tightPrice is for a unit that is drawn within the spare time.
	tightPrice = 0.002 * lossPrice
	// changePrice is for an agreed assignment that goes to another tank. It halves over the first changeHours ahead.
	changePrice = 4
	changeHours = 72
	// thawPrice is for one in the freeze window: more than all switches, less than a real loss.
	thawPrice = 2 * lossPrice
)

// lose weighs a volume that no tank takes or gives. Rounding may block a little.
func (f *follower) lose(d Duty, volume float64) {
	if d.Scheduled() {
		f.blocked += volume
		volume = faultWeight * min(volume, max(0, f.blocked-volumeTolerance/2))
	}
	f.lost += volume
	if f.lost > volumeTolerance {
		f.troubled = min(f.troubled, f.now)
	}
}

func (f *follower) cost() float64 { return lossPrice*f.lost + tightPrice*f.tight + float64(f.Switches) }

// decision is a moment at which a duty needed a tank, and had some to choose from.
type decision struct {
	at         float64
	duty       Duty
	candidates int
}

// choice departs from the operator's rule at one decision. The zero value does not.
type choice struct {
	// rank picks a later candidate, and each of halvings halves how far a tank is filled before the next decision.
	rank, halvings uint8
}

// Effort is the most passes through the horizon that Assign spends.
type Effort struct {
	// OnLosses is for a pool that loses anything, and OnSwitches for one that does not.
	OnLosses, OnSwitches int
}

// Assign chooses tanks from Since on: for the least loss, then for few switches
// and few changes to what was agreed, above all before frozen. Agreed
// assignments that can be carried out without a loss stay as they are.
func (p *Pool) Assign(agreed []Assignment, frozen float64, effort Effort) *Outcome {
	s := &search{follower: newFollower(p), agreed: agreed, frozen: frozen, cost: math.Inf(1)}
	if len(p.Periods) == 0 {
		return p.Follow(agreed)
	}
	horizon := p.Periods[len(p.Periods)-1].End
	s.sumDraws()
	s.try(agreed, nil)
	ahead := slices.ContainsFunc(agreed, func(a Assignment) bool { return a.End > p.Since })
	if !ahead {
		s.rollOut(agreed, effort)
	} else if s.troubled < horizon || len(s.Refusals) > 0 || s.tight > volumeTolerance {
		// Keep less and less of what was agreed, until nothing is lost.
		first := s.troubled
		if s.tight > volumeTolerance {
			first = p.Since
		}
		for _, r := range s.Refusals {
			first = min(first, r.At)
		}
		share := Effort{effort.OnLosses / 3, effort.OnSwitches / 3}
		for _, until := range slices.Compact([]float64{max(frozen, first-changeHours), frozen, p.Since}) {
			s.rollOut(keptUntil(agreed, until, p.Since), share)
			if s.lost <= volumeTolerance {
				break
			}
		}
	}
	s.detailed, s.rule = true, s.bestRule
	s.run(s.kept, s.chosen, math.Inf(1))
	return &s.Outcome
}

// keptUntil drops the assignments that begin after a moment. One under way then is
// cut there, and dispatch stays on its tank, unless that moment is now.
func keptUntil(agreed []Assignment, until, since float64) []Assignment {
	var kept []Assignment
	for _, a := range agreed {
		if a.Start < until {
			a.End = min(a.End, max(until, since))
			kept = append(kept, a)
		}
	}
	return kept
}

// search remembers the best of the passes that it has tried.
type search struct {
	*follower
	agreed []Assignment
	frozen float64

	kept       []Assignment
	chosen     []choice
	bestRule   rule
	cost, lost float64
}

// tryWithin makes one pass, and returns its cost with that of its changes; or at least limit.
func (s *search) tryWithin(kept []Assignment, choices []choice, limit float64) float64 {
	s.run(kept, choices, limit)
	cost := s.follower.cost()
	if cost >= limit {
		return cost
	}
	cost += s.changes()
	if cost < s.cost {
		s.kept, s.chosen, s.cost, s.lost = kept, slices.Clone(choices), cost, s.follower.lost
		s.bestRule = s.rule
	}
	return cost
}

func (s *search) try(kept []Assignment, choices []choice) float64 {
	return s.tryWithin(kept, choices, math.Inf(1))
}

// changes prices the agreed assignments in whose middle the last pass uses only other tanks.
func (s *search) changes() float64 {
	price := 0.0
	for _, a := range s.agreed {
		start := max(a.Start, s.Since)
		if a.End <= start {
			continue
		}
		if start < s.frozen && s.moved(a, (start+min(a.End, s.frozen))/2) {
			price += thawPrice
		}
		if s.moved(a, (start+a.End)/2) {
			price += changePrice / (1 + (start-s.Since)/changeHours)
		}
	}
	return price
}

func (s *search) moved(a Assignment, at float64) bool {
	moved := false
	for i := range s.Uses {
		u := &s.Uses[i]
		if u.Start > at {
			break
		}
		if u.Duty == a.Duty && at < u.End {
			moved = u.Tank != a.Tank
			if !moved {
				break
			}
		}
	}
	return moved
}

// rollOut improves the decisions that some assignments leave open. While
// anything is lost it works back from the first loss; then forward, on switches.
func (s *search) rollOut(kept []Assignment, effort Effort) {
	r := rollout{search: s, kept: kept}
	r.cost = math.Inf(1)
	var best rule
	for _, s.rule = range slices.Compact([]rule{{}, {true, s.Spare}, {true, 0}}) {
		if cost := s.try(kept, nil); cost < r.cost {
			r.adopt(nil, cost)
			best = s.rule
		}
		if math.IsInf(s.troubled, 1) && s.tight <= volumeTolerance {
			break
		}
	}
	s.rule = best
	for from := math.Inf(-1); r.passes < effort.OnLosses && !math.IsInf(r.troubled, 1) && from < math.Inf(1); {
		from = r.mendLoss(from, effort.OnLosses)
	}
	r.passes = 0
	for n := 0; n < len(r.decisions) && r.passes < effort.OnSwitches && math.IsInf(r.troubled, 1); n++ {
		r.vary(n, 0)
	}
}

// rollout is the best pass so far for one set of kept assignments.
type rollout struct {
	*search
	kept           []Assignment
	choices        []choice
	decisions      []decision
	cost, troubled float64
	passes         int
}

func (r *rollout) adopt(choices []choice, cost float64) {
	r.choices, r.cost, r.troubled = choices, cost, r.follower.troubled
	r.decisions = append(r.decisions[:0], r.follower.decisions...)
}

// lookBack is how many decisions before a loss are varied at a time.
const lookBack = 8

// mendLoss varies the decisions before the first loss, or those after from if
// that is later. It returns where to go on, which is infinite at the end.
func (r *rollout) mendLoss(from float64, passes int) float64 {
	next := slices.IndexFunc(r.decisions, func(d decision) bool { return d.at > max(from, r.troubled) })
	if next < 0 {
		next = len(r.decisions)
	}
	if from > r.troubled {
		next = min(next+lookBack-1, len(r.decisions))
	}
	const mostHalvings = 2
	before := r.cost
	for n := next - 1; n >= max(0, next-lookBack) && r.passes < passes; n-- {
		if n < len(r.decisions) {
			r.vary(n, mostHalvings)
		}
	}
	switch {
	case r.cost < before-lossPrice*volumeTolerance:
		return from
	case next >= len(r.decisions):
		return math.Inf(1)
	}
	return r.decisions[next].at
}

// mostRanks is how many candidates are tried at a decision.
const mostRanks = 4

// vary tries the other choices at one decision, with the operator's rule after it.
func (r *rollout) vary(n int, mostHalvings uint8) {
	d := r.decisions[n]
	if !d.duty.Fills() || !slices.ContainsFunc(r.Tanks, func(t Tank) bool { return t.Rest > 0 }) {
		mostHalvings = 0
	}
	for rank := range uint8(min(d.candidates, mostRanks)) {
		for halvings := range mostHalvings + 1 {
			choices := make([]choice, n+1)
			copy(choices, r.choices)
			if choices[n] == (choice{rank, halvings}) {
				continue
			}
			choices[n] = choice{rank, halvings}
			r.passes++
			if cost := r.tryWithin(r.kept, choices, r.cost); cost < r.cost-touching {
				r.adopt(choices, cost)
			}
		}
	}
}
