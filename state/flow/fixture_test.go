package flow_test

import (
	"fmt"
	"testing"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Tanks and pipes of testdata/line.yaml.
const (
	dieselA, dieselB, dieselC, jetA, jetB = 0, 1, 2, 3, 4
	west, east                            = 0, 1
)

// day is testdata/line.yaml and a schedule for it. Times are hours from its start.
type day struct {
	*network.Scenario
	plan schedule.Schedule
}

func newDay(t *testing.T, arrange func(*day)) *day {
	t.Helper()
	sc, err := network.LoadFile("testdata/line.yaml")
	if err != nil {
		t.Fatal(err)
	}
	d := &day{Scenario: sc}
	arrange(d)
	return d
}

func (d *day) simulate() *flow.Report { return flow.Simulate(d.Scenario, &d.plan) }

func (d *day) period(since, until float64) network.Period {
	return network.Period{Since: at(d.Scenario, since), Until: at(d.Scenario, until)}
}

func (d *day) pump(product, from string, start, end, volume float64, pipes ...string) *schedule.Run {
	d.plan.Runs = append(d.plan.Runs, schedule.Run{
		Batch: fmt.Sprint("B", len(d.plan.Runs)+1), Product: product, From: from, Pipes: pipes,
		Start: at(d.Scenario, start), End: at(d.Scenario, end), Volume: volume,
	})
	return &d.plan.Runs[len(d.plan.Runs)-1]
}

// west pumps from A to B, east from B to C, and through from A to C, all at 100 an hour.
func (d *day) west(product string, start, end float64) *schedule.Run {
	return d.pump(product, "A", start, end, 100*(end-start), "west")
}

func (d *day) east(product string, start, end float64) *schedule.Run {
	return d.pump(product, "B", start, end, 100*(end-start), "east")
}

func (d *day) through(product string, start, end float64) *schedule.Run {
	return d.pump(product, "A", start, end, 100*(end-start), "west", "east")
}

func (d *day) transfer(ship string, start, end, volume float64) {
	d.plan.Transfers = append(d.plan.Transfers, schedule.Transfer{Ship: ship, Start: at(d.Scenario, start), End: at(d.Scenario, end), Volume: volume})
}

func (d *day) downgrade(id string, start, end, volume float64) {
	d.plan.Conversions = append(d.plan.Conversions, schedule.Conversion{
		Downgrade: id, Start: at(d.Scenario, start), End: at(d.Scenario, end), Volume: volume,
	})
}

// nominate orders 300 of diesel from A, as "order".
func (d *day) nominate(to string) *network.Nomination {
	d.Nominations = []network.Nomination{{ID: "order", Product: "diesel", Volume: 300, From: "A", To: to}}
	return &d.Nominations[0]
}

// drain sets a tank's stock and gives it a steady demand.
func (d *day) drain(tank int, stock, rate float64) {
	d.Tanks[tank].Stock = stock
	d.Demand = append(d.Demand, network.Flow{Site: d.Tanks[tank].Site, Product: d.Tanks[tank].Product, Rate: rate})
}

// fill sets a tank's stock and gives it a steady production.
func (d *day) fill(tank int, stock, rate float64) {
	d.Tanks[tank].Stock = stock
	d.Production = append(d.Production, network.Flow{Site: d.Tanks[tank].Site, Product: d.Tanks[tank].Product, Rate: rate})
}

func (d *day) out(pipe string, since, until float64) *network.Outage {
	d.Outages = append(d.Outages, network.Outage{Pipe: pipe, Period: d.period(since, until)})
	return &d.Outages[len(d.Outages)-1]
}

func lasting(hours float64) network.Duration { return network.Duration(hours * 3600e9) }

func tapAtB(volume float64) []schedule.Tap { return []schedule.Tap{{Site: "B", Volume: volume}} }

const second = 1.0 / 3600
