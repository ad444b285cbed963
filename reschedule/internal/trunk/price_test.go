package trunk

import (
	"math"
	"testing"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/synthetic"
)

func during(sc *network.Scenario, since, until int) network.Period {
	return network.Period{Since: sc.Start.Add(time.Duration(since) * time.Hour), Until: sc.Start.Add(time.Duration(until) * time.Hour)}
}

// variety has a line for each rule and term that the plan prices.
func variety(t *testing.T) map[string]*network.Scenario {
	all := map[string]*network.Scenario{}
	for seed, with := range []string{"branches", "second-source", "delivery-rates", "margins", "rate-changes"} {
		all[with], _ = generated(t, uint64(seed+11), 6, with)
	}
	for seed, with := range []string{"branches", "second-source", "margins"} {
		sc, _ := generated(t, uint64(seed+11), 6, with)
		sc.Step, sc.Outages = network.Duration(40*time.Minute), []network.Outage{{Pipe: sc.Pipes[2].ID, Period: during(sc, 31, 35)}}
		all[with+" on a grid"] = sc
	}
	for name, change := range map[string]func(sc *network.Scenario){
		"outages and peaks": func(sc *network.Scenario) {
			sc.Outages = []network.Outage{{Pipe: sc.Pipes[2].ID, Period: during(sc, 30, 36)}, {Pipe: sc.Pipes[1].ID, MaxRate: sc.Pipes[1].Rate.Max * 0.7, Period: during(sc, 90, 99)}}
			sc.Sites[0].PeakHours = []network.DailyWindow{{Start: "17:00", End: "20:00"}, {Start: "03:00", End: "04:00", Days: []string{"wed"}, Forbidden: true}}
			sc.Pipes[0].KeepFlowing, sc.Pipes[2].KeepFlowing = true, true
			sc.Costs[network.PeakHour], sc.Costs[network.IdleHour] = 300, 2000
		},
		"tanks": func(sc *network.Scenario) {
			for i := range sc.Tanks {
				tank := &sc.Tanks[i]
				switch i % 4 {
				case 0:
					tank.ShortageCost, tank.FinalMin = new(40.0), new(tank.Capacity*0.8)
				case 1:
					tank.Due = []network.Due{{Volume: tank.Capacity / 2, By: during(sc, 0, 60).Until}, {Volume: tank.Capacity, By: during(sc, 0, 200).Until}}
				case 2:
					tank.Settling = network.Duration(6 * time.Hour)
				default:
					tank.Maintenance = []network.Maintenance{{Capacity: tank.Capacity * 0.9, Period: during(sc, 100, 160)}}
				}
			}
		},
		"products": func(sc *network.Scenario) {
			product := &sc.Products[0]
			product.MaxStanding, product.BatchSizes = network.Duration(2*time.Hour), []float64{10000, 30000}
			sc.Costs[network.CoolingHour], sc.Costs[network.OddBatch], sc.Costs[network.Transmix] = 500, 1, 3
			sc.Outages = []network.Outage{{Pipe: sc.Pipes[0].ID, Period: during(sc, 30, 38)}}
			sc.Pipes[1].ProductCosts, sc.Pipes[1].Transmix, sc.Pipes[0].PlugVolume = []network.ProductCost{{Product: product.ID, Cost: 2}}, 50, 500
			sc.Routes[0].Rates = []network.ProductRange{{Product: product.ID, Range: network.Range{Max: sc.Pipes[0].Rate.Max * 0.95}}}
		},
		"nominations": func(sc *network.Scenario) {
			end := sc.Pipes[len(sc.Pipes)-1].To
			sc.Costs[network.LateHour], sc.Costs[network.EarlyHour] = 100, 50
			sc.Nominations = []network.Nomination{
				{ID: "whole", Product: sc.Products[0].ID, Volume: 500, From: sc.Pipes[0].From, To: end, Send: during(sc, 10, 40), Receive: during(sc, 50, 330)},
				{ID: "stripped", Product: sc.Products[1].ID, Volume: 900, From: sc.Pipes[0].From, To: end, Strip: true, Receive: during(sc, 50, 330)},
			}
		},
		"energy": func(sc *network.Scenario) {
			for i := range sc.Pipes {
				top := sc.Pipes[i].Rate.Max
				sc.Pipes[i].Power = &network.Power{Points: []network.PowerPoint{{Rate: top, KW: 4 * top}, {Product: sc.Products[0].ID, Rate: top, KW: 6 * top}}}
			}
			origin := &sc.Sites[0]
			origin.EnergyPrice, origin.PeakPowerCost = new(0.1), new(10.0)
			origin.Tariff = []network.TariffWindow{{Start: "17:00", End: "21:00", Price: 0.4}}
			sc.PowerChanges = []network.PowerChange{{Site: origin.ID, MaxPower: new(4 * sc.Pipes[0].Rate.Max), Period: during(sc, 50, 55)}}
			sc.Pipes[1].LinefillRates = []network.LinefillRate{{Product: sc.Products[0].ID, Max: sc.Pipes[1].Rate.Max * 0.9}}
		},
	} {
		all[name], _ = generated(t, 3, 4)
		change(all[name])
		if err := all[name].Validate(); err != nil {
			t.Fatal(name, err)
		}
	}
	return all
}

