package reschedule_test

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
	"github.com/linefill/linefill/state/synthetic"
)

func example(t *testing.T, name string) *network.Scenario {
	t.Helper()
	sc, err := network.LoadFile(filepath.Join("../examples", name))
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

// planned plans with a budget of moves, and checks the schedule for itself.
func planned(t *testing.T, sc *network.Scenario, moves int64) *flow.Report {
	t.Helper()
	result, err := reschedule.Plan(t.Context(), sc, reschedule.Options{
		Iterations: moves, Seed: 1, Notice: func(text string) { t.Errorf("notice: %s", text) },
	})
	if err != nil {
		t.Fatal(err)
	}
	report := flow.Simulate(sc, result.Schedule)
	if len(report.Faults) > 0 || report.Cost != result.Schedule.Cost {
		t.Fatalf("faults %v; cost %v, but the schedule says %v", report.Faults, report.Cost, result.Schedule.Cost)
	}
	return report
}

func wantServed(t *testing.T, report *flow.Report) {
	t.Helper()
	if short, lost := report.Totals[network.Shortage], report.Totals[network.Curtailment]; short+lost > 0 {
		t.Errorf("shortage %.1f, curtailment %.1f", short, lost)
	}
}

func TestPlanServesEveryoneInTheSampleCases(t *testing.T) {
	budgets := map[string]int64{"harbour-line-130h": 1_000_000, "light-9": 200_000, "grid-30": 600_000}
	for instance := 1; instance <= 3; instance++ {
		for _, span := range []string{"3d-4h", "4d-4h", "7d-4h", "7d-8h"} {
			budgets[fmt.Sprintf("heavy-oil-%d-%s", instance, span)] = 200_000
		}
	}
	for name, moves := range budgets {
		t.Run(name, func(t *testing.T) { wantServed(t, planned(t, example(t, "cases/"+name+".json"), moves)) })
	}
}

func TestPlanExploitsEachFeatureOfTheTrade(t *testing.T) {
	paths, err := filepath.Glob("../examples/trade/best/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no trade examples: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			best, err := schedule.Load(path)
			if err != nil {
				t.Fatal(err)
			}
			report := planned(t, example(t, "trade/"+filepath.Base(path)), 60_000)
			if report.Cost > best.Cost*1.005 {
				t.Errorf("cost %.1f, where the best is %.1f: %v", report.Cost, best.Cost, report.Costs)
			}
		})
	}
}

func TestPlanOnNetworksUnlikeTheSamples(t *testing.T) {
	days := func(n int) network.Duration { return network.Duration(time.Duration(n) * 24 * time.Hour) }
	for name, o := range map[string]synthetic.Options{
		"barrels":      {Seed: 1, Pipes: 6, Horizon: days(10), Ships: 3, Barrels: true},
		"small prices": {Seed: 2, Pipes: 6, Horizon: days(10), CostScale: 1e-4},
		"large prices": {Seed: 2, Pipes: 6, Horizon: days(10), CostScale: 1e4},
		"tight tanks":  {Seed: 3, Pipes: 5, Horizon: days(7), Tight: true},
		"a quarter":    {Seed: 4, Pipes: 3, Horizon: days(90)},
		"a step grid":  {Seed: 5, Pipes: 6, Horizon: days(7), Step: network.Duration(3 * time.Hour)},
		"all features": {Seed: 6, Pipes: 6, Horizon: days(7), Features: []string{"all"}},
		"a puzzle":     {Seed: 7, Puzzle: 3},
		"a big puzzle": {Seed: 8, Puzzle: 5},
	} {
		t.Run(name, func(t *testing.T) {
			sc, hidden, err := synthetic.Generate(o)
			if err != nil {
				t.Fatal(err)
			}
			report := planned(t, sc, 200_000)
			wantServed(t, report)
			if report.Cost > hidden.Cost*(1+1e-9) {
				t.Errorf("cost %.1f, but the hidden schedule's is %.1f", report.Cost, hidden.Cost)
			}
		})
	}
}

func TestPlanReportsWhatCannotBeServed(t *testing.T) {
	sc := example(t, "cases/heavy-oil-3-7d-4h.json")
	for _, pipe := range sc.Pipes {
		sc.Outages = append(sc.Outages, network.Outage{Pipe: pipe.ID})
	}
	report, idle := planned(t, sc, 5_000), flow.Simulate(sc, &schedule.Schedule{})
	if report.Totals[network.Shortage] == 0 || report.Cost != idle.Cost {
		t.Errorf("with every pipe out, cost %v and shortage %v; idle costs %v", report.Cost, report.Totals[network.Shortage], idle.Cost)
	}
}

func TestPlanCopesWithMoreShipsAlongsideThanBerths(t *testing.T) {
	sc := example(t, "cases/light-9.json")
	ship := sc.Ships[0]
	sc.Ships, ship.Volume, ship.ETA, ship.Berthed = nil, 2000, sc.Start, true
	for _, ship.ID = range []string{"a", "b", "c"} {
		sc.Ships = append(sc.Ships, ship)
	}
	for _, call := range planned(t, sc, 60_000).Ships {
		if call.Left > 0 {
			t.Errorf("ship %s is left with %.0f", call.Ship, call.Left)
		}
	}
}

func TestPlanIsReproducibleGivenSeedAndIterations(t *testing.T) {
	sc := example(t, "cases/light-9.json")
	text := func(seed uint64) string {
		result, err := reschedule.Plan(t.Context(), sc, reschedule.Options{Iterations: 40_000, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		data, err := json.Marshal(result.Schedule)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	if first := text(3); first != text(3) || first == text(4) {
		t.Error("the same seed must give the same schedule, and another seed another")
	}
}

func TestPlanAnswersWheneverItIsCancelled(t *testing.T) {
	sc := example(t, "cases/grid-30.json")
	for _, improvements := range []int{0, 1, 5} {
		ctx, cancel := context.WithCancel(t.Context())
		left := improvements
		if left == 0 {
			cancel()
		}
		result, err := reschedule.Plan(ctx, sc, reschedule.Options{Iterations: 1 << 40, Progress: func(reschedule.Progress) {
			left--
			if left <= 0 {
				cancel()
			}
		}})
		cancel()
		if err != nil {
			t.Fatal(err)
		}
		if faults := flow.Simulate(sc, result.Schedule).Faults; len(faults) > 0 {
			t.Errorf("cancelled after %d improvements: %v", improvements, faults)
		}
	}
}
