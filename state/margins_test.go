package state_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// depot is a large tank with a demand of 2,400 a day and no pumping, whose gauge is read every six hours.
type depot struct {
	*state.State
	t          *testing.T
	now, stock float64
	last       *schedule.Schedule
}

func newDepot(t *testing.T, tank string) *depot {
	t.Helper()
	sc, err := network.Parse("depot.yaml", fmt.Appendf(nil, `
format: 1
name: depot
start: %s
horizon: 10d
freeze: 12h
products: [{id: diesel}]
sites: [{id: R}, {id: D}]
pipes: [{id: RD, from: R, to: D, volume: 3600, rate: {min: 100, max: 300}, linefill: [{product: diesel, volume: 3600}]}]
tanks: [{site: D, product: diesel, capacity: 500000, %s}, {site: R, product: diesel, stock: 0, capacity: 1000}]
demand: [{site: D, product: diesel, rate: 100}]`, stamp(0), tank))
	if err != nil {
		t.Fatal(err)
	}
	d := &depot{State: state.New(sc), t: t, stock: sc.Tanks[0].Stock}
	d.revise()
	return d
}

func (d *depot) revise() {
	revision, _, err := d.Check(&schedule.Schedule{AsOf: d.Now()})
	if err != nil {
		d.t.Fatal(err)
	}
	d.Adopt(revision)
	d.last = revision
}

func (d *depot) apply(kind string, data events.Data) {
	if _, err := d.Apply(events.Event{ID: fmt.Sprint(kind, d.now), Type: kind, Time: hour(d.now), Data: data}); err != nil {
		d.t.Fatal(err)
	}
}

// run lets days go by, each with its true demand an hour, and a roll each night.
func (d *depot) run(days int, demand func() float64) {
	for range days {
		rate := demand()
		for range 4 {
			d.now, d.stock = d.now+6, d.stock-6*rate
			d.apply(events.TankMeasured, &events.Readings{Site: "D", Product: "diesel", Stock: new(d.stock)})
		}
		d.Roll(hour(d.now))
		d.revise()
		d.State = restored(d.t, d.State)
	}
}

func (d *depot) alert(kind string) string {
	if i := slices.IndexFunc(d.last.Alerts, func(a schedule.Alert) bool { return a.Kind == kind }); i >= 0 {
		return d.last.Alerts[i].Message
	}
	return ""
}

// projectedDemand is the hourly demand that the projection has for the next day.
func (d *depot) projectedDemand() float64 {
	stock := &d.Projection().Stocks[0]
	return math.Round((stock.At(hour(d.now)) - stock.At(hour(d.now+24))) / 24)
}

func normal(mean, deviation float64) func() float64 {
	dice := rand.New(rand.NewPCG(1, 2))
	return func() float64 { return mean + deviation*dice.NormFloat64() }
}

func TestTheForecastErrorIsLearntFromTheReadings(t *testing.T) {
	for deviation, want := range map[float64][2]float64{0: {0, 130}, 15: {270, 450}, 30: {520, 900}} {
		d := newDepot(t, "stock: 300000")
		d.run(28, normal(100, deviation))
		if m := d.Margins()[0]; m.Error < want[0] || m.Error > want[1] || m.Bias != 0 || d.alert("forecast.biased") != "" {
			t.Errorf("demand off by %v an hour: %+v", deviation, m)
		}
	}
}

func TestAMarginFollowsFromTheErrorAndTheTimeToResupplyUnlessStated(t *testing.T) {
	sc := newDepot(t, "stock: 20000").Scenario().Clone()
	sc.Tanks[0].Capacity = 30000
	margins := state.New(sc).Margins()
	// A day to resupply: 3 × √(360² + 1200²), and on the other side 3 × 360 × √0.5.
	if m := margins[0]; math.Abs(m.Resupply.Hours()-24) > 0.1 || math.Abs(m.Low-3759) > 5 || math.Abs(m.High-764) > 5 {
		t.Errorf("%+v", m)
	}
	if m := margins[1]; m.Low != 0 || m.High != 20 {
		t.Errorf("an empty tank that only the schedule moves: %+v", m)
	}
	if m := newDepot(t, "stock: 20000, margin: 50").Margins()[0]; m.Low != 50 || m.High != 50 {
		t.Errorf("stated: %+v", m)
	}
}

func TestABiasedForecastIsCorrectedUntilItIsMended(t *testing.T) {
	d := newDepot(t, "stock: 300000")
	d.run(3, normal(125, 0))
	if d.projectedDemand() != 100 {
		t.Errorf("three days are no proof, but the demand is %v", d.projectedDemand())
	}
	d.run(20, normal(125, 0))
	if said := d.alert("forecast.biased"); d.projectedDemand() != 125 || !strings.Contains(said, "Demand of diesel at D has been off the forecast by +25 %") {
		t.Errorf("demand %v; alert %q", d.projectedDemand(), said)
	}
	d.apply(events.DemandChanged, &events.Rate{Site: "D", Product: "diesel", Rate: 125})
	for day := range 8 {
		d.revise()
		if d.projectedDemand() != 125 || d.alert("forecast.biased") != "" {
			t.Fatalf("%d days after the forecast was mended: demand %v; alert %q", day, d.projectedDemand(), d.alert("forecast.biased"))
		}
		d.run(1, normal(125, 0))
	}
}

func TestFiveDaysThatAreAlikeByChanceAreNoBias(t *testing.T) {
	d := newDepot(t, "stock: 300000")
	d.run(5, normal(116, 2))
	if m := d.Margins()[0]; m.Bias != 0 {
		t.Errorf("%+v", m)
	}
}

func TestOneSpillIsNoBias(t *testing.T) {
	d := newDepot(t, "stock: 300000")
	d.run(5, normal(100, 5))
	d.run(1, normal(600, 0))
	d.run(2, normal(100, 5))
	if m := d.Margins()[0]; m.Bias != 0 || m.Error > 700 {
		t.Errorf("%+v", m)
	}
}

func TestTheRiskOfRunningDryRisesAsTheStockNearsADaysDemand(t *testing.T) {
	for stock, want := range map[int][2]float64{5000: {0, 0}, 2760: {0.1, 0.25}, 2430: {0.4, 0.6}, 2000: {1, 1}} {
		d := newDepot(t, fmt.Sprint("stock: ", stock))
		risk, said := d.Risks(d.Projection())[0], d.alert("tank.dry_risk")
		// Certain trouble has an alert of its own.
		if risk.Dry < want[0] || risk.Dry > want[1] || risk.Full != 0 || (said != "") != (want[0] > 0 && want[0] < 1) {
			t.Errorf("a stock of %d: %+v; alert %q", stock, risk, said)
		}
	}
}
