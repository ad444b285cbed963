package kpi

import (
	"slices"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

// endlessCover, in days, stands for a year or more, and for a tank without demand.
const endlessCover = 365

// tankView joins a tank with its projection and its forecast demand.
type tankView struct {
	*network.Tank
	stock *flow.Stock
	// demand covers the horizon in order, one rate to a stretch.
	demand []network.Flow
	// meanRate is the demand assumed beyond the horizon.
	meanRate float64
}

func tankViews(r Revision) []tankView {
	sc := r.Scenario
	entries := map[[2]string][]network.Flow{}
	for _, entry := range sc.Demand {
		key := [2]string{entry.Site, entry.Product}
		entries[key] = append(entries[key], entry)
	}
	views := make([]tankView, len(r.Report.Stocks))
	for i := range views {
		tank := &sc.Tanks[i]
		view := tankView{Tank: tank, stock: &r.Report.Stocks[i]}
		view.demand = stretches(entries[[2]string{tank.Site, tank.Product}], sc.Start, sc.End())
		for _, s := range view.demand {
			view.meanRate += s.Rate * s.Until.Sub(s.Since).Hours() / sc.Horizon.Hours()
		}
		views[i] = view
	}
	return views
}

// stretches adds overlapping entries up.
func stretches(entries []network.Flow, start, end time.Time) []network.Flow {
	edges := []time.Time{start, end}
	for _, entry := range entries {
		for _, edge := range []time.Time{entry.Since, entry.Until} {
			if edge.After(start) && edge.Before(end) {
				edges = append(edges, edge)
			}
		}
	}
	slices.SortFunc(edges, time.Time.Compare)
	edges = slices.CompactFunc(edges, time.Time.Equal)
	sums := make([]network.Flow, len(edges)-1)
	for i := range sums {
		sums[i].Period = network.Period{Since: edges[i], Until: edges[i+1]}
		for _, entry := range entries {
			if overlap(entry.Period, edges[i], edges[i+1]) > 0 {
				sums[i].Rate += entry.Rate
			}
		}
	}
	return sums
}

func (v tankView) tags() tags { return tags{"site": v.Site, "product": v.Product} }

func (v tankView) fieldsAt(t time.Time) fields {
	low, high := v.Band()
	capacity := v.capacityAt(t)
	return fields{
		"stock":         v.stock.At(t),
		"days_of_cover": v.daysOfCover(t),
		"heel":          v.Heel,
		"band_min":      low,
		"band_max":      min(high, capacity),
		"capacity":      capacity,
	}
}

func (v tankView) capacityAt(t time.Time) float64 {
	for _, work := range slices.Backward(v.Maintenance) {
		if overlap(work.Period, t, t.Add(time.Nanosecond)) > 0 {
			return work.Capacity
		}
	}
	return v.Capacity
}

// daysOfCover is how long the stock above the heel at t would meet the forecast
// demand if nothing more came in.
func (v tankView) daysOfCover(t time.Time) float64 {
	usable := max(0, v.stock.At(t)-v.Heel)
	var hours float64
	for _, s := range v.demand {
		length := overlap(s.Period, t, s.Until).Hours()
		if s.Rate*length > usable {
			return min(endlessCover, (hours+usable/s.Rate)/24)
		}
		usable -= s.Rate * length
		hours += length
	}
	if v.meanRate <= 0 {
		return endlessCover
	}
	return min(endlessCover, (hours+usable/v.meanRate)/24)
}

func lost(losses []flow.Loss) float64 {
	var volume float64
	for _, loss := range losses {
		volume += loss.Volume
	}
	return volume
}
