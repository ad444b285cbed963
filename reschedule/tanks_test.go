package reschedule_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/reschedule/internal/cases/casetest"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
	"github.com/linefill/linefill/state/synthetic"
)

// A sum of these tanks could be filled at any time before noon. TK-2 must be full and closed by 08:00.
const twoTanks = `
name: two-tanks
start: 2027-03-01T00:00:00Z
horizon: 24h
freeze: 1h
costs: {volume: 1, shortage: 100, peak_hour: 100}
products: [{id: diesel}]
sites: [{id: refinery, peak_hours: [{start: "00:00", end: "04:00"}]}, {id: terminal}]
pipes: [{id: line, from: refinery, to: terminal, volume: 100, rate: {min: 50, max: 400}, linefill: [{product: diesel, volume: 100}]}]
tanks: [{site: refinery, product: diesel, stock: 9000, capacity: 9000}]
physical_tanks:
  - {tag: TK-1, site: terminal, product: diesel, stock: 600, capacity: 1000, settling: 4h}
  - {tag: TK-2, site: terminal, product: diesel, stock: 0, capacity: 1000, settling: 4h}
demand: [{site: terminal, product: diesel, rate: 50}]
`

func parsed(t *testing.T, text string) *network.Scenario {
	t.Helper()
	sc, err := network.Parse("case.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

func TestPlanKeepsTheLimitsOfSingleTanks(t *testing.T) {
	for name, edits := range map[string][]string{
		"settling":  {},
		"fill rate": {"settling: 4h", "fill_rate: 30", "min: 50", "min: 20", "peak_hour: 100", "stop: 1", "stock: 0,", "stock: 0, out_of_service: [{until: 2027-03-01 02:00}],"},
		"draw rate": {"tanks: [{site: refinery, product: diesel, stock: 9000, capacity: 9000}]\n", "", "demand:",
			"  - {tag: TK-9, site: refinery, product: diesel, stock: 9000, capacity: 9000, draw_rate: 90}\ndemand:"},
		"out of service": {"settling: 4h}\n  -", "out_of_service: [{since: 2027-03-01 06:00}]}\n  -", ", settling: 4h", ""},
	} {
		t.Run(name, func(t *testing.T) {
			wantServed(t, planned(t, parsed(t, strings.NewReplacer(edits...).Replace(twoTanks)), 40_000))
		})
	}
}

func TestPlanServesAStrippingLineWhoseTanksSettle(t *testing.T) {
	const settling = 8 * 3600e9
	sc, _, err := synthetic.Generate(synthetic.Options{
		Seed: 1, Horizon: 30 * settling, Trunk: synthetic.Trunk{Depots: 4}, Tankage: synthetic.Tankage{Least: 3, Most: 4, Settling: settling},
	})
	if err != nil {
		t.Fatal(err)
	}
	wantServed(t, planned(t, sc, 2_000_000))
}

func TestPlanServesANetworkWithPairsOfTanksThatSettle(t *testing.T) {
	sc, err := synthetic.WithPhysicalTanks(casetest.Scenario(t, "light-9"), synthetic.Tankage{Least: 2, Most: 4, Settling: 8 * 3600e9}, 1)
	if err != nil {
		t.Fatal(err)
	}
	wantServed(t, planned(t, sc, 600_000))
}

// One delivery must fill both tanks, so the line has to stand while the first settles.
const bothTanks = `
name: both-tanks
start: 2027-03-01T00:00:00Z
horizon: 100h
costs: {volume: 1, shortage: 1000, stop: 100, interface: 100}
products: [{id: diesel}, {id: jet}, {id: petrol}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - {id: line, from: refinery, to: terminal, volume: 2000, rate: {min: 300, max: 400}, products: [diesel],
     linefill: [{product: diesel, volume: 400}, {product: jet, volume: 1600}]}
tanks:
  - {site: refinery, product: diesel, stock: 50000, capacity: 50000}
  - {site: terminal, product: diesel, stock: 3000, capacity: 50000}
physical_tanks:
  - {tag: TK-1, site: terminal, product: jet, stock: 300, capacity: 1000, settling: 4h}
  - {tag: TK-2, site: terminal, product: jet, stock: 0, capacity: 1000, settling: 4h}
demand: [{site: terminal, product: diesel, rate: 250}, {site: terminal, product: jet, rate: 15}]
`

func TestALineStandsWhileTheFirstOfTwoTanksSettles(t *testing.T) {
	wantServed(t, planned(t, parsed(t, bothTanks), 40_000))
}

func TestARevisionMakesUpForAHeldTankAndLeavesTheOthersAlone(t *testing.T) {
	sc := parsed(t, strings.Replace(twoTanks, "demand:", `  - {tag: TK-3, site: terminal, product: diesel, stock: 700, capacity: 1000, settling: 4h}
demand:`, 1))
	room := &controlRoom{t: t, live: state.New(sc)}
	revise := func() *schedule.Schedule {
		t.Helper()
		result, err := reschedule.Revise(t.Context(), room.live, reschedule.Options{Iterations: 40_000, Seed: 1})
		if err != nil || result.Schedule.Fallback != "" {
			t.Fatal(err, result)
		}
		wantServed(t, result.Report)
		return room.publish(result.Schedule)
	}
	if first := revise(); len(first.Runs) > 0 || len(first.Assignments) != 2 {
		t.Fatalf("the stock is enough, but the plan is %+v", first)
	}
	if again := revise(); *again.OrdersChanged {
		t.Errorf("with no event, %+v", again.Changes)
	}
	room.report(1, "tank.held", `"tag": "TK-3"`)
	revision := revise()
	held := func(a schedule.Assignment) bool { return a.Tank == "TK-3" && a.End.After(room.at(1)) }
	if len(revision.Runs) == 0 || slices.ContainsFunc(revision.Assignments, held) || !slices.Contains(revision.Changes.Tanks, "TK-2") {
		t.Errorf("after the hold: %+v", revision)
	}
}

func TestDiagnosisNamesAHeldTank(t *testing.T) {
	live := state.New(parsed(t, strings.Replace(twoTanks, "stock: 0,", "stock: 0, off_spec: [{since: 2027-03-01 00:00}],", 1)))
	o := reschedule.Options{Iterations: 20_000, Seed: 1}
	result, err := reschedule.Revise(t.Context(), live, o)
	if err != nil {
		t.Fatal(err)
	}
	live.Adopt(result.Schedule)
	alerts, err := reschedule.Diagnose(t.Context(), live, result.Schedule, o)
	if err != nil || !slices.ContainsFunc(alerts, func(a schedule.Alert) bool { return strings.Contains(a.Cause, "TK-2") }) {
		t.Errorf("%v: %+v", err, alerts)
	}
}
