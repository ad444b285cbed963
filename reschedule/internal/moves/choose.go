package moves

import (
	"cmp"

	"github.com/linefill/linefill/reschedule/internal/model"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/random"
)

// anyLot picks a lot that may move from the lanes in focus, or returns nil.
func (p *Mover) anyLot() *plan.Lot {
	for range p.Params.Tries.Lanes {
		stays := p.Lanes[random.Pick(&p.Rand, p.near.lanes)]
		if p.FrozenUntil > 0 {
			stays = stays[stays.FirstEndingAfter(p.FrozenUntil):]
		}
		if len(stays) > 0 {
			if l := random.Pick(&p.Rand, stays).Lot; p.Movable(l) {
				return l
			}
		}
	}
	return nil
}

// anyLane picks one of the lanes that a lot is on, most often a pipe.
func (p *Mover) anyLane(l *plan.Lot) int32 {
	if legs := l.Service.Legs; len(legs) > 0 && !p.rarely() {
		return random.Pick(&p.Rand, legs).Pipe
	}
	return random.Pick(&p.Rand, l.Lanes)
}

// neighbour is the lot so many places from l on a lane, or nil.
func (p *Mover) neighbour(l *plan.Lot, n int32, places int) *plan.Lot {
	stays := p.Lanes[n]
	if at := stays.FirstEndingAfter(l.Start) + places; at >= 0 && at < len(stays) && !stays[at].Lot.Service.Closing {
		return stays[at].Lot
	}
	return nil
}

// nearest is the closest movable lot of a service before t (way -1) or after it (way 1).
func (p *Mover) nearest(s *model.Service, t model.Second, way int, except *plan.Lot) *plan.Lot {
	stays := p.Lanes[s.Lane]
	at := stays.FirstEndingAfter(t)
	if way < 0 && (at == len(stays) || stays[at].Since >= t) {
		at--
	}
	for ; at >= 0 && at < len(stays); at += way {
		if l := stays[at].Lot; l.Service.Base == s.Base && l != except && p.Movable(l) {
			return l
		}
	}
	return nil
}

// nearestOf tries a few of the services for a lot near t.
func (p *Mover) nearestOf(services []*model.Service, t model.Second, way int, except *plan.Lot) *plan.Lot {
	if len(services) == 0 {
		return nil
	}
	first := p.Rand.IntN(len(services))
	for i := range min(len(services), p.Params.Tries.Services) {
		if l := p.nearest(services[(first+i)%len(services)], t, way, except); l != nil {
			return l
		}
	}
	return nil
}

// room is the period around l that is free on all its lanes.
func (p *Mover) room(l *plan.Lot) (since, until model.Second) {
	since, until = max(p.FrozenUntil, l.Service.Earliest), p.Horizon
	for _, n := range l.Lanes {
		stays := p.Lanes[n]
		at := stays.FirstEndingAfter(l.Start)
		if at > 0 {
			since = max(since, stays[at-1].Until)
		}
		if at+1 < len(stays) {
			until = min(until, stays[at+1].Since)
		}
	}
	return since, until
}

// boundaryNear is the edge of a stay close to t, where a new lot splits no other.
func (p *Mover) boundaryNear(n int32, t model.Second) model.Second {
	stays := p.Lanes[n]
	if last := len(stays) - 1; last >= 0 && stays[last].Lot.Service.Closing {
		stays = stays[:last]
	}
	at := stays.FirstEndingAfter(t)
	switch {
	case at < len(stays) && (stays[at].Since <= t || p.sometimes()):
		if p.coin() {
			return stays[at].Since
		}
		return stays[at].Until
	case at > 0 && p.coin():
		return stays[at-1].Until
	}
	return t
}

// coin, sometimes, seldom and rarely choose between the ways of making a move.
func (p *Mover) coin() bool      { return p.Rand.OneIn(2) }
func (p *Mover) sometimes() bool { return p.Rand.OneIn(p.Params.Odds.Sometimes) }
func (p *Mover) seldom() bool    { return p.Rand.OneIn(p.Params.Odds.Seldom) }
func (p *Mover) rarely() bool    { return p.Rand.OneIn(p.Params.Odds.Rarely) }

func (p *Mover) twoUpTo(most int) int { return 2 + p.Rand.IntN(most-1) }

func (p *Mover) direction() int { return 2*p.Rand.IntN(2) - 1 }

// forwards is one of the placements that make room by moving later lots.
func (p *Mover) forwards() plan.Placement { return plan.Delaying + plan.Placement(p.Rand.IntN(2)) }

func (p *Mover) anyPlacement() plan.Placement {
	return random.Pick(&p.Rand, []plan.Placement{plan.Delaying, plan.Squeezing, plan.Squeezing, plan.Advancing, plan.Overwriting, plan.Waiting})
}

// newOrder is a lot of a service at its highest rate or, where the rate has a price or a limit of its own, often at any.
func (p *Mover) newOrder(s *model.Service, start model.Second, volume float64) plan.Order {
	o := plan.Order{Service: s, Start: start, Volume: volume, Rate: s.MaxRate, AvoidPeaks: !p.seldom()}
	if (p.HasHydraulics || p.HasSteadiness || p.HasSlowTanks) && s.LineUp != nil && p.coin() {
		o.Rate -= (s.MaxRate - s.MinRate) * p.Rand.Float()
	}
	return o
}

// variant is the most promising of a few services like s.
func (p *Mover) variant(s *model.Service) *model.Service {
	if s.LineUp == nil {
		return s
	}
	best := s
	for range p.Params.Tries.Variants {
		if other := p.anyVariant(s); other != s && (best == s || p.reducedCost(other) < p.reducedCost(best)) {
			best = other
		}
		if p.Smoothing == 0 {
			break // There are no slopes to choose by.
		}
	}
	return best
}

// reducedCost is about what the search would pay for pumping one more unit of volume by a service.
func (p *Mover) reducedCost(s *model.Service) float64 {
	if s.LineUp == nil {
		return 0
	}
	arrival := p.Prices.Target
	if end := p.EndTank(s); end != model.None {
		arrival = p.Slope(end)
	}
	return s.Price - p.Slope(s.Source) + arrival
}

// anyVariant is another product in a service's line-up, or its product another way.
func (p *Mover) anyVariant(s *model.Service) *model.Service {
	switch {
	case len(s.Related) > 0 && (p.coin() || s.Cargo > 0):
		return random.Pick(&p.Rand, s.Related)
	case len(s.LineUp.Plain) > 0:
		return cmp.Or(p.WithTapsOf(random.Pick(&p.Rand, s.LineUp.Plain), s, s.MaxRate), s)
	}
	return s
}
