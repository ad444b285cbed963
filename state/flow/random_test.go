package flow_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
	"github.com/linefill/linefill/state/synthetic"
)

func at(sc *network.Scenario, hours float64) time.Time {
	return sc.Start.Add(time.Duration(hours * float64(time.Hour)))
}

func moment(sc *network.Scenario, random *rand.Rand) time.Time {
	return at(sc, random.Float64()*sc.Horizon.Hours()).Truncate(time.Second)
}

// forRandomCases runs a check on small networks with every feature, whose
// schedules have no fault while their forecasts are off, so that tanks run dry and top out.
func forRandomCases(t *testing.T, check func(*testing.T, *network.Scenario, *schedule.Schedule, *rand.Rand)) {
	t.Helper()
	for seed := range uint64(30) {
		o := synthetic.Options{Seed: seed, Pipes: 8, Horizon: network.Duration(240 * time.Hour), Ships: 4, Tight: true, Features: []string{"all"}}
		if seed%3 == 0 {
			o.Step = network.Duration(2 * time.Hour)
		}
		sc, s, err := synthetic.Generate(o)
		if err != nil {
			t.Fatal(err)
		}
		random := rand.New(rand.NewPCG(seed, 0))
		for _, flows := range [][]network.Flow{sc.Demand, sc.Production} {
			for i := range flows {
				flows[i].Rate *= 1 + random.Float64()
			}
		}
		for i := range sc.Products {
			sc.Products[i].MaxStanding /= 4
		}
		t.Run(sc.Name, func(t *testing.T) { check(t, sc, s, random) })
	}
}

func volumeOf(parcels []network.Parcel, product string) float64 {
	sum := 0.0
	for _, p := range parcels {
		if product == "" || p.Product == product {
			sum += p.Volume
		}
	}
	return sum
}

func inSystem(sc *network.Scenario, report *flow.Report, product string, t time.Time) float64 {
	sum := volumeOf(slices.Concat(report.Linefill(t)...), product)
	for i := range report.Stocks {
		if sc.Tanks[i].Product == product {
			sum += report.Stocks[i].At(t)
		}
	}
	return sum
}

// netSupply is what a product gains over the horizon from outside the pipes.
func netSupply(sc *network.Scenario, s *schedule.Schedule, report *flow.Report, product string) float64 {
	others := func(f network.Flow) bool { return f.Product != product }
	gain := sc.VolumeOf(slices.DeleteFunc(slices.Clone(sc.Production), others)) - sc.VolumeOf(slices.DeleteFunc(slices.Clone(sc.Demand), others))
	for _, stock := range report.Stocks {
		if stock.Product != product {
			continue
		}
		for _, lost := range stock.Dry {
			gain += lost.Volume
		}
		for _, lost := range stock.Full {
			gain -= lost.Volume
		}
	}
	for i, ship := range sc.Ships {
		if ship.Product == product {
			gain += (ship.Volume - report.Ships[i].Left) * map[string]float64{network.Discharge: 1, network.Load: -1}[ship.Operation]
		}
	}
	for _, c := range s.Conversions {
		blend := sc.Blends[slices.IndexFunc(sc.Blends, func(b network.Blend) bool { return b.ID == c.Blend })]
		for _, part := range append([]network.Component{{Product: blend.Product, Share: -1}}, blend.Recipe...) {
			if part.Product == product {
				gain -= c.Volume * part.Share
			}
		}
	}
	return gain
}

func TestVolumeIsConserved(t *testing.T) {
	checked := 0
	forRandomCases(t, func(t *testing.T, sc *network.Scenario, s *schedule.Schedule, _ *rand.Rand) {
		report := flow.Simulate(sc, s)
		for _, product := range sc.Products {
			// A spill or an overdraft is volume from nowhere, and is reported as a fault.
			if slices.ContainsFunc(report.Faults, func(f flow.Fault) bool { return strings.Contains(f.Message, " of "+product.ID+" is ") }) {
				continue
			}
			checked++
			gained := inSystem(sc, report, product.ID, sc.End()) - inSystem(sc, report, product.ID, sc.Start)
			if want := netSupply(sc, s, report, product.ID); math.Abs(gained-want) > 2 {
				t.Errorf("%s gained %v, want %v", product.ID, gained, want)
			}
		}
	})
	if checked < 100 {
		t.Errorf("only %d products were checked", checked)
	}
}

