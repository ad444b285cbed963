package flow_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
	"github.com/linefill/linefill/state/synthetic"
)

// The depot sells 50 an hour. TK-1 has 400 above its heel, which lasts until 08:00, and TK-2 is at its heel.
const twoTanks = `
name: two-tanks
start: 2027-03-01 00:00
horizon: 24h
products: [{id: diesel}, {id: jet}]
sites: [{id: A}, {id: B}]
pipes: [{id: line, from: A, to: B, volume: 100, rate: {max: 500}, linefill: [{product: diesel, volume: 100}]}]
tanks: [{site: A, product: diesel, stock: 9000, capacity: 9000}]
physical_tanks:
  - {tag: TK-1, site: B, product: diesel, heel: 100, capacity: 1100, stock: 500, settling: 4h, certification: 2h}
  - {tag: TK-2, site: B, product: diesel, heel: 100, capacity: 1100, stock: 100, settling: 4h, certification: 2h}
demand: [{site: B, product: diesel, rate: 50}]
`

func depot(t *testing.T, changes ...string) *network.Scenario {
	t.Helper()
	sc, err := network.Parse("two-tanks.yaml", []byte(strings.NewReplacer(changes...).Replace(twoTanks)))
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

func hourOf(sc *network.Scenario, hours float64) time.Time {
	return sc.Start.Add(time.Duration(hours * float64(time.Hour)))
}

func receipt(sc *network.Scenario, start, end, volume float64, assignments ...schedule.Assignment) *schedule.Schedule {
	return &schedule.Schedule{Assignments: assignments, Runs: []schedule.Run{{
		Batch: "B1", Product: "diesel", From: "A", Pipes: []string{"line"}, Start: hourOf(sc, start), End: hourOf(sc, end), Volume: volume,
	}}}
}

func dutiesOf(report *flow.Report) string {
	var all []string
	for _, stock := range report.PhysicalStocks {
		for _, d := range stock.Duties {
			all = append(all, fmt.Sprintf("%s %s %s-%s %.0f", d.Tank, d.Duty, d.Start.Format("15:04"), d.End.Format("15:04"), d.Volume))
		}
	}
	return strings.Join(all, ", ")
}

func TestStockThatIsNotCertifiedServesNobody(t *testing.T) {
	sc := depot(t)
	// TK-2 is filled until 04:00 and certified at 10:00, two hours after TK-1 has run out.
	report := flow.Simulate(sc, receipt(sc, 2, 4, 1000))
	const want = "TK-1 sales 00:00-08:00 400, TK-2 receipt 02:00-04:00 1000, TK-2 sales 10:00-00:00 700"
	if got := dutiesOf(report); got != want || len(report.Faults) > 0 || report.Switches() != 1 {
		t.Errorf("got %s, with %d switches and the faults %v", got, report.Switches(), report.Faults)
	}
	if short, final := report.Totals[network.Shortage], report.Stocks[1].At(sc.End()); math.Abs(short-100) > 1e-6 || math.Abs(final-500) > 1e-6 {
		t.Errorf("%v short, and %v left", short, final)
	}
	running := depot(t, ", settling: 4h, certification: 2h", "")
	if short := flow.Simulate(running, receipt(sc, 2, 4, 1000)).Totals[network.Shortage]; short != 0 {
		t.Errorf("%v short with tanks that need no rest", short)
	}
}

func TestAssignmentsAreChecked(t *testing.T) {
	sc := depot(t)
	assign := func(tank string, duty schedule.Duty, start, end float64) schedule.Assignment {
		return schedule.Assignment{Tank: tank, Duty: duty, Start: hourOf(sc, start), End: hourOf(sc, end)}
	}
	fill := assign("TK-2", schedule.Receipt, 0, 2)
	for want, c := range map[string]struct {
		key         string
		assignments []schedule.Assignment
	}{
		"":                  {"", []schedule.Assignment{fill, assign("TK-1", schedule.Sales, 0, 8.5), assign("TK-2", schedule.Sales, 8.5, 24)}},
		"is at its heel":    {"", []schedule.Assignment{fill, assign("TK-1", schedule.Sales, 0, 12)}},
		"been certified":    {"", []schedule.Assignment{fill, assign("TK-2", schedule.Sales, 7, 24)}},
		"is being filled":   {"", []schedule.Assignment{fill, assign("TK-2", schedule.Sales, 1, 2)}},
		"is full":           {"", []schedule.Assignment{assign("TK-1", schedule.Receipt, 0, 2)}},
		"out of service":    {"out_of_service: [{until: 2027-03-01 01:00}],", []schedule.Assignment{fill}},
		"off-specification": {"off_spec: [{since: 2027-03-01 09:00}],", []schedule.Assignment{assign("TK-2", schedule.Sales, 8, 24)}},
		"carry the rate":    {"fill_rate: 400,", []schedule.Assignment{fill}},
		`no tank "TK-3"`:    {"", []schedule.Assignment{assign("TK-3", schedule.Sales, 0, 1)}},
		"one of the duties": {"", []schedule.Assignment{assign("TK-1", "selling", 0, 1)}},
	} {
		sc := depot(t, "tag: TK-2,", "tag: TK-2, "+c.key)
		s := receipt(sc, 0, 2, 1000, c.assignments...)
		faults := flow.Simulate(sc, s).Faults
		if got := fmt.Sprint(faults); !strings.Contains(got, want) || (want == "") != (len(faults) == 0) {
			t.Errorf("want %q, got %s", want, got)
		}
		if got := fmt.Sprint(flow.Simulate(sc, flow.Assign(sc, s, flow.AssignOptions{Effort: 1})).Faults); strings.Contains(got, "tank.assignment") {
			t.Errorf("%q is not mended: %s", want, got)
		}
	}
}

func TestAReceiptThatNoTankCanTakeIsAFault(t *testing.T) {
	sc := depot(t, "tag: TK-2,", "tag: TK-2, out_of_service: [{}],")
	report := flow.Simulate(sc, receipt(sc, 0, 2, 1000))
	if f := report.Faults; len(f) != 1 || f[0].Rule != "tank.full" || f[0].Batch != "B1" || math.Abs(report.Stocks[1].Overfilled-400) > 1e-6 {
		t.Errorf("faults %v, and %v blocked", f, report.Stocks[1].Overfilled)
	}
}

func TestAssignClosesATankEarlyToHaveItCertifiedInTime(t *testing.T) {
	// A slow receipt would keep TK-2 open until 10:00. Closed at 02:30, it is certified by 08:30, when TK-1 runs out.
	sc := depot(t, "stock: 500", "stock: 525", "horizon: 24h", "horizon: 13h",
		"demand:", "  - {tag: TK-3, site: B, product: diesel, capacity: 1000, settling: 6h}\ndemand:")
	s := receipt(sc, 0, 10, 1000)
	before, after := flow.Simulate(sc, s), flow.Simulate(sc, flow.Assign(sc, s, flow.AssignOptions{Effort: 1}))
	if math.Abs(before.Totals[network.Shortage]-225) > 1e-6 || after.Totals[network.Shortage] > 0 || len(after.Faults) > 0 {
		t.Errorf("%v short, then %v: %s", before.Totals[network.Shortage], after.Totals[network.Shortage], dutiesOf(after))
	}
}

func TestATankThatIsBeingDrawnTakesAReceiptThatTheOtherHasNoRoomFor(t *testing.T) {
	sc := depot(t, "stock: 500", "stock: 200", "stock: 100,", "stock: 700,")
	s := receipt(sc, 1, 3, 900)
	before, after := flow.Simulate(sc, s), flow.Simulate(sc, flow.Assign(sc, s, flow.AssignOptions{}))
	if before.Totals[network.Shortage] == 0 || after.Totals[network.Shortage] > 0 || !strings.Contains(dutiesOf(after), "TK-1 receipt 01:00-03:00 900") {
		t.Errorf("%v short, then %v: %s", before.Totals[network.Shortage], after.Totals[network.Shortage], dutiesOf(after))
	}
}

func TestSpareTimeClosesATankSooner(t *testing.T) {
	// TK-1 runs out at 10:00. TK-2 could be filled until 04:00 and be certified just in time.
	sc := depot(t, "stock: 500", "stock: 600", "horizon: 24h", "horizon: 12h",
		"demand:", "  - {tag: TK-3, site: B, product: diesel, capacity: 1000, settling: 6h}\ndemand:")
	for spare, want := range map[time.Duration]string{0: "TK-2 receipt 00:00-04:00", 2 * time.Hour: "TK-2 receipt 00:00-01:59"} {
		o := flow.AssignOptions{Spare: func(_, _ string) time.Duration { return spare }}
		report := flow.Simulate(sc, flow.Assign(sc, receipt(sc, 0, 4, 400), o))
		if report.Totals.Unserved() > 0 || !strings.Contains(dutiesOf(report), want) {
			t.Errorf("with %v to spare: %s", spare, dutiesOf(report))
		}
	}
}

func TestAPoolLosesWhatTheSimulatorDoesWithItsTanksAssigned(t *testing.T) {
	sc := depot(t, "stock: 500", "stock: 700", "horizon: 24h", "horizon: 16h")
	pools, lossy := flow.Pools(sc, nil, flow.AssignOptions{}), 0
	if pools[0] != nil || pools[1].Rest != 6 {
		t.Fatalf("pools %+v", pools)
	}
	const trials = 200
	for seed := range uint64(trials) {
		random := rand.New(rand.NewPCG(seed, 0))
		s, end := &schedule.Schedule{}, 0.0
		var flows []flow.PoolFlow
		for range 2 {
			start := end + float64(random.IntN(4))
			end = start + float64(1+random.IntN(3))
			rate := float64(50 + random.IntN(200))
			s.Runs = append(s.Runs, receipt(sc, start, end, rate*(end-start)).Runs...)
			flows = append(flows, flow.PoolFlow{Duty: schedule.Receipt, Start: start, End: end, Rate: rate})
		}
		want := 0.0
		losses, _ := pools[1].Losses(nil, flows)
		for _, l := range losses {
			want += l.Volume()
		}
		// The simulator's own rule is the one other way that Assign tries at no effort.
		unassigned, report := flow.Simulate(sc, s), flow.Simulate(sc, flow.Assign(sc, s, flow.AssignOptions{}))
		if got := report.Totals.Unserved(); len(report.Faults) == 0 && math.Abs(got-min(want, unassigned.Totals.Unserved())) > 1 {
			t.Errorf("seed %d: the pool loses %.1f, and the simulator %.1f: %s", seed, want, got, dutiesOf(report))
		}
		if want > 1 {
			lossy++
		}
	}
	if lossy < trials/10 || lossy > trials*9/10 {
		t.Errorf("%d trials of %d lose something, which tells little", lossy, trials)
	}
}

func TestReadingsCorrectPhysicalTanks(t *testing.T) {
	sc := depot(t, "demand:", "  - {tag: TK-3, site: B, product: jet, capacity: 1000, stock: 10}\ndemand:")
	sc.Readings = []network.Reading{{Site: "B", Product: "diesel", Time: hourOf(sc, 1), Stock: 700}}
	sc.TankReadings = []network.TankReading{{Tag: "TK-1", Time: hourOf(sc, 3), Stock: 900}, {Tag: "TK-2", Time: hourOf(sc, 4), Stock: 30, Product: "jet"}}
	report := flow.Simulate(sc, nil)
	at := func(hours float64) string {
		t := hourOf(sc, hours)
		return fmt.Sprintf("%.0f %.0f %.0f %.0f", report.PhysicalStocks[0].At(t), report.PhysicalStocks[1].At(t), report.Stocks[1].At(t), report.Stocks[2].At(t))
	}
	if got := at(2) + ", " + at(3) + ", " + at(5); got != "550 100 650 10, 900 100 1000 10, 800 30 800 40" {
		t.Errorf("TK-1, TK-2, diesel and jet hold %s", got)
	}
	cut, _ := flow.Cut(sc, nil, hourOf(sc, 5))
	if err := cut.Validate(); err != nil || cut.PhysicalTanks[1].Product != "jet" || cut.Tanks[2].Capacity != 2100 {
		t.Errorf("%v: %+v", err, cut.Tanks)
	}
}

func TestAssignmentsReplayAndSurviveACut(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		whole, hidden, err := synthetic.Generate(synthetic.Options{Seed: seed, Pipes: 4, Ships: 2, Horizon: network.Duration(240 * time.Hour)})
		if err != nil {
			t.Fatal(err)
		}
		sc, err := synthetic.WithPhysicalTanks(whole, synthetic.Tankage{Least: 2, Most: 4, Settling: network.Duration(time.Duration(seed%3) * 12 * time.Hour)}, seed)
		if err != nil {
			t.Fatal(err)
		}
		plain, s := flow.Simulate(sc, hidden), flow.Assign(sc, hidden, flow.AssignOptions{Effort: 0.2})
		report := flow.Simulate(sc, s)
		// Once a flow has found no tank at all, the levels are no longer those that the assignments were made for.
		if got := fmt.Sprint(report.Faults); strings.HasPrefix(got, "[{tank.assignment") || seed%3 == 0 && math.Abs(report.Cost-hidden.Cost) > 1 {
			t.Errorf("seed %d: cost %.0f for %.0f, faults %s", seed, report.Cost, hidden.Cost, got)
		}
		if len(plain.Faults)+len(plain.Stocks[0].Dry) == 0 && len(report.Faults) > 0 {
			t.Errorf("seed %d: the search makes faults: %v", seed, report.Faults)
		}
		if again := flow.Assign(sc, s, flow.AssignOptions{}); len(report.Faults) == 0 && report.Totals[network.Shortage] == 0 && !reflect.DeepEqual(again.Assignments, s.Assignments) {
			t.Errorf("seed %d: sound assignments change at %v", seed, schedule.Reassigned(s, again, sc.Start, sc.End()))
		}
		cut, rest := flow.Cut(sc, s, hourOf(sc, float64(random.IntN(240))))
		resumed, sums := flow.Simulate(cut, rest), map[[2]string]float64{}
		for i, tank := range sc.PhysicalTanks {
			want, got := report.PhysicalStocks[i].At(sc.End()), resumed.PhysicalStocks[i].At(sc.End())
			sums[[2]string{tank.Site, tank.Product}] += want
			if math.Abs(want-got) > 1 || want < tank.Heel-1e-3 || want > tank.Capacity+1e-3 {
				t.Errorf("seed %d: %s ends at %.1f, but after a cut at %.1f", seed, tank.Tag, want, got)
			}
		}
		for _, stock := range report.Stocks {
			if sum := sums[[2]string{stock.Site, stock.Product}]; math.Abs(sum-stock.At(sc.End())) > 0.01 {
				t.Errorf("seed %d: %s at %s ends at %.2f, and its tanks at %.2f", seed, stock.Product, stock.Site, stock.At(sc.End()), sum)
			}
		}
	}
}
