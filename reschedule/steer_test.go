package reschedule_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// oneDepot has a demand of 2,400 a day for four days, and pumping as its only cost.
func oneDepot(t *testing.T, more string) *network.Scenario {
	t.Helper()
	sc, err := network.Parse("depot.yaml", fmt.Appendf(nil, `
format: 1
name: depot
start: 2027-03-01T00:00:00Z
horizon: 4d
costs: {shortage: 1000, curtailment: 1000, volume: 1, stop: 100}
products: [{id: diesel}]
sites: [{id: R}, {id: D}]
pipes: [{id: RD, from: R, to: D, volume: 3600, rate: {min: 100, max: 400}, linefill: [{product: diesel, volume: 3600}]}]
tanks: [{site: D, product: diesel, stock: 6000, capacity: 20000, margin: 1500}, {site: R, product: diesel, stock: 50000, capacity: 90000}]
demand: [{site: D, product: diesel, rate: 100}]
%s`, more))
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

func TestSteeringKeepsStocksThatThePublishedCostDoesNotAskFor(t *testing.T) {
	for name, c := range map[string]struct {
		steering    reschedule.Steering
		more        string
		least, most float64
	}{
		"none":    {reschedule.Steering{}, "", 0, 10},
		"margins": {reschedule.Steering{Margins: 1}, "", 490, 1510}, // the last ten hours inside a margin cost less than the pumping
		"doubled": {reschedule.Steering{Margins: 2}, "", 1990, 3010},
		"rolling": {reschedule.Steering{Rolling: true}, "", 3900, 5010},
		"a ship just after the end": {
			reschedule.Steering{Rolling: true},
			"ships: [{id: S, site: D, product: diesel, operation: load, volume: 12000, rate: 1000, eta: 2027-03-05T06:00:00Z, laytime: 24h}]", 13000, 20000,
		},
		"an outage just after the end": {
			reschedule.Steering{Rolling: true}, "outages: [{pipe: RD, since: 2027-03-05T06:00:00Z, until: 2027-03-09T00:00:00Z}]", 8000, 20000,
		},
	} {
		sc := oneDepot(t, c.more)
		result, err := reschedule.Plan(t.Context(), sc, reschedule.Options{Iterations: 30_000, Seed: 1, Steering: c.steering})
		if err != nil {
			t.Fatal(err)
		}
		if final := result.Report.Stocks[0].At(sc.End()); final < c.least || final > c.most {
			t.Errorf("%s: the final stock is %.0f", name, final)
		}
		if plain := flow.Simulate(sc, result.Schedule); result.Schedule.Cost != plain.Cost || plain.Totals[network.Shortage] > 0 {
			t.Errorf("%s: the schedule says %v, and the simulator %v", name, result.Schedule.Costs, plain.Costs)
		}
	}
}

func TestASaferPlanIsCheaperByTheSteeredCostOnly(t *testing.T) {
	sc, steering := oneDepot(t, ""), reschedule.Steering{Margins: 1, Rolling: true}
	var plain, steered [2]float64
	for i, s := range []reschedule.Steering{{}, steering} {
		result, err := reschedule.Plan(t.Context(), sc, reschedule.Options{Iterations: 30_000, Seed: 1, Steering: s})
		if err != nil {
			t.Fatal(err)
		}
		plain[i], steered[i] = result.Schedule.Cost, steering.Cost(state.New(sc), result.Schedule, result.Report)
	}
	if plain[1] <= plain[0] || steered[1] >= steered[0] || math.Abs(steered[1]-plain[1]) > 0.1*plain[1] {
		t.Errorf("published costs %v; steered %v", plain, steered)
	}
}

// The depot needs all the diesel in the pipe and no more. The slop is cheaper to push it with, but the depot has no tank for that.
const cheapFiller = `
name: cheap-filler
start: 2027-03-01T00:00:00Z
horizon: 30h
costs: {volume: 1, shortage: 1000, target: 5}
products: [{id: diesel}, {id: slop}]
sites: [{id: R}, {id: D}]
pipes: [{id: RD, from: R, to: D, volume: 3000, rate: {min: 100, max: 400}, linefill: [{product: diesel, volume: 3000}]}]
tanks:
  - {site: R, product: diesel, stock: 5000, capacity: 9000, target: 5000}
  - {site: R, product: slop, stock: 5000, capacity: 9000}
  - {site: D, product: diesel, stock: 1000, capacity: 9000}
demand: [{site: D, product: diesel, rate: 100, until: 2027-03-02T06:00:00Z}]
`

func TestARollingPlanStrandsNoProductInAPipe(t *testing.T) {
	sc, rolling := parsed(t, cheapFiller), reschedule.Steering{Rolling: true}
	var costs [2]float64
	for i, steering := range []reschedule.Steering{{}, rolling} {
		result, err := reschedule.Plan(t.Context(), sc, reschedule.Options{Iterations: 30_000, Seed: 1, Steering: steering})
		if err != nil || (result.Stranded["RD"] == "slop") == steering.Rolling {
			t.Fatalf("error %v, result %+v", err, result)
		}
		wantServed(t, result.Report)
		if slop := slices.ContainsFunc(result.Schedule.Runs, func(r schedule.Run) bool { return r.Product == "slop" }); slop == steering.Rolling {
			t.Errorf("with %+v: %+v", steering, result.Schedule.Runs)
		}
		costs[i] = rolling.Cost(state.New(sc), result.Schedule, result.Report)
	}
	if costs[0] <= costs[1] {
		t.Errorf("the daemon would keep the plan that blocks the pipe: %v", costs)
	}
}

// The pipe can bring only three quarters of what the depot sells, so its stock runs out on the sixth day at best.
const tooThin = `
name: too-thin
start: 2027-03-01T00:00:00Z
horizon: 8d
costs: {volume: 1, shortage: 1000, interface: 500}
products: [{id: diesel}, {id: jet}]
sites: [{id: R}, {id: D}]
pipes: [{id: RD, from: R, to: D, volume: 100, rate: {min: 100, max: 150}, linefill: [{product: diesel, volume: 100}]}]
tanks:
  - {site: R, product: diesel, stock: 50000, capacity: 50000}
  - {site: R, product: jet, stock: 50000, capacity: 50000}
  - {site: D, product: diesel, stock: 5000, capacity: 20000, margin: 0}
  - {site: D, product: jet, stock: 2000, capacity: 20000, margin: 0}
demand: [{site: D, product: diesel, rate: 100}, {site: D, product: jet, rate: 100}]
`

func TestWhereSupplyIsShortTheFirstDaysAreServed(t *testing.T) {
	sc := parsed(t, tooThin)
	for steering, soon := range map[reschedule.Steering]bool{{}: true, {Margins: 1}: false} {
		result, err := reschedule.Plan(t.Context(), sc, reschedule.Options{Iterations: 60_000, Seed: 1, Steering: steering})
		if err != nil {
			t.Fatal(err)
		}
		dry := slices.Concat(result.Report.Stocks[2].Dry, result.Report.Stocks[3].Dry)
		if slices.ContainsFunc(dry, func(l flow.Loss) bool { return l.Since.Sub(sc.Start).Hours() < 71 }) != soon {
			t.Errorf("with %+v the depot is dry %v", steering, dry)
		}
	}
}

func TestAPipeIsPushedWithWhatStrandsIfThereIsNothingElse(t *testing.T) {
	sc := parsed(t, strings.Replace(cheapFiller, "  - {site: R, product: diesel, stock: 5000, capacity: 9000, target: 5000}\n", "", 1))
	result, err := reschedule.Plan(t.Context(), sc, reschedule.Options{Iterations: 30_000, Seed: 1, Steering: reschedule.Steering{Rolling: true}})
	if err != nil {
		t.Fatal(err)
	}
	wantServed(t, result.Report)
}

// A delivery costs an interface, far more than the hours inside the margin that it would save.
const dearDelivery = `
name: dear-delivery
start: 2027-03-01T00:00:00Z
horizon: 100h
costs: {volume: 1, interface: 100000, shortage: 100000}
products: [{id: bunker}, {id: fuel-oil}]
sites: [{id: R}, {id: D}]
pipes: [{id: RD, from: R, to: D, volume: 100, rate: {min: 100, max: 400}, linefill: [{product: bunker, volume: 100}]}]
tanks:
  - {site: D, product: fuel-oil, stock: 3510, capacity: 20000, margin: 1200}
  - {site: D, product: bunker, stock: 0, capacity: 20000, margin: 0}
  - {site: R, product: fuel-oil, stock: 9000, capacity: 20000}
demand: [{site: D, product: fuel-oil, rate: 35}]
`

func TestASteeredPlanPaysAnInterfaceRatherThanRunATankToItsHeel(t *testing.T) {
	sc, steering := parsed(t, dearDelivery), reschedule.Steering{Margins: 1}
	var costs [2]float64
	for i, s := range []reschedule.Steering{{}, steering} {
		result, err := reschedule.Plan(t.Context(), sc, reschedule.Options{Iterations: 30_000, Seed: 1, Steering: s})
		if err != nil {
			t.Fatal(err)
		}
		if final := result.Report.Stocks[0].At(sc.End()); final >= 400 != (s == steering) {
			t.Errorf("with %+v the final stock is %.0f", s, final)
		}
		costs[i] = steering.Cost(state.New(sc), result.Schedule, result.Report)
	}
	if costs[0] <= costs[1] {
		t.Errorf("the daemon would keep the plan that empties the tank: %v", costs)
	}
}

// The diesel must go into the tank at M, and the petrol behind it on towards D, where it follows naphtha.
const closeCut = `
name: close-cut
start: 2027-03-01T00:00:00Z
horizon: 40h
costs: {volume: 1, interface: 500, shortage: 1000}
products: [{id: diesel}, {id: petrol}, {id: naphtha}]
incompatible: [[diesel, naphtha]]
sites: [{id: R}, {id: M, max_sends: 0}, {id: D}]
pipes:
  - {id: RM, from: R, to: M, volume: 2000, rate: {min: 100, max: 400}, linefill: [{product: petrol, volume: 1000}, {product: diesel, volume: 1000}]}
  - {id: MD, from: M, to: D, volume: 3000, rate: {min: 100, max: 400}, linefill: [{product: naphtha, volume: 3000}]}
routes: [{id: through, from: R, pipes: [RM, MD]}, {id: short, from: R, pipes: [RM]}]
tanks:
  - {site: R, product: petrol, stock: 9000, capacity: 20000}
  - {site: M, product: diesel, stock: 0, capacity: 9000, margin: 0}
  - {site: M, product: petrol, stock: 0, capacity: 9000, margin: 0}
  - {site: D, product: petrol, stock: 0, capacity: 9000, margin: 0}
  - {site: D, product: naphtha, stock: 2000, capacity: 9000, margin: 0}
demand: [{site: D, product: naphtha, rate: 100}]
`

func TestASteeredPlanKeepsClearOfAnInterfaceThatWouldContaminateTheNextPipe(t *testing.T) {
	for _, margins := range []float64{0, 1} {
		result, err := reschedule.Plan(t.Context(), parsed(t, closeCut), reschedule.Options{Iterations: 60_000, Seed: 1, Steering: reschedule.Steering{Margins: margins}})
		if err != nil {
			t.Fatal(err)
		}
		wantServed(t, result.Report)
		past := -1000.0
		for _, r := range result.Schedule.Runs {
			if len(r.Pipes) > 1 {
				break
			}
			past += r.Volume
		}
		if past >= 1 != (margins > 0) {
			t.Errorf("with margins of %v, the line-up is switched %.2f after the interface", margins, past)
		}
	}
}