func TestPipesStayFull(t *testing.T) {
	forRandomCases(t, func(t *testing.T, sc *network.Scenario, s *schedule.Schedule, random *rand.Rand) {
		tapAtRandom(sc, s, random)
		report := flow.Simulate(sc, s)
		for range 20 {
			now := moment(sc, random)
			for i, linefill := range report.Linefill(now) {
				if held := volumeOf(linefill, ""); math.Abs(held-sc.Pipes[i].Volume) > 0.01 {
					t.Fatalf("%s holds %v of %v at %v", sc.Pipes[i].ID, held, sc.Pipes[i].Volume, now)
				}
			}
		}
	})
}

func tapAtRandom(sc *network.Scenario, s *schedule.Schedule, random *rand.Rand) {
	for i := range s.Runs {
		if r := &s.Runs[i]; len(r.Pipes) > 1 {
			first := slices.IndexFunc(sc.Pipes, func(p network.Pipe) bool { return p.ID == r.Pipes[0] })
			tap := []schedule.Tap{{Site: sc.Pipes[first].To, Volume: r.Volume * random.Float64() / 4}}
			if i%2 == 0 {
				r.Strips = tap
			} else {
				r.Injections = tap
			}
		}
	}
}

func measureAtRandom(sc *network.Scenario, random *rand.Rand) {
	for _, tank := range sc.Tanks[:4] {
		sc.Readings = append(sc.Readings, network.Reading{
			Site: tank.Site, Product: tank.Product, Time: moment(sc, random), Stock: 1.1 * tank.Capacity * random.Float64(),
		})
	}
	for _, pipe := range sc.Pipes[:2] {
		sc.Surveys = append(sc.Surveys, network.Survey{Pipe: pipe.ID, Time: moment(sc, random), Linefill: pipe.Linefill})
	}
}

func sameLinefill(a, b []network.Parcel) bool {
	merged := func(parcels []network.Parcel) []network.Parcel {
		var all []network.Parcel
		for _, p := range parcels {
			if last := len(all) - 1; last >= 0 && all[last].Product == p.Product && all[last].Batch == p.Batch {
				all[last].Volume += p.Volume
			} else if p.Volume > 0.01 {
				all = append(all, p)
			}
		}
		return all
	}
	return slices.EqualFunc(merged(a), merged(b), func(a, b network.Parcel) bool {
		return a.Product == b.Product && a.Batch == b.Batch && math.Abs(a.Volume-b.Volume) < 0.05
	})
}

func sameEnd(t *testing.T, sc *network.Scenario, whole, resumed *flow.Report) {
	t.Helper()
	for i := range whole.Stocks {
		if want, got := whole.Stocks[i].At(sc.End()), resumed.Stocks[i].At(sc.End()); math.Abs(want-got) > 0.05 {
			t.Errorf("%s at %s ends at %v, want %v", sc.Tanks[i].Product, sc.Tanks[i].Site, got, want)
		}
	}
	if want, got := whole.Linefill(sc.End()), resumed.Linefill(sc.End()); !slices.EqualFunc(want, got, sameLinefill) {
		t.Errorf("linefill ends as %v, want %v", got, want)
	}
	for _, got := range resumed.Nominations {
		want := whole.Nominations[slices.IndexFunc(whole.Nominations, func(n flow.NominationOutcome) bool { return n.Nomination == got.Nomination })]
		if math.Abs(want.Undelivered-got.Undelivered) > 0.05 || want.Undelivered == 0 && want.LastArrival.Sub(got.LastArrival).Abs() > time.Second {
			t.Errorf("nomination ends as %+v, want %+v", got, want)
		}
	}
}

func TestStoppingAndResumingGivesTheSameEnd(t *testing.T) {
	forRandomCases(t, func(t *testing.T, sc *network.Scenario, s *schedule.Schedule, random *rand.Rand) {
		tapAtRandom(sc, s, random)
		measureAtRandom(sc, random)
		whole := flow.Simulate(sc, s)
		cut, rest := sc, s
		for range 3 {
			cut, rest = flow.Cut(cut, rest, moment(cut, random))
			if err := cut.Validate(); err != nil || !cut.End().Equal(sc.End()) {
				t.Fatalf("the cut ends at %v: %v", cut.End(), err)
			}
			sameEnd(t, sc, whole, flow.Simulate(cut, rest))
		}
	})
}

