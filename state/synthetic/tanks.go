package synthetic

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// openTanks puts a tank wherever the hidden schedule draws or delivers, and
// wherever a pipe's first linefill comes out.
func (g *generator) openTanks() {
	needed := map[tankKey]bool{}
	for _, pipe := range g.sc.Pipes {
		needed[tankKey{pipe.To, pipe.Linefill[0].Product}] = true
	}
	for _, r := range g.hidden.Runs {
		needed[tankKey{r.From, r.Product}] = true
	}
	for _, a := range flow.Simulate(g.sc, g.hidden).Arrivals {
		if a.Delivered > 0 {
			needed[tankKey{a.Site, a.Product}] = true
		}
	}
	byName := func(a, b tankKey) int {
		return cmp.Or(len(a.site)-len(b.site), cmp.Compare(a.site, b.site), cmp.Compare(a.product, b.product))
	}
	for _, key := range slices.SortedFunc(maps.Keys(needed), byName) {
		g.sc.Tanks = append(g.sc.Tanks, network.Tank{Site: key.site, Product: key.product})
	}
}

// addShips lets ships take over part of the largest gains and losses of tanks.
func (g *generator) addShips() {
	if g.Ships == 0 {
		return
	}
	var gains []float64
	for _, stock := range swings(g.sc, g.hidden) {
		gains = append(gains, stock.At(g.sc.End()))
	}
	berths := map[string]*diary{}
	minutes := clock{grid: 60, horizon: int(g.Horizon.Hours() * hour)}
	for n := range g.Ships {
		i := g.random.IntN(len(gains))
		for range 5 {
			if other := g.random.IntN(len(gains)); math.Abs(gains[other]) > math.Abs(gains[i]) {
				i = other
			}
		}
		tank, rate := &g.sc.Tanks[i], g.volume(1500)
		hours := min(max(math.Abs(gains[i])*between(g.random, 0.3, 0.6)/rate, 1), 20, g.Horizon.Hours()/4)
		ship := network.Ship{
			ID: fmt.Sprintf("ship-%d", n+1), Site: tank.Site, Product: tank.Product, Operation: network.Load,
			Volume: figures(hours * rate), Rate: rate, Laytime: min(network.Duration(48*time.Hour), g.Horizon/2),
		}
		if gains[i] -= ship.Volume; gains[i]+ship.Volume < 0 {
			ship.Operation, gains[i] = network.Discharge, gains[i]+2*ship.Volume
		}
		ship.ETA = after(g.sc, math.Floor(between(g.random, 0.1, 0.7)*g.Horizon.Hours()))
		if berths[ship.Site] == nil {
			berths[ship.Site] = &diary{limit: 1}
		}
		g.berth(ship, berths[ship.Site], minutes)
	}
	for i := range g.sc.Sites {
		if site := &g.sc.Sites[i]; berths[site.ID] != nil {
			site.Kind, site.Berths = "port", new(berths[site.ID].limit)
		}
	}
}

// berth works a ship on arrival, and gives the port another berth if it needs one.
func (g *generator) berth(ship network.Ship, berths *diary, minutes clock) {
	start := int(ship.ETA.Sub(g.sc.Start) / time.Second)
	stay := interval{start, minutes.up(start + int(math.Ceil(ship.Volume/ship.Rate*hour)))}
	if berths.fullUntil(start) > start || berths.nextFull(start, stay.end) < stay.end {
		berths.limit++
	}
	berths.taken = append(berths.taken, stay)
	g.sc.Ships = append(g.sc.Ships, ship)
	g.hidden.Transfers = append(g.hidden.Transfers, schedule.Transfer{
		Ship: ship.ID, Start: ship.ETA, End: after(g.sc, float64(stay.end)/hour), Volume: ship.Volume,
	})
}

// sizeTanks evens out each tank's gain or loss by a steady forecast, and
// builds the tank around the swing that is left.
func (g *generator) sizeTanks() {
	for i, stock := range swings(g.sc, g.hidden) {
		addForecast(g.sc, &g.sc.Tanks[i], roundTo(stock.At(g.sc.End())/g.Horizon.Hours(), 0.1), network.Period{})
	}
	unit := math.Pow10(int(math.Log10(g.unit * 100)))
	up := func(volume float64) float64 { return math.Ceil(volume/unit) * unit }
	for i, stock := range swings(g.sc, g.hidden) {
		lowest, highest := extremes(stock)
		slack := max(highest-lowest, g.volume(5000)) * between(g.random, 0.3, 0.6)
		if g.Tight {
			slack /= 10
		}
		tank := &g.sc.Tanks[i]
		tank.Heel = up(slack / 4)
		tank.Min = new(tank.Heel + up(slack/2))
		tank.Stock = *tank.Min + up(slack/2-lowest)
		tank.Max = new(tank.Stock + up(highest+slack/2))
		tank.Capacity = *tank.Max + up(slack/2)
		tank.Target = new(tank.Stock)
	}
}

// extremes are the least that is usable and the most that is held, relative to the start.
func extremes(stock flow.Stock) (lowest, highest float64) {
	for _, p := range stock.Curve {
		lowest, highest = min(lowest, p.Level), max(highest, p.Level)
	}
	for _, p := range stock.Floor {
		lowest = min(lowest, stock.At(p.Time)-p.Level)
	}
	return lowest, highest
}
