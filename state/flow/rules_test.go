package flow_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

var forbiddenPeak = []network.DailyWindow{{Start: "02:00", End: "04:00", Forbidden: true}}

// breaking has, for each rule, a day that breaks it and no other, by 20:00
// unless the rule is about the horizon. What follows a slash only tells cases apart.
var breaking = map[string]func(*day){
	"run.broken/pipes":    func(d *day) { d.pump("diesel", "A", 0, 1, 100, "east") },
	"run.broken/duration": func(d *day) { d.pump("diesel", "A", 2, 1, 100, "west") },
	"run.broken/volume":   func(d *day) { d.pump("diesel", "A", 0, 1, 0, "west") },
	"run.horizon/start":   func(d *day) { d.west("diesel", -1, 1) },
	"run.horizon/end":     func(d *day) { d.west("diesel", 23, 24+3*second) },
	"run.step":            func(d *day) { d.Step = lasting(4); d.west("diesel", 4, 7) },
	"run.route":           func(d *day) { d.Routes = nil; d.through("diesel", 0, 1) },
	"route.product":       func(d *day) { d.Routes[0].Products = []string{"jet"}; d.through("diesel", 0, 1) },
	"route.rate":          func(d *day) { d.Routes[0].Rate = &network.Range{Max: 90}; d.through("diesel", 0, 1) },
	"route.rate/product": func(d *day) {
		d.Routes[0].Rates = []network.ProductRange{{Product: "diesel", Range: network.Range{Max: 90}}}
		d.through("diesel", 0, 1)
	},
	"pipe.direction":    func(d *day) { d.pump("diesel", "C", 0, 1, 100, "east") },
	"pipe.rate/fast":    func(d *day) { d.pump("diesel", "A", 0, 2, 401, "west") },
	"pipe.rate/slow":    func(d *day) { d.pump("diesel", "A", 0, 2, 99, "west") },
	"pipe.rate/reverse": func(d *day) { d.pump("diesel", "B", 0, 1, 150, "west") },
	"pipe.rate/product": func(d *day) {
		d.Pipes[west].Rates = []network.ProductRange{{Product: "jet", Range: network.Range{Max: 90}}}
		d.west("jet", 0, 1)
	},
	"pipe.rate/after a strip":    func(d *day) { d.Sites[1].Strip = true; d.through("diesel", 0, 1).Strips = tapAtB(60) },
	"pipe.outage":                func(d *day) { d.out("east", 1, 2); d.through("diesel", 0, 3) },
	"pipe.outage/derated":        func(d *day) { d.out("west", 1, 2).MaxRate = 90; d.west("diesel", 0, 3) },
	"pipe.outage/site":           func(d *day) { d.out("east", 1, 2).From = "B"; d.east("diesel", 0, 3) },
	"pipe.busy":                  func(d *day) { d.through("diesel", 0, 2); d.east("diesel", 2-3*second, 3) },
	"pipe.product":               func(d *day) { d.Pipes[west].Products = []string{"diesel"}; d.west("jet", 0, 1) },
	"pipe.incompatible":          func(d *day) { d.west("jet", 0, 1); d.west("ethanol", 1, 2) },
	"pipe.incompatible/plug":     func(d *day) { d.west("jet", 0, 1); d.west("diesel", 1, 1.98); d.west("ethanol", 2, 3) },
	"pipe.incompatible/reversed": func(d *day) { d.Pipes[west].Linefill[0].Product = "ethanol"; d.pump("jet", "B", 0, 1, 100, "west") },
	"pipe.product/downstream": func(d *day) {
		d.Pipes[west].Linefill[0].Product, d.Pipes[east].Products = "jet", []string{"diesel"}
		d.through("diesel", 0, 1)
	},
	"site.sends": func(d *day) {
		d.Sites[1].MaxSends = new(1)
		d.east("diesel", 0, 2)
		d.pump("diesel", "B", 1, 2, 100, "west")
	},
	"site.receipts": func(d *day) { d.Sites[1].MaxReceipts = new(0); d.west("diesel", 0, 1) },
	"site.peak":     func(d *day) { d.Sites[0].PeakHours = forbiddenPeak; d.west("diesel", 0, 3) },
	"site.pumps": func(d *day) {
		d.Sites[1].PumpGroups = []network.PumpGroup{{ID: "main", Count: 1, Products: []string{"diesel"}}}
		d.east("diesel", 0, 2)
		d.pump("diesel", "B", 1, 2, 100, "west")
	},
	"tank.dry":       func(d *day) { d.Tanks[dieselA].Heel = 4902; d.west("diesel", 0, 1) },
	"tank.dry/ship":  func(d *day) { d.Tanks[dieselB].Stock = 500; d.transfer("gull", 2, 4, 600) },
	"tank.full":      func(d *day) { d.Tanks[dieselB].Capacity = 5098; d.west("diesel", 0, 1) },
	"tank.full/ship": func(d *day) { d.Tanks[jetB].Capacity = 5500; d.transfer("tern", 2, 4, 600) },
	"tank.full/maintenance": func(d *day) {
		d.Tanks[dieselB].Maintenance = []network.Maintenance{{Capacity: 4000, Period: d.period(1, 5)}}
		d.west("diesel", 0, 2)
	},
	"tank.missing": func(d *day) { d.through("jet", 0, 16) },
	"tank.settling": func(d *day) {
		d.Tanks[dieselB].Stock, d.Tanks[dieselB].Settling = 0, lasting(3)
		d.west("diesel", 0, 1)
		d.east("diesel", 2, 3)
	},
	"tank.surge": func(d *day) { d.Tanks[dieselB].Surge = new(false); d.west("diesel", 0, 2); d.east("diesel", 1, 3) },
	"tank.shared": func(d *day) {
		d.Sites[1].SharedCapacity = []network.SharedCapacity{{ID: "farm", Products: []string{"diesel", "jet"}, Capacity: 10050}}
		d.west("diesel", 0, 1)
	},
	"tap.site/unequipped": func(d *day) { d.through("diesel", 0, 1).Strips = tapAtB(10) },
	"tap.site/not passed": func(d *day) { d.Sites[1].Inject = true; d.west("diesel", 0, 1).Injections = tapAtB(10) },
	"tap.volume":          func(d *day) { d.Sites[1].Strip = true; d.through("diesel", 0, 1).Strips = tapAtB(100) },
	"tap.nomination": func(d *day) {
		d.nominate("C")
		d.Sites[1].Strip = true
		d.through("diesel", 0, 3).Nomination = "order"
		d.through("diesel", 3, 13).Strips = tapAtB(100)
	},
	"ship.unknown":  func(d *day) { d.transfer("auk", 2, 3, 100) },
	"ship.transfer": func(d *day) { d.transfer("gull", 2, 3, 0) },
	"ship.early":    func(d *day) { d.transfer("gull", 1, 3, 100) },
	"ship.horizon":  func(d *day) { d.transfer("gull", 23, 25, 100) },
	"ship.rate":     func(d *day) { d.transfer("gull", 2, 3, 302) },
	"ship.cargo":    func(d *day) { d.transfer("gull", 2, 6, 602) },
	"ship.overlap":  func(d *day) { d.transfer("gull", 2, 4, 100); d.transfer("gull", 3, 5, 100) },
	"ship.berth/held through a pause": func(d *day) {
		d.transfer("gull", 2, 3, 300)
		d.transfer("tern", 3, 5, 600)
		d.transfer("gull", 5, 6, 300)
	},
	"ship.berth/held from the start": func(d *day) { d.Ships[0].Berthed = true; d.transfer("tern", 3, 5, 600) },
	"nomination.unknown":             func(d *day) { d.west("diesel", 0, 1).Nomination = "order" },
	"nomination.unknown/product":     func(d *day) { d.nominate("B"); d.west("jet", 0, 1).Nomination = "order" },
	"nomination.overdrawn":           func(d *day) { d.nominate("B"); d.west("diesel", 0, 4).Nomination = "order" },
	"nomination.overdrawn/not there yet": func(d *day) {
		d.nominate("C")
		d.west("diesel", 0, 3).Nomination = "order"
		d.west("diesel", 3, 13)
		d.east("diesel", 9, 12).Nomination = "order"
	},
	"nomination.route": func(d *day) {
		d.Routes = append(d.Routes, network.Route{ID: "short", From: "A", Pipes: []string{"west"}})
		d.nominate("B").Route = "short"
		d.west("diesel", 0, 3).Nomination = "order"
		d.through("diesel", 3, 13)
	},
	"conversion.unknown": func(d *day) { d.downgrade("up", 0, 1, 100) },
	"conversion.broken":  func(d *day) { d.downgrade("down", 1, 1, 100) },
	"conversion.rate":    func(d *day) { d.downgrade("down", 0, 1, 101) },
	"conversion.horizon": func(d *day) { d.downgrade("down", 23, 25, 100) },
	"conversion.busy":    func(d *day) { d.downgrade("down", 0, 2, 100); d.downgrade("down", 1, 3, 100) },
}

