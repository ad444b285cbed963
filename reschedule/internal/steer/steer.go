// Package steer prices what the published cost leaves out, because it shows
// only when a plan is carried out and revised: how near the plan takes each tank
// to its limits, and the state in which it leaves the network when the horizon ends.
//
// A planner is given a copy of the scenario whose operating bands are narrowed
// to the margins, whose pipes take no product that could never leave them, and
// for each tank a reserve and a range for its final stock. The keeper compares
// plans by the same prices, or it would refuse a safer plan for being dearer on paper.
package steer

import (
	"cmp"
	"slices"
	"time"

	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// marginShare is the price of a volume that lies inside a margin for an hour, as a share
// of the price of shortage. A scenario that prices its operating band has a price of its own.
const marginShare = 1e-4

// mostPumpings caps that at so many times the price of pumping the volume. Where shortage is priced
// out of all proportion, every reading would otherwise be worth a new order.
const mostPumpings = 3

// Steering is the prices for one live state. The zero value adds none.
type Steering struct {
	// margins follow the scenario's tanks, as do Reserves and Ends.
	margins  []state.Margin
	price    float64
	Reserves []Reserve
	Ends     []End
	Soon     Soon
	spare    map[[2]string]time.Duration
	// deliverable has the pipes in which a product could be stranded.
	deliverable map[string][]string
}

// New scales the state's margins. With rolling, the horizon's end is not the network's.
func New(live *state.State, scale float64, rolling bool) Steering {
	if scale <= 0 && !rolling {
		return Steering{}
	}
	sc, margins := live.Scenario(), live.Margins()
	weights := sc.Weights()
	s := Steering{price: weights[network.Band], Soon: soon, deliverable: deliverable(sc)}
	if s.price == 0 {
		s.price = marginShare * max(weights[network.Shortage], weights[network.Curtailment])
		s.price = min(s.price, cmp.Or(mostPumpings*weights[network.Volume], s.price))
	}
	for i := range margins {
		m, half := &margins[i], (sc.Tanks[i].Capacity-sc.Tanks[i].Heel)/2
		m.Low, m.High = min(scale*m.Low, half), min(scale*m.High, half)
	}
	if scale > 0 {
		s.margins, s.Reserves, s.spare = margins, reserves(sc, margins), spareTimes(sc, margins, scale)
	}
	if rolling {
		s.Ends = ends(sc, margins, s.price)
	}
	return s
}

// Scenario is sc with its operating bands narrowed to the margins, and its pipes closed to what
// would be stranded in them. It shares the rest with sc.
func (s Steering) Scenario(sc *network.Scenario) *network.Scenario {
	if s.margins == nil && len(s.deliverable) == 0 {
		return sc
	}
	steered := *sc
	steered.Pipes = s.withoutStranding(sc.Pipes)
	if s.margins == nil {
		return &steered
	}
	steered.Tanks, steered.Costs = slices.Clone(sc.Tanks), sc.Weights()
	for i, m := range s.margins {
		tank := &steered.Tanks[i]
		low, high := tank.Heel, tank.Capacity
		if steered.Costs[network.Band] > 0 {
			low, high = tank.Band()
		}
		// A margin never pushes one side of the band past the other.
		low = max(low, min(tank.Heel+m.Low, high))
		high = min(high, max(tank.Capacity-m.High, low))
		tank.Min, tank.Max = &low, &high
	}
	steered.Costs[network.Band] = s.price
	return &steered
}

// Cost is what a schedule of sc costs with the steering. The report is its own, from now on.
func (s Steering) Cost(sc *network.Scenario, plan *schedule.Schedule, report *flow.Report, now time.Time) float64 {
	cost := report.Cost
	if steered := s.Scenario(sc); steered != sc {
		own := flow.SimulateFrom(steered, plan, now)
		cost = own.Cost + s.tightCost(sc, report, now)
		if len(own.Faults) > len(report.Faults) {
			cost += sc.Weights()[network.Shortage] * sc.VolumeOf(sc.Demand) * strandedShare
		}
	}
	for i, reserve := range s.Reserves {
		cost += reserve.costOf(&report.Stocks[i], now)
	}
	for i, end := range s.Ends {
		cost += end.Cost(report.Stocks[i].At(sc.End()))
	}
	return cost + s.Soon.cost(sc, report, now)
}
