package tactical

import (
	"cmp"
	"math"
	"slices"

	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
	"github.com/linefill/linefill/state/network"
)

// handOver fills in the plan's targets and ship calls from its simulated lots.
func (r *refresh) handOver(plan *Plan, lots []quarter.Lot) {
	end := r.sc.Horizon.Hours()
	levels := r.Levels(lots, []float64{end})
	for _, tank := range r.sc.Tanks {
		if t, found := r.TankOf(tank.Site, tank.Product); found {
			low, high := tank.Band() // a target outside it would only be priced against it
			plan.Targets = append(plan.Targets, Target{tank.Site, tank.Product, min(max(math.Round(levels[t][0]), low), high)})
		}
	}
	for _, lot := range lots {
		// All of a lot's calls go together, so one may lie beyond the scenario's end.
		calls := slices.DeleteFunc(r.LiveCalls(&lot), func(call quarter.Call) bool { return call.Hour < 0 })
		if lot.Held || len(calls) == 0 || lot.Starts[0] >= end {
			continue
		}
		for _, call := range calls {
			rate, laytime := r.Site(call.Site).CallTerms(lot.Volume)
			plan.Ships = append(plan.Ships, network.Ship{
				ID: call.ID, Site: call.Site, Product: lot.Product, Operation: call.Operation,
				Volume: lot.Volume, Rate: rate, ETA: r.Time(call.Hour), Laytime: laytime,
			})
		}
		plan.Lots[slices.IndexFunc(plan.Lots, func(l Lot) bool { return l.ID == lot.ID })].HandedOver = true
	}
	slices.SortFunc(plan.Ships, func(a, b network.Ship) int { return cmp.Or(a.ETA.Compare(b.ETA), cmp.Compare(a.ID, b.ID)) })
	for _, ship := range r.sc.Ships {
		if !r.held[ship.ID] && shipIndex(plan.Ships, ship.ID) < 0 {
			plan.Withdrawn = append(plan.Withdrawn, ship.ID)
		}
	}
}

// Apply returns a copy of a scenario with the targets and ship calls that Refresh worked out.
func (p *Plan) Apply(sc *network.Scenario) *network.Scenario {
	sc = sc.Clone()
	targets := map[[2]string]float64{}
	for _, target := range p.Targets {
		targets[[2]string{target.Site, target.Product}] = target.Stock
	}
	for i, tank := range sc.Tanks {
		if stock, found := targets[[2]string{tank.Site, tank.Product}]; found {
			sc.Tanks[i].Target = &stock
		}
	}
	sc.Ships = slices.DeleteFunc(sc.Ships, func(ship network.Ship) bool { return slices.Contains(p.Withdrawn, ship.ID) })
	for _, ship := range p.Ships {
		if at := shipIndex(sc.Ships, ship.ID); at >= 0 {
			sc.Ships[at] = ship
		} else {
			sc.Ships = append(sc.Ships, ship)
		}
	}
	return sc
}

func shipIndex(ships []network.Ship, id string) int {
	return slices.IndexFunc(ships, func(ship network.Ship) bool { return ship.ID == id })
}
