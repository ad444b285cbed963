package tactical

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// island uses 100 a day, and can take a cargo of 2,000 only when it is empty:
// on 11 June, and every 20 days from then. The voyage takes two days.
const island = `
format: 1
name: island
start: 2027-06-01T00:00:00Z
months: 2
sub_period: 1d
notice: 3d
products: [{id: p}]
sites: [{id: port, ship_rate: 500, laytime: 12h}, {id: island}]
tanks: [{site: port, product: p, stock: 1}, {site: island, product: p, stock: 1000, capacity: 1900}]
demand: [{site: island, product: p, rate: 4.166666666666667}]
arcs: [{id: lane, mode: ship, from: port, to: island, transit: 2d, fixed_cost: 10}]
routes: [{id: r, from: port, arcs: [lane], lots: [{volume: 2000}]}]
`

const firstShip = "tactical-r-p-20270609-load"

// harbour makes 240 a day, of which the outlook knows nothing.
func harbour(t *testing.T) *network.Scenario {
	t.Helper()
	sc, err := network.Parse("harbour.yaml", []byte(`
format: 1
name: harbour
start: 2027-06-01T00:00:00Z
horizon: 15d
products: [{id: p}]
sites: [{id: port}, {id: works}]
pipes: [{id: line, from: works, to: port, volume: 10, rate: {min: 1, max: 10}, linefill: [{product: p, volume: 10}]}]
tanks: [{site: port, product: p, stock: 10000, capacity: 50000}, {site: works, product: p, stock: 5000, capacity: 9000, target: 77}]
production: [{site: port, product: p, rate: 10}]
`))
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

// refreshed also passes the plan through its stored form.
func refreshed(t *testing.T, o *Outlook, sc *network.Scenario, previous *Plan) (*Plan, *network.Scenario) {
	t.Helper()
	plan, err := o.Refresh(t.Context(), sc, previous, ample)
	if err != nil {
		t.Fatal(err)
	}
	var stored Plan
	if data, err := json.Marshal(plan); err != nil || json.Unmarshal(data, &stored) != nil {
		t.Fatalf("the plan does not survive JSON: %v", err)
	}
	sc = stored.Apply(sc)
	if err := sc.Validate(); err != nil {
		t.Fatal(err)
	}
	return &stored, sc
}

// roll moves the scenario on by some days, in which every ship loads on arrival.
func roll(sc *network.Scenario, days int) *network.Scenario {
	done := &schedule.Schedule{Format: schedule.Format}
	for _, ship := range sc.Ships {
		done.Transfers = append(done.Transfers, schedule.Transfer{Ship: ship.ID, Start: ship.ETA, End: ship.ETA.Add(4 * time.Hour), Volume: ship.Volume})
	}
	cut, _ := flow.Cut(sc, done, sc.Start.AddDate(0, 0, days))
	cut.Horizon = sc.Horizon
	return cut
}

func june2027(day int) time.Time { return time.Date(2027, 6, day, 0, 0, 0, 0, time.UTC) }

func TestHandOver(t *testing.T) {
	before := harbour(t)
	_, sc := refreshed(t, load(t, island), before, nil)
	want := network.Ship{
		ID: firstShip, Site: "port", Product: "p", Operation: network.Load, Volume: 2000, Rate: 500,
		ETA: june2027(9), Laytime: network.Duration(12 * time.Hour),
	}
	if !slices.Equal(sc.Ships, []network.Ship{want}) {
		t.Errorf("ships: %+v", sc.Ships)
	}
	if port, works := *sc.Tanks[0].Target, *sc.Tanks[1].Target; port != 10000+15*240-2000 || works != 77 {
		t.Errorf("targets %v and %v", port, works)
	}
	if before.Tanks[0].Target != nil || len(before.Ships) > 0 {
		t.Error("Apply changed its argument")
	}
}

// Night after night, across a month's end, no cargo may be forgotten, doubled or put off.
func TestRollingKeepsTheIslandSupplied(t *testing.T) {
	o, sc := load(t, island), harbour(t)
	var plan *Plan
	calls := map[time.Time]bool{}
	for day := 0; day <= 33; day += 3 {
		plan, sc = refreshed(t, o, sc, plan)
		want := 1000 - 100*float64(day)
		for arrival := 10; arrival < day; arrival += 20 {
			want += 2000
		}
		if got := plan.Stocks[1].Levels[0]; math.Abs(got-want) > 0.1 || len(plan.Breaches) > 0 {
			t.Fatalf("day %d: the island has %v, want %v; breaches %+v", day, got, want, plan.Breaches)
		}
		if got, want := *sc.Tanks[0].Target, sc.Tanks[0].Stock+15*240-2000*float64(len(sc.Ships)); got != want {
			t.Fatalf("day %d: the target is %v, want %v", day, got, want)
		}
		for _, ship := range sc.Ships {
			calls[ship.ETA.UTC()] = true
		}
		sc = roll(sc, 3)
	}
	if len(calls) != 2 || !calls[june2027(9)] || !calls[june2027(29)] {
		t.Errorf("calls: %v", calls)
	}
}

func TestShipsAreRefreshed(t *testing.T) {
	wellStocked := load(t, strings.Replace(island, "stock: 1000", "stock: 1900", 1))
	for name, test := range map[string]struct {
		days      int
		change    func(*network.Ship)
		withdrawn bool
	}{
		"a far one is withdrawn":        {1, func(*network.Ship) {}, true},
		"one within the notice is held": {6, func(*network.Ship) {}, false},
		"an announced one is held":      {1, func(ship *network.Ship) { ship.ETA = june2027(12) }, false},
	} {
		first, sc := refreshed(t, load(t, island), harbour(t), nil)
		sc = roll(sc, test.days)
		test.change(&sc.Ships[0])
		held := sc.Ships[0]
		plan, sc := refreshed(t, wellStocked, sc, first)
		if slices.Contains(plan.Withdrawn, firstShip) != test.withdrawn || slices.Contains(sc.Ships, held) == test.withdrawn {
			t.Errorf("%s: withdrawn %v, ships %+v", name, plan.Withdrawn, sc.Ships)
		}
		if !test.withdrawn && (!plan.Lots[0].Committed || !plan.Lots[0].Departure.Equal(held.ETA)) {
			t.Errorf("%s: its lot is %+v", name, plan.Lots[0])
		}
	}
}

func TestNoShipIsAddedWithinTheNotice(t *testing.T) {
	plan, _ := refreshed(t, load(t, strings.Replace(island, "stock: 1000", "stock: 0", 1)), harbour(t), nil)
	if !plan.Ships[0].ETA.Equal(june2027(4)) {
		t.Errorf("ships: %+v", plan.Ships)
	}
}

func TestTheScenariosOwnShipsCountOnce(t *testing.T) {
	sc := harbour(t)
	for id, volume := range map[string]float64{"agreed": 2000, "stranger": 300} {
		sc.Ships = append(sc.Ships, network.Ship{ID: id, Site: "port", Product: "p", Operation: network.Load, Volume: volume, Rate: 500, ETA: june2027(9)})
	}
	o := load(t, island+"committed: [{id: agreed, route: r, product: p, volume: 2000, departure: 2027-06-09T00:00:00Z}]")
	plan, after := refreshed(t, o, sc, nil)
	if !slices.Equal(after.Ships, sc.Ships) || *after.Tanks[0].Target != 10000+15*240-2300 || len(plan.Breaches) > 0 {
		t.Errorf("ships %+v, targets %+v, breaches %+v", after.Ships, plan.Targets, plan.Breaches)
	}
}

// inland wants 200 more at the port at once, and has a depot that the port supplies by rail.
const inland = june + oneMonth + `
sites: [{id: port}, {id: works}, {id: depot}]
tanks: [{site: works, product: p, stock: 0}, {site: port, product: p, stock: 0, min: 10200}, {site: depot, product: p, stock: 0}]
arcs: [{id: line, mode: pipe, from: works, to: port, rate: 10, cost: 1}, {id: rail, mode: rail, from: port, to: depot, cost: 1}]
routes: [{id: r, from: works, arcs: [line], lots: [{volume: 200}]}, {id: s, from: port, arcs: [rail], lots: [{volume: 200}]}]
`

func TestOutagesHoldBackLots(t *testing.T) {
	sc := harbour(t)
	sc.Outages = []network.Outage{{Pipe: "line", Period: network.Period{Until: june2027(11)}}}
	plan, sc := refreshed(t, load(t, inland), sc, nil)
	// With the railway at the port, the outlook's forecast holds there, and not the scenario's 240 a day.
	if len(plan.Lots) != 1 || !plan.Lots[0].Departure.Equal(june2027(11)) || *sc.Tanks[0].Target != 10200 || *sc.Tanks[1].Target != 4800 {
		t.Errorf("lots %+v, targets %+v", plan.Lots, plan.Targets)
	}
}

func TestRefreshRefusesWhatDoesNotFit(t *testing.T) {
	monthly := "demand: [{site: island, product: p, volume: 1, month: 2027-04}, {site: island, product: p, volume: 1, month: 2027-05}]\n#"
	for want, test := range map[string]struct {
		change   []string
		previous *Plan
	}{
		"in bbl and the scenario in m3":        {change: []string{"months: 2", "volume_unit: bbl"}},
		"after the scenario":                   {change: []string{"06-01T", "06-02T"}},
		"no tank in common":                    {change: []string{" port", " haven"}},
		"no demand of p at island for 2027-06": {change: []string{"06-01T", "04-01T", "demand:", monthly}},
		"format 2":                             {previous: &Plan{Format: 2, Name: "island"}},
	} {
		_, err := load(t, strings.NewReplacer(test.change...).Replace(island)).Refresh(t.Context(), harbour(t), test.previous, ample)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q in: %v", want, err)
		}
	}
}

// The fixture is a plan of 10 June, with the first cargo at sea.
func TestStoredPlanOfFormat1(t *testing.T) {
	previous, err := LoadPlan("testdata/plan-format-1.json")
	if err != nil {
		t.Fatal(err)
	}
	plan, _ := refreshed(t, load(t, island), roll(harbour(t), 11), previous)
	if got := plan.Stocks[1].Levels[0]; got != 1900 {
		t.Errorf("the island has %v on 12 June", got)
	}
	previous.Name = "other"
	plan, _ = refreshed(t, load(t, island), roll(harbour(t), 11), previous)
	if got := plan.Stocks[1].Levels[0]; got != -100 || len(plan.Warnings) != 1 {
		t.Errorf("with another outlook's plan the island has %v; warnings %q", got, plan.Warnings)
	}
}
