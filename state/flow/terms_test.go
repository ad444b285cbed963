package flow_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

var counted = []struct {
	name    string
	want    network.Terms
	arrange func(*day)
}{
	{"dry after ten hours", network.Terms{network.Shortage: 1400}, func(d *day) { d.drain(dieselC, 1000, 100) }},
	{"full after ten hours", network.Terms{network.Curtailment: 1400}, func(d *day) { d.fill(dieselC, 9000, 100) }},
	{"a run comes before demand", network.Terms{network.Shortage: 2400, network.Volume: 200}, func(d *day) {
		d.fill(dieselA, 0, 100)
		d.drain(dieselA, 0, 100)
		d.Production[0].Period = d.period(0, 2)
		d.west("diesel", 0, 2)
	}},
	{"a triangle below the band", network.Terms{network.Band: 14 * 1400 / 2, network.Target: 400}, func(d *day) {
		d.drain(dieselC, 5000, 100)
		d.Tanks[dieselC].Min, d.Tanks[dieselC].Target = new(4000.0), new(3000.0)
	}},
	{"a reading replaces the projection", network.Terms{network.Shortage: 300}, func(d *day) {
		d.drain(dieselC, 5000, 100)
		d.Readings = []network.Reading{{Site: "C", Product: "diesel", Time: at(d.Scenario, 20), Stock: 100}}
	}},
	{"an interface counts in each pipe", network.Terms{network.Volume: 2400, network.Interfaces: 2, network.Transmix: 37}, func(d *day) {
		d.Pipes[west].Transmix, d.Pipes[east].Transmix = 30, 7
		d.through("jet", 0, 12)
	}},
	{"a pair's own transmix", network.Terms{network.Volume: 100, network.Interfaces: 1, network.Transmix: 5}, func(d *day) {
		d.Pipes[west].Transmix = 30
		d.Interfaces = []network.Interface{{Products: [2]string{"jet", "diesel"}, Transmix: new(5.0)}}
		d.west("jet", 0, 1)
	}},
	{"there and back", network.Terms{network.Volume: 300, network.Reversal: 2, network.Stop: 1}, func(d *day) {
		d.west("diesel", 1, 2)
		d.pump("diesel", "B", 2, 3, 100, "west")
		d.west("diesel", 4, 5)
	}},
	{"a stop since last_pumped", network.Terms{network.Volume: 100, network.Stop: 1}, func(d *day) {
		d.Pipes[west].LastPumped = d.Start
		d.west("diesel", 1, 2)
	}},
	{"a peak that wraps midnight, on Sundays", network.Terms{network.Volume: 2400, network.PeakHour: 2}, func(d *day) {
		d.Sites[0].PeakHours = []network.DailyWindow{{Start: "22:00", End: "02:00", Days: []string{"sun"}}}
		d.west("diesel", 0, 24)
	}},
	{"a continuation is no shift change", network.Terms{network.Volume: 300, network.ShiftChange: 2, network.Interfaces: 1}, func(d *day) {
		d.Sites[1].ShiftChanges = []network.DailyWindow{{Start: "00:00", End: "05:00"}}
		d.west("diesel", 0, 1)
		d.west("diesel", 1, 2)
		d.west("jet", 2, 3)
	}},
	{"one ship late and one unfinished", network.Terms{network.DemurrageHour: 3 + 20, network.Shortage: 500}, func(d *day) {
		d.Ships[0].Laytime, d.Ships[1].Laytime = lasting(2), lasting(2)
		d.transfer("gull", 5, 7, 600)
		d.transfer("tern", 7, 8, 100)
	}},
	{"surge, where it is priced", network.Terms{network.Volume: 600, network.SurgeHour: 2}, func(d *day) {
		d.Costs[network.SurgeHour] = 1
		d.west("diesel", 0, 3)
		d.east("diesel", 1, 4)
	}},
	{"surge, where it is not", network.Terms{network.Volume: 600}, func(d *day) { d.west("diesel", 0, 3); d.east("diesel", 1, 4) }},
	{"a batch goes on over a pause, but not past a through run", network.Terms{
		network.Volume: 700, network.Stop: 1, network.SmallBatch: 50 + 350 + 250, network.OddBatch: 100 + 150 + 50,
	}, func(d *day) {
		d.Products[0].MinBatch, d.Products[0].BatchSizes = 450, []float64{250, 500}
		d.Pipes[east].OpenBatch = &network.Parcel{Product: "diesel", Volume: 200}
		d.east("diesel", 0, 1)
		d.east("diesel", 2, 3)
		d.through("diesel", 3, 5)
		d.east("diesel", 5, 6)
	}},
	{"standing before, between and after runs", network.Terms{network.Volume: 200, network.Stop: 2, network.CoolingHour: 1 + 2 + 8 + 19}, func(d *day) {
		d.Products[0].MaxStanding = lasting(5)
		d.Pipes[west].LastPumped = at(d.Scenario, -4)
		d.west("diesel", 2, 3)
		d.west("diesel", 10, 11)
	}},
	{"demand waits for settling", network.Terms{network.Volume: 2400, network.Shortage: 300}, func(d *day) {
		d.drain(dieselB, 0, 100)
		d.Tanks[dieselB].Settling = lasting(3)
		d.west("diesel", 0, 24)
	}},
	{"stock that rests at the start", network.Terms{network.Shortage: 400}, func(d *day) {
		d.drain(dieselB, 5000, 100)
		d.Tanks[dieselB].Unsettled = []network.Resting{{Volume: 4900, Period: d.period(5, 6)}}
	}},
	{"maintenance lowers the band, and a level above it may stay", network.Terms{network.Band: 1000 * 4}, func(d *day) {
		d.Tanks[dieselB].Maintenance = []network.Maintenance{{Capacity: 4000, Period: d.period(1, 5)}}
	}},
	{"above a shared capacity", network.Terms{network.Band: 100 * 24}, func(d *day) {
		d.Sites[1].SharedCapacity = []network.SharedCapacity{{ID: "farm", Products: []string{"diesel", "jet"}, Capacity: 9900}}
	}},
	{"sent early and received early", network.Terms{network.Volume: 1300, network.EarlyHour: 2 + 5}, func(d *day) {
		n := d.nominate("B")
		n.Send, n.Receive = d.period(2, 4), d.period(15, 20)
		d.west("diesel", 0, 3).Nomination = "order"
		d.west("diesel", 3, 13)
	}},
	{"sent late and received late", network.Terms{network.Volume: 1300, network.LateHour: 1 + 6}, func(d *day) {
		n := d.nominate("B")
		n.Send, n.Receive = d.period(2, 4), d.period(10, 12)
		d.west("diesel", 5, 8).Nomination = "order"
		d.west("diesel", 8, 18)
	}},
	{"never sent", network.Terms{network.LateHour: 20 + 12, network.Shortage: 300}, func(d *day) {
		n := d.nominate("B")
		n.Send, n.Receive = d.period(2, 4), d.period(10, 12)
	}},
	{"due after the horizon", network.Terms{}, func(d *day) { d.nominate("B").Receive = d.period(10, 30) }},
	{"partly received before the start", network.Terms{network.Volume: 1200}, func(d *day) {
		n := d.nominate("B")
		n.Received, n.Send, n.Receive = 100, d.period(-9, -8), d.period(15, 20)
		d.west("diesel", 0, 2).Nomination = "order"
		d.west("diesel", 2, 12)
	}},
}

