package search

import (
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/synthetic"
)

func loadCase(t testing.TB, name string) *network.Scenario {
	t.Helper()
	sc, err := network.LoadFile(filepath.Join("../../../examples", name))
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

func generate(t testing.TB, o synthetic.Options) *network.Scenario {
	t.Helper()
	sc, _, err := synthetic.Generate(o)
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

// variety is scenarios that between them use every rule and term.
func variety(t *testing.T) map[string]*network.Scenario {
	week := network.Duration(7 * 24 * time.Hour)
	all := map[string]*network.Scenario{
		"barrels":  generate(t, synthetic.Options{Seed: 1, Pipes: 6, Horizon: week, Ships: 4, Barrels: true, Tight: true}),
		"stepped":  generate(t, synthetic.Options{Seed: 2, Pipes: 6, Horizon: week, Ships: 2, Step: network.Duration(2 * time.Hour)}),
		"features": generate(t, synthetic.Options{Seed: 3, Pipes: 8, Horizon: week, Ships: 2, Features: []string{"all"}}),
		"puzzle":   generate(t, synthetic.Options{Seed: 4, Puzzle: 4}),
	}
	for _, name := range []string{"light-9", "heavy-oil-3-7d-4h", "harbour-line-130h"} {
		all[name] = loadCase(t, "cases/"+name+".json")
	}
	trade, err := filepath.Glob("../../../examples/trade/*.yaml")
	if err != nil || len(trade) == 0 {
		t.Fatalf("no trade examples: %v", err)
	}
	for _, path := range trade {
		all[filepath.Base(path)] = loadCase(t, "trade/"+filepath.Base(path))
	}
	return all
}

// searchCost prices a plan from nothing, as the moves' deltas should add up to.
func searchCost(p *plan) float64 {
	cost := p.guide()
	for _, l := range p.lots {
		if l.placed {
			cost += p.clutter
		}
	}
	return cost
}

// disagreement holds the plan's running totals against the simulator.
func disagreement(p *plan) error {
	report := flow.Simulate(p.scenario, p.Schedule(&Solution{orders: p.orders()}))
	if p.faulty == 0 && len(report.Faults) > 0 {
		return fmt.Errorf("the search sees no fault, the simulator %+v", report.Faults)
	}
	var fault float64
	for i := range p.ledgers {
		b := &p.ledgers[i].bill
		fault = max(fault, b.fault)
		if b.short > trace && b.short <= tolerance+dust || b.lost > trace && b.lost <= tolerance+dust {
			return nil // the simulator forgives this much, and the search does not
		}
	}
	// The search is stricter by the simulator's tolerances: a volume a ledger, and seconds of surge.
	if fault > p.scale.lot/4 && len(report.Faults) == 0 {
		return fmt.Errorf("the search sees a fault of %g, the simulator none", fault)
	}
	margin := 1e-9*report.Cost + 1e-6
	if p.sized || p.cools || len(p.nominations) > 0 || p.prices.surge > 0 {
		margin += 4 * (p.prices.smallBatch + p.prices.oddBatch + float64(slack)*p.prices.surge)
	}
	for _, stays := range p.lanes[:len(p.pipes)] {
		for i := 1; i < len(stays); i++ {
			if stays[i].since-stays[i-1].until == slack {
				margin += p.prices.stop // a gap of just the tolerance is a stop to the search, and either to the simulator
			}
		}
	}
	for i, k := range p.books {
		if farm, is := k.(*farmBook); is && len(farm.members) > 1 && p.ledgers[len(p.tanks)+i].bill.troubled() {
			margin += float64(len(farm.members)) * tolerance * p.dearest() // the simulator forgives tank by tank
		}
	}
	if cost := p.total - p.change; p.faulty == 0 && math.Abs(cost-report.Cost) > margin+1e-7*cost {
		return fmt.Errorf("the search prices %.4f, the simulator %.4f: %v", cost, report.Cost, report.Costs)
	}
	return nil
}

var priceSeeds = flag.Uint64("price-seeds", 4, "how many anneals to price move by move on each scenario")

func TestEveryIncrementalPriceEqualsTheSimulators(t *testing.T) {
	for name, sc := range variety(t) {
		for seed := range *priceSeeds {
			t.Run(fmt.Sprint(name, "-", seed+1), func(t *testing.T) { checkMoves(t, newPlan(NewModel(sc), seed+1)) })
		}
	}
}

func checkMoves(t *testing.T, p *plan) {
	executable := 0
	for move := range 3000 {
		if move%100 == 0 {
			p.reweigh(8*p.scale.weight, 4)
			if p.legalise(p.horizon+1, false); p.faulty > 0 {
				t.Fatalf("move %d: a fault outlasts legalise", move)
			}
		}
		kept, err := checkedMove(p)
		if err != nil {
			t.Fatalf("move %d: %v", move, err)
		}
		if kept && p.faulty == 0 {
			executable++
		}
	}
	if executable < 10 {
		t.Errorf("only %d kept moves were executable, too few to compare prices", executable)
	}
}

// checkedMove makes one move of a hot anneal, and prices the whole plan again after it.
func checkedMove(p *plan) (kept bool, err error) {
	before, delta := searchCost(p), math.Inf(1)
	if p.propose(); !p.spoilt && !p.idle() {
		delta = p.price(math.Inf(1))
	}
	if kept = delta <= p.scale.coarse*p.dice.exponential(); kept {
		p.commit()
		err = disagreement(p)
	} else {
		p.undo()
		delta = 0
	}
	if after := searchCost(p); math.Abs(after-before-delta) > 1e-7*(before+after)+1e-6 {
		err = fmt.Errorf("priced at %g, but changed the cost by %g", delta, after-before)
	}
	return kept, err
}

func TestMovesDoNotAllocate(t *testing.T) {
	p := newPlan(NewModel(loadCase(t, "cases/light-9.json")), 1)
	w := p.weatherAt(building, 0.5)
	var moves int64
	for range 100 {
		moves = p.sweep(w)
	}
	// Buffers still grow now and then, as a lot meets a longer line-up than it has had.
	if perMove := testing.AllocsPerRun(20, func() { p.sweep(w) }) / float64(moves); perMove > 0.02 {
		t.Errorf("%.3f allocations a move", perMove)
	}
}

func TestReadingAScheduleBackChangesNothing(t *testing.T) {
	for name, sc := range variety(t) {
		t.Run(name, func(t *testing.T) {
			m := NewModel(sc)
			found := New(m, 1, 1).Build(t.Context(), &Draft{}, Budget{Evaluations: 10_000})
			draft := m.Read(m.Schedule(found), sc.Start, nil)
			again := New(m, 1, 1).Salvage(draft)
			if len(draft.blocked) > 0 || math.Abs(again.Cost-found.Cost) > 1e-6*found.Cost {
				t.Errorf("cost %.2f became %.2f, with %d orders blocked", found.Cost, again.Cost, len(draft.blocked))
			}
		})
	}
}

func BenchmarkMove(b *testing.B) {
	for _, name := range []string{"heavy-oil-3-7d-4h", "light-9", "grid-30", "grid-300"} {
		b.Run(name, func(b *testing.B) {
			m := NewModel(loadCase(b, "cases/"+name+".json"))
			s := New(m, 1, 1)
			s.Build(b.Context(), &Draft{}, Budget{Evaluations: 5000 * int64(len(m.pipes))})
			p := s.chains[0]
			for move := 0; b.Loop(); move++ {
				if move%burst == 0 {
					p.narrow()
				}
				p.propose()
				p.settle(p.scale.fine * p.dice.exponential())
			}
		})
	}
}