func TestEachRuleHasAScheduleThatBreaksIt(t *testing.T) {
	for name, arrange := range breaking {
		t.Run(name, func(t *testing.T) {
			rule, _, _ := strings.Cut(name, "/")
			report := newDay(t, arrange).simulate()
			if !slices.Equal(rulesOf(report), []string{rule}) {
				t.Errorf("faults %v", report.Faults)
			}
		})
	}
}

func TestAFaultInThePastIsNotHeldAgainstTheFuture(t *testing.T) {
	for name, arrange := range breaking {
		t.Run(name, func(t *testing.T) {
			d := newDay(t, arrange)
			faults := flow.SimulateFrom(d.Scenario, &d.plan, at(d.Scenario, 20)).Faults
			stillAhead := strings.Contains(name, "horizon") && name != "run.horizon/start"
			if stillAhead != (len(faults) > 0) {
				t.Errorf("faults %v", faults)
			}
		})
	}
}

func TestTheRemainderOfWhatIsUnderWayIsJudged(t *testing.T) {
	const now = 1.5
	for _, name := range []string{
		"pipe.outage", "pipe.rate/fast", "site.peak", "site.sends", "tank.surge", "tank.full/maintenance", "ship.early", "conversion.busy",
	} {
		d := newDay(t, breaking[name])
		faults := flow.SimulateFrom(d.Scenario, &d.plan, at(d.Scenario, now)).Faults
		if len(faults) != 1 || faults[0].Time.Before(at(d.Scenario, now)) {
			t.Errorf("%s: faults %v", name, faults)
		}
	}
	for _, name := range []string{"pipe.incompatible", "run.horizon/start"} {
		d := newDay(t, breaking[name])
		if faults := flow.SimulateFrom(d.Scenario, &d.plan, at(d.Scenario, now)).Faults; len(faults) > 0 {
			t.Errorf("%s happened at the run's start, yet: %v", name, faults)
		}
	}
}

