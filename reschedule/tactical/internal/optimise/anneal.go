package optimise

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
)

const (
	// movesPerOffer ends the annealing of a small problem early.
	movesPerOffer = 10_000
	// The temperature falls from hot to cold times the weight of a typical lot.
	hot, cold = 0.3, 0.02
	// reach is how many sub-periods a move may shift a lot.
	reach = 3
)

// annealer exchanges one or two lots at a time. It gives the solver a first
// plan, which the solver is slow to find on its own.
type annealer struct {
	*ledger
	random *rand.Rand
	// lanes holds the entries by lane, sub-period and size.
	lanes map[int][][]*entry
	// sending and receiving list the lanes at each tank.
	sending, receiving [][]int
	out, in            []*entry
}

func anneal(ctx context.Context, q *quarter.Quarter, offers []*quarter.Offer, limit time.Duration, random *rand.Rand) []*quarter.Offer {
	began, a := time.Now(), newAnnealer(q, offers, random)
	var best []*quarter.Offer
	bestCost, weight, moves := a.cost, a.lotWeight(), movesPerOffer*len(offers)
	var temperature float64
	for move := range moves {
		if move%1024 == 0 {
			progress := max(float64(move)/float64(moves), time.Since(began).Seconds()/limit.Seconds())
			if progress >= 1 || ctx.Err() != nil {
				break
			}
			temperature = weight * hot * math.Pow(cold/hot, progress)
		}
		if a.propose() && a.try(a.out, a.in, temperature*random.ExpFloat64()) && a.cost < bestCost-slack {
			best, bestCost = a.offers(), a.cost
		}
	}
	return best
}

func newAnnealer(q *quarter.Quarter, offers []*quarter.Offer, random *rand.Rand) *annealer {
	a := &annealer{
		ledger: newLedger(q, offers), random: random, lanes: map[int][][]*entry{},
		sending: make([][]int, len(q.Tanks)), receiving: make([][]int, len(q.Tanks)),
	}
	for i := range a.entries {
		e := &a.entries[i]
		if a.lanes[e.Lane] == nil {
			a.lanes[e.Lane] = make([][]*entry, len(q.SubPeriods))
			a.sending[e.From] = append(a.sending[e.From], e.Lane)
			a.receiving[e.To] = append(a.receiving[e.To], e.Lane)
		}
		a.lanes[e.Lane][e.SubPeriod] = append(a.lanes[e.Lane][e.SubPeriod], e)
	}
	return a
}

// lotWeight is the mean of a lot's cost plus the penalty for its volume being out of band for a sub-period.
func (a *annealer) lotWeight() float64 {
	var sum float64
	for _, e := range a.entries {
		sum += e.Cost + e.Volume*a.accounts[e.To].limits[e.SubPeriod].Operating
	}
	return sum / float64(len(a.entries))
}

// propose fills out and in with a random move, and is false if that does not exist.
func (a *annealer) propose() bool {
	a.out, a.in = a.out[:0], a.in[:0]
	kind := a.random.IntN(10)
	if kind == 0 || len(a.chosen) == 0 {
		a.in = append(a.in, &a.entries[a.random.IntN(len(a.entries))])
		return true
	}
	e := pick(a.random, a.chosen)
	a.out = append(a.out, e)
	switch kind {
	case 1: // drop
		return true
	case 2, 3: // shift or resize
		return a.add(e.Lane, e)
	case 4: // another origin or destination
		return a.add(a.sibling(e), e)
	case 5: // split
		return a.add(e.Lane, e) && a.add(a.sibling(e), e)
	}
	other := a.partner(e)
	if other == nil {
		return false
	}
	a.out = append(a.out, other)
	switch kind {
	case 6: // merge
		return a.add(e.Lane, e)
	case 7: // shift or resize both
		return a.add(e.Lane, e) && a.add(other.Lane, other)
	case 8: // trade places in time
		return a.add(e.Lane, other) && a.add(other.Lane, e)
	}
	return a.add(a.sibling(e), e) && a.add(a.sibling(other), other)
}

// add proposes a lot of a lane at about the time of another, and often of its size.
func (a *annealer) add(lane int, like *entry) bool {
	sub := like.SubPeriod
	if a.random.IntN(3) > 0 {
		sub += a.random.IntN(2*reach+1) - reach
	}
	subs := a.lanes[lane]
	if sub < 0 || sub >= len(subs) || len(subs[sub]) == 0 {
		return false
	}
	e := pick(a.random, subs[sub])
	if like.Size < len(subs[sub]) && a.random.IntN(3) == 0 {
		e = subs[sub][like.Size]
	}
	a.in = append(a.in, e)
	return true
}

// sibling is a lane from the same tank, or to the same tank.
func (a *annealer) sibling(e *entry) int {
	if a.random.IntN(3) == 0 {
		return pick(a.random, a.sending[e.From])
	}
	return pick(a.random, a.receiving[e.To])
}

// partner is another chosen lot that shares a tank with e and is near it in time, or nil.
func (a *annealer) partner(e *entry) *entry {
	first := a.random.IntN(len(a.chosen))
	for _, part := range [2][]*entry{a.chosen[first:], a.chosen[:first]} {
		for _, other := range part {
			apart := other.SubPeriod - e.SubPeriod
			if other != e && max(apart, -apart) <= 3*reach && shareTank(e.Offer, other.Offer) {
				return other
			}
		}
	}
	return nil
}

func pick[T any](random *rand.Rand, list []T) T { return list[random.IntN(len(list))] }