func TestEachTermCountsWhatItShould(t *testing.T) {
	for _, c := range counted {
		t.Run(c.name, func(t *testing.T) {
			report := newDay(t, c.arrange).simulate()
			for _, term := range network.AllTerms() {
				if !near(report.Totals[term], c.want[term]) {
					t.Errorf("%s is %v, want %v", term, report.Totals[term], c.want[term])
				}
			}
			if len(report.Faults) > 0 {
				t.Error(report.Faults)
			}
		})
	}
}

func TestLinefillAndArrivalsFollowAStrippedBatch(t *testing.T) {
	d := newDay(t, func(d *day) {
		d.Sites[1].Strip = true
		d.through("jet", 0, 14).Strips = tapAtB(350)
	})
	report := d.simulate()
	// Jet reaches B at 10:00, and three quarters of it go on.
	want := [][]network.Parcel{
		{{Product: "jet", Volume: 1000, Batch: "B1"}},
		{{Product: "jet", Volume: 150, Batch: "B1"}, {Product: "diesel", Volume: 350}},
	}
	if got := report.Linefill(at(d.Scenario, 12)); !slices.EqualFunc(got, want, sameLinefill) {
		t.Errorf("linefill %v", got)
	}
	last := report.Arrivals[len(report.Arrivals)-1]
	if last.Product != "jet" || last.Site != "B" || !last.Start.Equal(at(d.Scenario, 10)) || last.Volume != 400 || last.Delivered != 100 {
		t.Errorf("last arrival %+v", last)
	}
	if got := report.Stocks[jetB].At(at(d.Scenario, 12)); !near(got, 5050) {
		t.Errorf("B holds %v of jet", got)
	}
}

