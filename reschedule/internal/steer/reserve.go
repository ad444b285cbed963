package steer

import (
	"slices"
	"time"

	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

const (
	// reserveShare is the part of a lower margin that is its reserve: one standard deviation.
	reserveShare = 1.0 / 3
	// An hour at the heel is priced as the shortage of riskShare of that hour's demand.
	riskShare = 0.05
)

// Reserve is the stock just above the heel of a tank that sells. A margin's price is the same for each
// volume, so a plan would empty a small tank to keep a large one further from a risk that is remote.
type Reserve struct {
	Level float64
	// Price is for a volume below Level for an hour.
	Price float64
}

func reserves(sc *network.Scenario, margins []state.Margin) []Reserve {
	demand := map[[2]string][]network.Flow{}
	for _, f := range sc.Demand {
		key := [2]string{f.Site, f.Product}
		demand[key] = append(demand[key], f)
	}
	all, shortage := make([]Reserve, len(sc.Tanks)), sc.Weights()[network.Shortage]
	for i := range sc.Tanks {
		tank, depth := &sc.Tanks[i], reserveShare*margins[i].Low
		if rate := sc.VolumeOf(demand[[2]string{tank.Site, tank.Product}]) / sc.Horizon.Hours(); rate > 0 && depth > 0 {
			all[i] = Reserve{tank.Heel + depth, riskShare * rate * tank.ShortagePrice(shortage) / depth}
		}
	}
	return all
}

// Cost prices a level that goes from a to b in some hours.
func (r Reserve) Cost(a, b, hours float64) float64 {
	low, high := min(a, b), max(a, b)
	switch {
	case low >= r.Level:
		return 0
	case high > r.Level:
		return r.Price * (r.Level - low) / 2 * hours * (r.Level - low) / (high - low)
	}
	return r.Price * (r.Level - (a+b)/2) * hours
}

// costOf prices a tank's stock from now on.
func (r Reserve) costOf(stock *flow.Stock, now time.Time) (cost float64) {
	last := flow.Point{Time: now, Level: stock.At(now)}
	ahead := slices.IndexFunc(stock.Curve, func(p flow.Point) bool { return p.Time.After(now) })
	for i := ahead; i >= 0 && i < len(stock.Curve); i++ {
		cost += r.Cost(last.Level, stock.Curve[i].Level, stock.Curve[i].Time.Sub(last.Time).Hours())
		last = stock.Curve[i]
	}
	return cost
}