func TestWhatOnlyComesCloseIsNoFault(t *testing.T) {
	for name, arrange := range map[string]func(*day){
		"rate":                                func(d *day) { d.pump("diesel", "A", 0, 2, 400.4, "west") },
		"overlap":                             func(d *day) { d.west("diesel", 0, 2); d.west("diesel", 2-1.9*second, 3) },
		"heel":                                func(d *day) { d.Tanks[dieselA].Heel = 4900.9; d.west("diesel", 0, 1) },
		"plug":                                func(d *day) { d.west("jet", 0, 1); d.west("diesel", 1, 1.995); d.west("ethanol", 2, 3) },
		"peak":                                func(d *day) { d.Sites[0].PeakHours = forbiddenPeak; d.west("diesel", 0, 2+second) },
		"passing through a site in its peak":  func(d *day) { d.Sites[1].PeakHours = forbiddenPeak; d.through("diesel", 0, 5) },
		"passing a site whose pumps are out":  func(d *day) { d.out("east", 1, 2).From = "B"; d.through("diesel", 0, 3) },
		"drawing as fast as it fills":         func(d *day) { d.fill(dieselA, 0, 100); d.west("diesel", 0, 5) },
		"filling as fast as it drains":        func(d *day) { d.drain(dieselB, 10000, 100); d.west("diesel", 0, 5) },
		"a route's limit on one of its pipes": func(d *day) { d.Routes[0].Products = []string{"jet"}; d.west("diesel", 0, 1) },
		"off the grid up to as_of": func(d *day) {
			d.Step, d.plan.AsOf = lasting(4), at(d.Scenario, 1.5)
			d.west("diesel", 1.5, 4)
		},
		"a grid with its own origin": func(d *day) {
			d.Step, d.StepOrigin = lasting(4), at(d.Scenario, -1)
			d.west("diesel", 0, 3)
		},
		"production above a shared capacity": func(d *day) {
			d.Sites[1].SharedCapacity = []network.SharedCapacity{{ID: "farm", Products: []string{"diesel", "jet"}, Capacity: 10050}}
			d.fill(jetB, 5000, 10)
		},
	} {
		if faults := newDay(t, arrange).simulate().Faults; len(faults) > 0 {
			t.Errorf("%s: %v", name, faults)
		}
	}
}
