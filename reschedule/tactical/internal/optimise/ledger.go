package optimise

import (
	"slices"

	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
)

// slack forgives the rounding of sums of resources.
const slack = 1e-6

// entry is an offer as the ledger books it.
type entry struct {
	*quarter.Offer
	changes []change
	takes   []take
	// slot is shared by the sizes of one lane and sub-period.
	slot int
}

// change is a volume that enters a group of tanks during a sub-period.
type change struct {
	group, sub int
	volume     float64
}

type take struct {
	resource int
	amount   float64
}

// account is one group's stock at the end of each sub-period.
type account struct {
	// limits hold penalties per sub-period, not per day.
	limits                  []quarter.Limits
	level, penalty, pending []float64
	// since is the first sub-period with a pending change, or their count.
	since int
}

// ledger prices a change of a few lots by the tanks that they touch.
type ledger struct {
	entries  []entry
	accounts []account
	room     []float64
	taken    []bool
	touched  []int
	chosen   []*entry
	cost     float64
}

func newLedger(q *quarter.Quarter, offers []*quarter.Offer) *ledger {
	l := &ledger{cost: q.Price(q.Committed, q.SubPeriods).Total()}
	levels := q.Levels(q.Committed, quarter.Ends(q.SubPeriods))
	groupsOf := make([][]int, len(q.Tanks))
	for g, group := range q.Groups {
		l.accounts = append(l.accounts, newAccount(q, &group, levels))
		for _, tank := range group.Tanks {
			groupsOf[tank] = append(groupsOf[tank], g)
		}
	}
	resources := map[quarter.Resource]int{}
	for i, offer := range offers {
		if i == 0 || !sameSlot(offers[i-1], offer) {
			l.taken = append(l.taken, false)
		}
		e := entry{Offer: offer, slot: len(l.taken) - 1}
		eachChange(q, offer, func(tank, sub int, volume float64) {
			for _, g := range groupsOf[tank] {
				e.changes = append(e.changes, change{g, sub, volume})
			}
		})
		for _, use := range offer.Uses {
			if _, known := resources[use.Resource]; !known {
				resources[use.Resource], l.room = len(l.room), append(l.room, q.Room(use.Resource))
			}
			e.takes = append(e.takes, take{resources[use.Resource], use.Amount})
		}
		l.entries = append(l.entries, e)
	}
	return l
}

func newAccount(q *quarter.Quarter, group *quarter.Group, levels [][]float64) account {
	a := account{pending: make([]float64, len(q.SubPeriods)), since: len(q.SubPeriods)}
	for s, sub := range q.SubPeriods {
		limits := group.Limits[q.MonthOf(sub.Since)]
		limits.Operating *= sub.Hours() / 24
		limits.Physical *= sub.Hours() / 24
		a.limits, a.level = append(a.limits, limits), append(a.level, group.Level(levels, s))
		a.penalty = append(a.penalty, a.penaltyAt(s, a.level[s]))
	}
	return a
}

func (a *account) penaltyAt(s int, level float64) float64 {
	l := &a.limits[s]
	if level >= l.Min && level <= l.Max {
		return 0
	}
	operating, physical := l.Excess(level)
	return operating*l.Operating + physical*l.Physical
}

// try exchanges the lots out for the lots in, if they fit and the cost rises by less than limit.
func (l *ledger) try(out, in []*entry, limit float64) bool {
	for _, e := range out {
		l.reserve(e, -1)
	}
	reserved := 0
	for reserved < len(in) && l.fits(in[reserved]) {
		l.reserve(in[reserved], 1)
		reserved++
	}
	if reserved == len(in) {
		rise := l.post(out, -1) + l.post(in, 1) + l.pendingPenalty()
		l.settle(rise < limit)
		if rise < limit {
			l.cost += rise
			l.chosen = append(slices.DeleteFunc(l.chosen, func(e *entry) bool { return slices.Contains(out, e) }), in...)
			return true
		}
	}
	for _, e := range in[:reserved] {
		l.reserve(e, -1)
	}
	for _, e := range out {
		l.reserve(e, 1)
	}
	return false
}

func (l *ledger) fits(e *entry) bool {
	return !l.taken[e.slot] && !slices.ContainsFunc(e.takes, func(t take) bool { return t.amount > l.room[t.resource]+slack })
}

func (l *ledger) reserve(e *entry, sign float64) {
	l.taken[e.slot] = sign > 0
	for _, t := range e.takes {
		l.room[t.resource] -= sign * t.amount
	}
}

// post makes the entries' changes pending, and returns the change in transport cost.
func (l *ledger) post(entries []*entry, sign float64) (cost float64) {
	for _, e := range entries {
		cost += sign * e.Cost
		for _, c := range e.changes {
			a := &l.accounts[c.group]
			if a.since == len(a.pending) {
				l.touched = append(l.touched, c.group)
			}
			a.pending[c.sub] += sign * c.volume
			a.since = min(a.since, c.sub)
		}
	}
	return cost
}

func (l *ledger) pendingPenalty() (rise float64) {
	for _, g := range l.touched {
		a, moved := &l.accounts[g], 0.0
		for s := a.since; s < len(a.pending); s++ {
			if moved += a.pending[s]; moved != 0 {
				rise += a.penaltyAt(s, a.level[s]+moved) - a.penalty[s]
			}
		}
	}
	return rise
}

// settle books the pending changes, or forgets them.
func (l *ledger) settle(book bool) {
	for _, g := range l.touched {
		a, moved := &l.accounts[g], 0.0
		for s := a.since; book && s < len(a.pending); s++ {
			moved += a.pending[s]
			a.level[s] += moved
			a.penalty[s] = a.penaltyAt(s, a.level[s])
		}
		clear(a.pending[a.since:])
		a.since = len(a.pending)
	}
	l.touched = l.touched[:0]
}

func (l *ledger) offers() []*quarter.Offer {
	offers := make([]*quarter.Offer, len(l.chosen))
	for i, e := range l.chosen {
		offers[i] = e.Offer
	}
	return offers
}
