package bound

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/linefill/linefill/reschedule/internal/cases/casetest"
	"github.com/linefill/linefill/reschedule/internal/highs/highstest"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
	"github.com/linefill/linefill/state/synthetic"
)

// tiny is three sites in a row, over three steps.
func tiny(t *testing.T, random *rand.Rand) *network.Scenario {
	t.Helper()
	product := func() string { return []string{"x", "y"}[random.IntN(2)] }
	maybe := func(text string) string { return []string{"", text}[random.IntN(2)] }
	text := fmt.Sprintf(`horizon: 3h
step: 1h
costs: {shortage: 20, curtailment: 10, band: 1, target: 2, volume: 1, interface: 300, reversal: 150, stop: 20, demurrage_hour: 90, downgrade: 1, small_batch: 1}
products: [{id: x %s}, {id: y}]
sites: [{id: a}, {id: b, strip: true}, {id: c}]
pipes:
- {id: ab, from: a, to: b, volume: 1000, rate: {min: 1000, max: 1000}, linefill: [{product: %s, volume: 500}, {product: %s, volume: 500}] %s}
- {id: bc, from: b, to: c, volume: 500, rate: {min: 500, max: 1000}, linefill: [{product: %s, volume: 500}] %s}
routes: [{id: abc, from: a, pipes: [ab, bc]}]
production: [{site: a, product: %s, rate: 400}]
demand: [{site: c, product: %s, rate: 600}, {site: b, product: x, rate: 900, since: 2027-03-01T02:00:00Z}]
`, maybe(", min_batch: 1500"), product(), product(), maybe(", reverse_rate: {min: 1000, max: 1000}"),
		product(), maybe(", product_costs: [{product: x, cost: 0.1}]"), product(), product())
	text += maybe("interfaces: [{products: [x, y], cost: 50}]\n")
	text += maybe("outages: [{pipe: bc, from: b, until: 2027-03-01T01:00:00Z}]\n")
	text += maybe("downgrades: [{id: d, site: c, from: x, to: y, rate: 100}]\n")
	text += maybe("ships: [{id: s, site: c, product: x, operation: load, volume: 400, rate: 400, eta: 2027-03-01T01:00:00Z, laytime: 1h}]\n")
	text += "tanks:\n"
	for _, tank := range []string{"a, product: x", "a, product: y", "b, product: x", "c, product: x", "c, product: y"} {
		text += fmt.Sprintf("- {site: %s, stock: %d, capacity: 3000 %s %s %s}\n", tank, 500*random.IntN(6),
			maybe(", min: 800, max: 2200"), maybe(", target: 1500"), maybe(maybe(", settling: 30m")))
	}
	return casetest.Parse(t, text+maybe("- {site: b, product: y, stock: 1000, capacity: 2000}\n"))
}

// bruteForce tries every way of filling the steps, and returns the least cost.
func bruteForce(sc *network.Scenario, s schedule.Schedule, step int) float64 {
	start := sc.Start.Add(time.Duration(step) * time.Hour)
	if !start.Before(sc.End()) {
		best := math.Inf(1)
		middle, late := sc.Start.Add(time.Hour), sc.Start.Add(2*time.Hour)
		for extras := range 1 << (len(sc.Ships) + len(sc.Downgrades)) {
			s.Transfers, s.Conversions = nil, nil
			if len(sc.Ships) > 0 && extras&1 != 0 {
				s.Transfers = []schedule.Transfer{{Ship: "s", Start: middle, End: late, Volume: 400}}
			}
			if extras>>len(sc.Ships) != 0 {
				s.Conversions = []schedule.Conversion{{Downgrade: "d", Start: sc.Start, End: sc.End(), Volume: 300}}
			}
			if report := flow.Simulate(sc, &s); len(report.Faults) == 0 {
				best = min(best, report.Cost)
			}
		}
		return best
	}
	// No later run can mend a fault, but a ship or a downgrade can mend a tank's level.
	for _, fault := range flow.Simulate(sc, &s).Faults {
		if !slices.Contains([]string{"tank.dry", "tank.full", "tank.settling"}, fault.Rule) {
			return math.Inf(1)
		}
	}
	runs := func(from string, strip float64, pipes ...string) (each [][]schedule.Run) {
		for _, product := range sc.Products {
			run := schedule.Run{Product: product.ID, From: from, Pipes: pipes, Start: start, End: start.Add(time.Hour), Volume: 1000}
			if strip > 0 {
				run.Strips = []schedule.Tap{{Site: "b", Volume: strip}}
			}
			each = append(each, []schedule.Run{run})
		}
		return each
	}
	idle := [][]schedule.Run{nil}
	first := slices.Concat(idle, runs("a", 0, "ab"))
	if sc.Pipes[0].ReverseRate != nil {
		first = append(first, runs("b", 0, "ab")...)
	}
	choices := slices.Concat(runs("a", 0, "ab", "bc"), runs("a", 500, "ab", "bc"))
	for _, one := range first {
		for _, other := range slices.Concat(idle, runs("b", 0, "bc")) {
			choices = append(choices, slices.Concat(one, other))
		}
	}
	best := math.Inf(1)
	for _, choice := range choices {
		best = min(best, bruteForce(sc, schedule.Schedule{Runs: slices.Concat(s.Runs, choice)}, step+1))
	}
	return best
}