func rulesOf(report *flow.Report) []string {
	var rules []string
	for _, f := range report.Faults {
		rules = append(rules, f.Rule)
	}
	slices.Sort(rules)
	return slices.Compact(rules)
}

// The planner works on the cut and the gate on the whole, so both must see the same faults.
func TestTheCutHasTheFaultsThatLieAhead(t *testing.T) {
	forRandomCases(t, func(t *testing.T, sc *network.Scenario, s *schedule.Schedule, random *rand.Rand) {
		measureAtRandom(sc, random)
		now := moment(sc, random)
		ahead := flow.SimulateFrom(sc, s, now)
		if want, got := rulesOf(ahead), rulesOf(flow.Simulate(flow.Cut(sc, s, now))); !slices.Equal(want, got) {
			t.Errorf("the cut breaks %v, the whole %v", got, want)
		}
		if whole := flow.Simulate(sc, s); whole.Cost != ahead.Cost {
			t.Errorf("cost %v from now, %v in all", ahead.Cost, whole.Cost)
		}
	})
}

func TestTermsAddUpAcrossACut(t *testing.T) {
	forRandomCases(t, func(t *testing.T, sc *network.Scenario, s *schedule.Schedule, random *rand.Rand) {
		sc.Ships, s.Transfers, sc.Nominations = nil, nil, nil
		now := moment(sc, random)
		past, _ := s.Split(now)
		early := sc.Clone()
		early.Horizon = network.Duration(now.Sub(sc.Start))
		whole, before, after := flow.Simulate(sc, s), flow.Simulate(early, past), flow.Simulate(flow.Cut(sc, s, now))
		for _, term := range []network.Term{
			network.Shortage, network.Curtailment, network.Band, network.Volume, network.Interfaces, network.Reversal,
			network.PeakHour, network.SurgeHour, network.Transmix, network.CoolingHour, network.Blending,
		} {
			if sum := before.Totals[term] + after.Totals[term]; math.Abs(sum-whole.Totals[term]) > 1e-5*max(100, sum) {
				t.Errorf("%s is %v in two parts, %v whole", term, sum, whole.Totals[term])
			}
		}
	})
}

func TestNonsenseIsAFaultAndNoPanic(t *testing.T) {
	volumes := []float64{0, -1, math.NaN(), math.Inf(1), 1e300, 1e14}
	forRandomCases(t, func(t *testing.T, sc *network.Scenario, s *schedule.Schedule, random *rand.Rand) {
		for range 20 {
			r, volume := &s.Runs[random.IntN(len(s.Runs))], volumes[random.IntN(len(volumes))]
			[]func(){
				func() { r.Volume = volume },
				func() { r.Start = time.Time{} },
				func() { r.End = r.Start.Add(1) },
				func() { r.End = r.End.AddDate(900, 0, 0) },
				func() { r.Pipes = nil },
				func() { r.Pipes = slices.Repeat(r.Pipes, 3) },
				func() { r.From, r.Product, r.Nomination = "", "", "?" },
				func() { r.Injections = []schedule.Tap{{Site: sc.Sites[2].ID, Volume: volume}} },
				func() { r.Strips = []schedule.Tap{{Site: sc.Sites[2].ID, Volume: volume}} },
				func() { s.Transfers[0].Volume, s.Transfers[1].End = volume, s.Transfers[1].Start },
				func() { s.Conversions = append(s.Conversions, schedule.Conversion{Blend: "blend-1", Volume: volume}) },
			}[random.IntN(11)]()
		}
		report := flow.Simulate(sc, s)
		if _, err := json.Marshal(report); err != nil || len(report.Faults) == 0 {
			t.Errorf("%d faults, cost %v: %v", len(report.Faults), report.Cost, err)
		}
		flow.Alerts(sc, s, report, sc.Start)
		flow.Windows(sc, s, report)
		flow.Cut(sc, s, moment(sc, random))
	})
}

// BenchmarkSimulate replays a month of 300 pipes, as every revision must.
func BenchmarkSimulate(b *testing.B) {
	sc, s, err := synthetic.Generate(synthetic.Options{Seed: 1, Pipes: 300, Ships: 285})
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		flow.Simulate(sc, s)
	}
	b.ReportMetric(float64(len(s.Runs)), "runs")
}