func TestASurveyMovesTheInterfacesAfterIt(t *testing.T) {
	measured := []network.Parcel{{Product: "jet", Volume: 700}, {Product: "diesel", Volume: 300}}
	d := newDay(t, func(d *day) {
		d.west("jet", 0, 10)
		d.Surveys = []network.Survey{{Pipe: "west", Time: at(d.Scenario, 5), Linefill: measured}}
	})
	report := d.simulate()
	if got := report.Linefill(at(d.Scenario, 5))[west]; !reflect.DeepEqual(got, measured) {
		t.Errorf("linefill %v", got)
	}
	if diesel, jet := report.Stocks[dieselB].At(d.End()), report.Stocks[jetB].At(d.End()); !near(diesel, 5800) || !near(jet, 5200) {
		t.Errorf("B ends with %v of diesel and %v of jet", diesel, jet)
	}
}

func TestCutCarriesWhatIsUnderWay(t *testing.T) {
	d := newDay(t, func(d *day) {
		d.Step, d.Tanks[dieselB].Settling = lasting(1), lasting(2)
		d.nominate("C")
		d.west("diesel", 0, 3).Nomination = "order"
		d.west("jet", 3, 14)
		d.transfer("tern", 2, 4, 600)
		d.transfer("gull", 11, 13, 600)
		d.out("east", 0, 1)
		d.Readings = []network.Reading{{Site: "C", Product: "diesel", Time: at(d.Scenario, 11.5), Stock: 77}}
	})
	before := d.Clone()
	now := at(d.Scenario, 11.5)
	cut, rest := flow.Cut(d.Scenario, &d.plan, now)
	pipe, resting := cut.Pipes[west], 0.0
	for _, r := range cut.Tanks[dieselB].Unsettled {
		resting += r.Volume
	}
	for name, holds := range map[string]bool{
		"the argument": reflect.DeepEqual(before, d.Scenario),
		"step_origin":  cut.StepOrigin.Equal(d.Start),
		"linefill": reflect.DeepEqual(pipe.Linefill, []network.Parcel{
			{Product: "jet", Volume: 850, Batch: "B2"}, {Product: "diesel", Volume: 150, Batch: "B1", Nomination: "order"},
		}),
		"last_pumped": pipe.LastPumped.Equal(now) && cut.Pipes[east].LastPumped.IsZero(),
		"open_batch":  *pipe.OpenBatch == network.Parcel{Product: "jet", Volume: 850, Batch: "B2"},
		"unsettled":   near(resting, 200),
		"reading":     cut.Tanks[dieselC].Stock == 77 && len(cut.Readings) == 0,
		"ships":       len(cut.Ships) == 1 && cut.Ships[0].Volume == 450 && cut.Ships[0].Berthed && cut.Ships[0].ETA.Equal(d.Ships[0].ETA),
		"held":        near(cut.Nominations[0].Held["B"], 150),
		"outages":     len(cut.Outages) == 0,
		"the rest":    len(rest.Runs) == 1 && rest.Runs[0].Volume == 250 && len(flow.Simulate(cut, rest).Faults) == 0,
	} {
		if !holds {
			t.Errorf("%s is wrong", name)
		}
	}
}
