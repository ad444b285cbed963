package steer

import (
	"slices"
	"time"

	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

// A margin on a product's stock is no help while all of it settles. So a physical tank
// should be certified some time before it is drawn: its spare time.
const (
	// spareShare is the part of the time that the lower margin lasts. Spare time lies within limits, which scale with the margins.
	spareShare            = 0.5
	leastSpare, mostSpare = time.Hour, 12 * time.Hour
	// tightShare is the price of a volume that is drawn within it, as a share of the price of shortage.
	tightShare = 0.02
)

// TightPrice is that of a volume that is drawn from a tank within its spare time.
func TightPrice(tank *network.Tank, weights network.Terms) float64 {
	return tightShare * tank.ShortagePrice(weights[network.Shortage])
}

// spareTimes are by site and product, for those with a physical tank that rests.
func spareTimes(sc *network.Scenario, margins []state.Margin, scale float64) map[[2]string]time.Duration {
	spare := map[[2]string]time.Duration{}
	for i := range sc.PhysicalTanks {
		t := &sc.PhysicalTanks[i]
		key := [2]string{t.Site, t.Product}
		if _, known := spare[key]; known || t.Rest() == 0 {
			continue
		}
		sum := sumOf(sc, t.Site, t.Product)
		if sum < 0 {
			continue
		}
		demand := sc.VolumeOf(slices.DeleteFunc(slices.Clone(sc.Demand), func(f network.Flow) bool { return f.Site != t.Site || f.Product != t.Product }))
		lasts := 0.0
		if demand > 0 {
			lasts = margins[sum].Low / demand * float64(sc.Horizon)
		}
		spare[key] = time.Duration(min(max(spareShare*lasts, scale*float64(leastSpare)), scale*float64(mostSpare)))
	}
	return spare
}

func sumOf(sc *network.Scenario, site, product string) int {
	return slices.IndexFunc(sc.Tanks, func(t network.Tank) bool { return t.Site == site && t.Product == product })
}

// Spare is the spare time of a product's physical tanks.
func (s Steering) Spare(site, product string) time.Duration { return s.spare[[2]string{site, product}] }

// tightCost prices what a report draws from now on within the spare times.
func (s Steering) tightCost(sc *network.Scenario, report *flow.Report, now time.Time) (cost float64) {
	weights := sc.Weights()
	for i := range report.PhysicalStocks {
		tank := &sc.PhysicalTanks[i]
		filled := tank.Filled
		for _, d := range report.PhysicalStocks[i].Duties {
			if d.Fills() {
				filled = d.End
				continue
			}
			since := slices.MaxFunc([]time.Time{d.Start, now}, time.Time.Compare)
			tight := min(filled.Add(time.Duration(tank.Rest())+s.Spare(tank.Site, d.Product)).Sub(since), d.End.Sub(since))
			if tank.Rest() > 0 && tight > 0 {
				cost += TightPrice(&sc.Tanks[sumOf(sc, tank.Site, d.Product)], weights) * d.Volume * float64(tight) / float64(d.End.Sub(d.Start))
			}
		}
	}
	return cost
}
