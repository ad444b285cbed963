package synthetic

import (
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// bottomless is a stock that no schedule can exhaust.
const bottomless = 1e9

// swings simulates a schedule with tanks that never run dry or fill up, and
// returns each stock relative to its start.
func swings(sc *network.Scenario, s *schedule.Schedule) []flow.Stock {
	open := *sc
	open.Tanks = slices.Clone(sc.Tanks)
	for i, tank := range open.Tanks {
		open.Tanks[i] = network.Tank{Site: tank.Site, Product: tank.Product, Stock: bottomless, Capacity: 2 * bottomless, Settling: tank.Settling}
	}
	stocks := flow.Simulate(&open, s).Stocks
	for _, stock := range stocks {
		for i := range stock.Curve {
			stock.Curve[i].Level -= bottomless
		}
	}
	return stocks
}

// addForecast offsets a tank's net gain by demand, or its net loss by production.
func addForecast(sc *network.Scenario, tank *network.Tank, gainRate float64, during network.Period) {
	entry := network.Flow{Site: tank.Site, Product: tank.Product, Rate: math.Abs(gainRate), Period: during}
	if gainRate > 0 {
		sc.Demand = append(sc.Demand, entry)
	} else if gainRate < 0 {
		sc.Production = append(sc.Production, entry)
	}
}

// fitForecasts gives each of a network's own tanks the steadiest production
// and demand under which a schedule keeps it within its band.
func fitForecasts(sc *network.Scenario, hidden *schedule.Schedule) {
	for i, stock := range swings(sc, hidden) {
		tank := &sc.Tanks[i]
		low, high := tank.Band()
		for _, m := range tank.Maintenance {
			high = min(high, m.Capacity)
		}
		const margin = 0.9
		room := network.Range{Min: margin * min(0, low-tank.Stock), Max: margin * max(0, high-tank.Stock)}
		for _, piece := range straighten(stock.Curve, room) {
			first, last := piece[0], piece[len(piece)-1]
			during := network.Period{Since: first.Time.Round(time.Second), Until: last.Time.Round(time.Second)}
			if hours := during.Until.Sub(during.Since).Hours(); hours > 0 {
				addForecast(sc, tank, roundTo((last.Level-first.Level)/hours, 1e-4), during)
			}
		}
		if tank.Target != nil {
			tank.Target = new(tank.Stock)
		}
	}
}

// straighten halves a curve until each piece stays within room of its own chord.
func straighten(curve []flow.Point, room network.Range) [][]flow.Point {
	first, last := curve[0], curve[len(curve)-1]
	strays := func(p flow.Point) bool {
		chord := first.Level + (last.Level-first.Level)*float64(p.Time.Sub(first.Time))/float64(last.Time.Sub(first.Time))
		return p.Level-chord < room.Min || p.Level-chord > room.Max
	}
	if len(curve) <= 2 || !slices.ContainsFunc(curve[1:len(curve)-1], strays) {
		return [][]flow.Point{curve}
	}
	middle := len(curve) / 2
	return append(straighten(curve[:middle+1], room), straighten(curve[middle:], room)...)
}
