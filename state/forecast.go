package state

import (
	"slices"
	"sort"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/state/network"
)

// rate replaces a tank's forecast over a period. Those of one tank are in
// time order and do not overlap.
type rate struct {
	Rate float64 `json:"rate"`
	network.Period
}

func (f facts) changeRate(c *catalog, data *events.Rate, e events.Event) error {
	if err := c.needTank(data.Site, data.Product); err != nil {
		return err
	}
	side, id := f.Demand, tankOf(data.Site, data.Product)
	if e.Type == events.ProductionChanged {
		side = f.Production
	}
	rates, added := side[id], rate{data.Rate, periodFrom(data.Period, e.Time)}
	first := sort.Search(len(rates), func(i int) bool { return endsAfter(rates[i].Period, added.Since) })
	last := sort.Search(len(rates), func(i int) bool { return !endsAfter(added.Period, rates[i].Since) })
	var replacement []rate
	if first < last {
		if head, some := upTo(rates[first].Period, added.Since); some {
			replacement = append(replacement, rate{rates[first].Rate, head})
		}
	}
	replacement = append(replacement, added)
	if first < last && !added.Until.IsZero() {
		if tail, some := onFrom(rates[last-1].Period, added.Until); some {
			replacement = append(replacement, rate{rates[last-1].Rate, tail})
		}
	}
	side[id] = slices.Replace(rates, first, last, replacement...)
	return nil
}

// overlayRates is the forecast where no event has replaced it, and the events' rates.
func overlayRates(c *catalog, forecast []network.Flow, changed map[tankID][]rate) []network.Flow {
	flows := slices.Grow([]network.Flow(nil), len(forecast))
	for _, flow := range forecast {
		for _, period := range uncovered(flow.Period, changed[tankOf(flow.Site, flow.Product)]) {
			flow.Period = period
			flows = append(flows, flow)
		}
	}
	for _, id := range sortedKeys(changed) {
		if tank := c.tanks[id]; tank != nil {
			for _, r := range changed[id] {
				flows = append(flows, network.Flow{Site: tank.Site, Product: tank.Product, Rate: r.Rate, Period: r.Period})
			}
		}
	}
	return flows
}

func uncovered(p network.Period, rates []rate) []network.Period {
	var parts []network.Period
	for _, r := range rates {
		if head, some := upTo(p, r.Since); some {
			parts = append(parts, head)
		}
		rest, some := onFrom(p, r.Until)
		if r.Until.IsZero() || !some {
			return parts
		}
		p = rest
	}
	return append(parts, p)
}