func TestNoScheduleBeatsTheBound(t *testing.T) {
	var bounds, optima float64
	for seed := range uint64(10) {
		sc := tiny(t, rand.New(rand.NewPCG(seed, 4)))
		lower, err := climb(t.Context(), highstest.Solver(t), sc, []int{1, 4})
		best := bruteForce(sc, schedule.Schedule{}, 0)
		if err != nil || lower > best || math.IsInf(best, 1) {
			t.Errorf("seed %d: bound %v, %v; the best schedule costs %v", seed, lower, err, best)
		}
		bounds, optima = bounds+lower, optima+best
	}
	if bounds < optima/2 {
		t.Errorf("the bounds add up to %.0f, too far below the optima's %.0f to prove anything", bounds, optima)
	}
}

func TestHiddenSchedulesDoNotBeatTheBound(t *testing.T) {
	for seed := range uint64(4) {
		sc, hidden, err := synthetic.Generate(synthetic.Options{
			Seed: seed, Pipes: 5, Horizon: network.Duration(120 * time.Hour), Ships: 2, Tight: true, Barrels: seed%2 == 0, Features: []string{"all"},
		})
		if err != nil {
			t.Fatal(err)
		}
		lower, err := climb(t.Context(), highstest.Solver(t), sc, []int{1})
		if cost := flow.Simulate(sc, hidden).Cost; err != nil || lower <= 0 || lower > cost {
			t.Errorf("seed %d: bound %v, %v; the hidden schedule costs %v", seed, lower, err, cost)
		}
	}
}

func TestTheBoundIsCloseToPublishedOptima(t *testing.T) {
	for name, optimum := range map[string]float64{"harbour-line-130h": 8, "heavy-oil-1-3d-4h": 106_400, "heavy-oil-3-3d-4h": 204_800} {
		lower, err := climb(t.Context(), highstest.Solver(t), casetest.Scenario(t, name), []int{1})
		if err != nil || lower > optimum || lower < 0.97*optimum {
			t.Errorf("%s: got %v, %v, want just below %v", name, lower, err, optimum)
		}
	}
}

func TestFactsThatHelpLowerTheBound(t *testing.T) {
	const text = `horizon: 2h
costs: {shortage: 10}
products: [{id: x}, {id: y}]
sites: [{id: a}, {id: b}]
pipes: [{id: ab, from: a, to: b, volume: 900, rate: {min: 0, max: 100}, linefill: [{product: y, volume: 900}]}]
tanks: [{site: a, product: x, stock: 900, capacity: 900}, {site: b, product: x, stock: 0, capacity: 900}, {site: b, product: y, stock: 0, capacity: 900}]
demand: [{site: b, product: x, rate: 100}]`
	for name, c := range map[string]struct {
		learn     func(*network.Scenario)
		low, high float64
	}{
		"nothing": {func(*network.Scenario) {}, 1970, 2000},
		"reading": {func(sc *network.Scenario) {
			sc.Readings = []network.Reading{{Site: "b", Product: "x", Time: sc.Start, Stock: 500}}
		}, 0, 0},
		"survey": {func(sc *network.Scenario) {
			sc.Surveys = []network.Survey{{Pipe: "ab", Time: sc.Start, Linefill: []network.Parcel{{Product: "x", Volume: 900}}}}
		}, 0, 0},
	} {
		sc := casetest.Parse(t, text)
		c.learn(sc)
		if lower, err := Lower(t.Context(), highstest.Solver(t), sc); err != nil || lower < c.low || lower > c.high {
			t.Errorf("%s: got %v, %v, want %v to %v", name, lower, err, c.low, c.high)
		}
	}
}

func TestWithoutTimeTheBoundIsZero(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if lower, err := Lower(ctx, highstest.Solver(t), casetest.Scenario(t, "light-9")); lower != 0 || err != nil {
		t.Errorf("got %v, %v", lower, err)
	}
}