func TestEachKeptPriceEqualsAWholeOneAndTheSimulators(t *testing.T) {
	for name, sc := range variety(t) {
		t.Run(name, func(t *testing.T) {
			m := modelOf(sc)
			c, whole, compared := begun(t, m), newPlan(m), 0
			c.setWeights(c.lastWeight)
			for n := range 2000 {
				c.rounding, c.roundDeliveries = c.chance(0.5), true
				c.try(moves[c.draw(c.moveOdds)].change, c.unit)
				if n%50 != 0 {
					continue
				}
				whole.load(&c.genes)
				kept, fresh := c.sum(), whole.sum()
				if math.Abs(m.merit(&kept)-m.merit(&fresh)) > 1e-9*m.merit(&fresh) {
					t.Fatalf("move %d: kept %+v, whole %+v", n, kept, fresh)
				}
				if kept.fault > trace {
					continue
				}
				report := flow.Simulate(sc, m.Schedule(&Solution{genes: c.genes}))
				if len(report.Faults) > 0 {
					t.Fatalf("move %d: %+v", n, report.Faults[0])
				}
				// The simulator overlooks a unit in each tank, and sees times rounded to the second.
				lost := report.Costs[network.Shortage] + report.Costs[network.Curtailment]
				if math.Abs(report.Cost-lost-kept.cost) > 5e-4*kept.cost || math.Abs(report.Totals.Unserved()-kept.unserved) > float64(len(m.tanks)) ||
					math.Abs(lost-kept.loss) > 1000*float64(len(m.tanks)) {
					t.Fatalf("move %d: the plan has %+v, the simulator %v", n, kept, report.Costs)
				}
				compared++
			}
			if compared < 3 {
				t.Errorf("only %d plans had no fault", compared)
			}
		})
	}
}

func TestEachMoveChangesAPlanAndIsUndone(t *testing.T) {
	all := variety(t)
	where := map[string]string{"nominate": "nominations", "retariff": "energy", "throttle": "outages and peaks", "slide": "second-source", "retime": "second-source", "smooth": "second-source", "rest": "tanks"}
	settling, err := synthetic.WithPhysicalTanks(all["rate-changes"], synthetic.Tankage{Least: 2, Most: 2, Settling: 8 * 3600e9}, 1)
	if err != nil {
		t.Fatal(err)
	}
	pooled := begun(t, modelOf(settling))
	pooled.SetPools(flow.Pools(settling, nil, flow.AssignOptions{}))
	pooled.load(&pooled.best.genes)
	chains := map[string]*chain{"tanks": pooled}
	for _, move := range moves {
		name := where[move.name]
		if name == "" {
			name = "rate-changes"
		}
		if chains[name] == nil {
			chains[name] = begun(t, modelOf(all[name]))
		}
		c, changed := chains[name], 0
		was := c.sum()
		for range 50 {
			if move.change(c) && c.evaluate(math.Inf(1)) && c.sum() != was {
				changed++
			}
			c.undo()
		}
		whole := newPlan(c.Model)
		whole.load(&c.genes)
		if changed < 3 || c.sum() != was || whole.sum() != was {
			t.Errorf("%s changed %d plans of 50, and left %+v of %+v", move.name, changed, whole.sum(), was)
		}
	}
}

func TestReroutingGivesOneDepotExactlyWhatAnotherLoses(t *testing.T) {
	sc, _ := generated(t, 5, 5)
	for i := range sc.Pipes {
		sc.Pipes[i].Rate = network.Range{Max: sc.Pipes[0].Rate.Max}
	}
	c := begun(t, modelOf(sc))
	lots := c.sources[0].lots
	first := lots[1].batch
	product := c.batches[first].product
	var depots []int
	for k := range c.segments {
		if c.segments[k].outlet[product] != none {
			depots = append(depots, k)
		}
	}
	near, far := depots[0], depots[1]
	before := [2]float64{c.delivered(first, near), c.delivered(first, far)}
	shift := c.newShift()
	c.bring(shift, near, 100)
	c.bring(shift, far, -100)
	c.reroute(first, shift, 1)
	c.evaluate(math.Inf(1))
	if gained, lost := c.delivered(first, near)-before[0], before[1]-c.delivered(first, far); math.Abs(gained-100) > 0.01 || math.Abs(lost-100) > 0.01 {
		t.Errorf("one depot gains %v, and the other loses %v", gained, lost)
	}
}
