package reschedule_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// agreedOnCoast publishes two batches back to back from hour 0, a ship, and then whatever the search adds.
func agreedOnCoast(t *testing.T) *controlRoom {
	t.Helper()
	sc, err := network.LoadFile("testdata/coast.yaml")
	if err != nil {
		t.Fatal(err)
	}
	sc.Ships = []network.Ship{{
		ID: "Aurora", Site: "refinery", Product: "jet", Operation: network.Load, Volume: 3000, Rate: 300,
		ETA: sc.Start.Add(7 * time.Hour), Laytime: network.Duration(20 * time.Hour),
	}}
	room := &controlRoom{t: t, live: state.New(sc)}
	run := func(batch, product string, start, end int) schedule.Run {
		return schedule.Run{
			Batch: batch, Product: product, From: "refinery", Pipes: []string{"line"},
			Start: room.at(start), End: room.at(end), Volume: 200 * float64(end-start),
		}
	}
	plan := &schedule.Schedule{Format: 1, AsOf: sc.Start, Transfers: []schedule.Transfer{{Ship: "Aurora", Start: room.at(7), End: room.at(17), Volume: 3000}}}
	for day := range 4 {
		plan.Runs = append(plan.Runs, run(fmt.Sprint("B", 2*day+1), "diesel", 30*day, 30*day+18), run(fmt.Sprint("B", 2*day+2), "jet", 30*day+18, 30*day+27))
	}
	room.publish(plan)
	return room
}

func (c *controlRoom) reportAt(at time.Time, kind, data string) {
	c.t.Helper()
	c.sent++
	e, err := events.Decode(fmt.Appendf(nil, `{"id": "e%d", "type": %q, "time": %q, "data": {%s}}`, c.sent, kind, at.Format(time.RFC3339), data))
	if err == nil {
		_, err = c.live.Apply(e)
	}
	if err != nil {
		c.t.Fatal(err)
	}
}

// blips are trouble at hour 6, and what clears it.
var blips = map[string][4]string{
	"pipe":        {events.PumpFailed, `"pipe": "line"`, events.PumpRestored, `"pipe": "line"`},
	"estimated":   {events.PumpFailed, `"pipe": "line", "until": "2027-03-02T06:00:00Z"`, events.PumpRestored, `"pipe": "line"`},
	"site":        {events.SiteFailed, `"site": "refinery"`, events.SiteRestored, `"site": "refinery"`},
	"maintenance": {events.MaintenancePlanned, `"id": "m", "pipe": "line", "until": "2027-03-03T00:00:00Z"`, events.MaintenanceCancelled, `"id": "m"`},
	"tank": {
		events.MaintenancePlanned, `"id": "m", "site": "depot", "product": "diesel", "capacity": 2000, "until": "2027-03-04T00:00:00Z"`,
		events.MaintenanceCancelled, `"id": "m"`,
	},
	"withdrawn failure": {events.PumpFailed, `"pipe": "line"`, events.EventWithdrawn, `"id": "e2"`},
	"withdrawn reading": {events.TankMeasured, `"site": "depot", "product": "jet", "stock": 0, "quality": "confirmed"`, events.EventWithdrawn, `"id": "e2"`},
	"ship":              {events.ShipAnnounced, `"id": "Aurora", "eta": "2027-03-04T00:00:00Z"`, events.ShipAnnounced, `"id": "Aurora", "eta": "2027-03-01T07:00:00Z"`},
}

func TestThePlanBeforeABlipComesBack(t *testing.T) {
	for name, blip := range blips {
		t.Run(name, func(t *testing.T) {
			room := agreedOnCoast(t)
			room.report(5, events.BatchPinned, `"batch": "B2"`)
			before := room.revise(reschedule.DelayOnly)
			room.report(6, blip[0], blip[1])
			if !*room.revise(reschedule.Repair).OrdersChanged {
				t.Fatal("the trouble changed nothing")
			}
			room.revise(reschedule.Overhaul)
			room.live = restart(t, room.live)
			room.reportAt(room.at(6).Add(10*time.Second), blip[2], blip[3])
			if room.live.Holds() {
				t.Error("the plan made for the trouble is said to hold")
			}
			after := room.revise(reschedule.Repair)
			if changed := differing(before, after, after.AsOf, room.at(120)); len(changed) > 0 || after.Reinstates == nil || *after.Reinstates != before.Revision {
				t.Errorf("%v differ, and it reinstates %v", changed, after.Reinstates)
			}
			if pinned := room.live.Pinned(); !slices.Equal(pinned, []string{"B2"}) {
				t.Errorf("pinned: %v", pinned)
			}
		})
	}
}

func TestAPlanThatComesBackIsShiftedByWhatWasLost(t *testing.T) {
	room := agreedOnCoast(t)
	before := room.live.Published()
	room.report(6, events.PumpFailed, `"pipe": "line"`)
	room.revise(reschedule.Repair)
	room.report(7, events.PumpRestored, `"pipe": "line"`)
	after := room.revise(reschedule.Repair)
	got := operationsOf(after, "B1") + operationsOf(after, "B2")
	want := " Mar  1 00:00:00 to Mar  1 06:00:00 1200.0; Mar  1 07:00:00 to Mar  1 19:00:00 2400.0; Mar  1 19:00:00 to Mar  2 04:00:00 1800.0;"
	if changed := differing(before, after, after.AsOf, room.at(120)); got != want || len(changed) != 2 {
		t.Errorf("%v changed:%s", changed, got)
	}
}

func TestTwoTripsClearInEitherOrder(t *testing.T) {
	for _, order := range [][]string{{"E", "W"}, {"W", "E"}} {
		room := agreedOnTwoTerminals(t)
		before, at := room.live.Published(), room.at(16)
		for i, pipe := range append([]string{"E", "W"}, order...) {
			at = at.Add(5 * time.Second)
			room.reportAt(at, []string{events.PumpFailed, events.PumpRestored}[i/2], `"pipe": "`+pipe+`"`)
			room.revise(reschedule.Repair)
		}
		if changed := differing(before, room.live.Published(), at, room.at(100)); len(changed) > 0 {
			t.Errorf("cleared in the order %v, %v differ", order, changed)
		}
	}
}

func TestTheFreezeWindowDoesNotHoldARepairedPipeIdle(t *testing.T) {
	room := agreedOnTwoTerminals(t)
	sc := room.live.Scenario().Clone()
	// East is below its band and far from dry, and the plan before the failure is too old to come back.
	sc.Costs[network.Band], sc.Tanks[1].Stock, sc.Tanks[1].Min = 1, 4000, new(3500.0)
	room.live = state.New(sc)
	room.report(0, events.PumpFailed, `"pipe": "E"`)
	room.revise(reschedule.Repair)
	room.report(30, events.PumpRestored, `"pipe": "E"`)
	runs := room.revise(reschedule.Repair).Runs
	if !slices.ContainsFunc(runs, func(r schedule.Run) bool { return r.Pipes[0] == "E" && r.Start.Before(room.at(31)) }) {
		t.Errorf("E stays idle: %+v", runs)
	}
}

func TestOnAGridNoReportStopsARunningPump(t *testing.T) {
	sc, err := network.LoadFile("testdata/grid.json")
	if err != nil {
		t.Fatal(err)
	}
	for name, reports := range map[string][][3]string{
		"late start":  {{"6m", events.BatchStarted, `"batch": "B1"`}},
		"meter":       {{"5h", events.BatchMetered, `"batch": "B1", "volume": 1400`}},
		"late, meter": {{"6m", events.BatchStarted, `"batch": "B1"`}, {"70m", events.BatchMetered, `"batch": "B1", "volume": 310`}},
	} {
		room := &controlRoom{t: t, live: state.New(sc)}
		run := schedule.Run{Batch: "B1", Product: "diesel", From: "refinery", Pipes: []string{"line"}, Start: sc.Start, End: room.at(48), Volume: 14400}
		room.publish(&schedule.Schedule{Format: 1, AsOf: sc.Start, Runs: []schedule.Run{run}})
		for _, report := range reports {
			after, _ := time.ParseDuration(report[0])
			room.reportAt(sc.Start.Add(after), report[1], report[2])
			revision := room.revise(reschedule.Repair)
			_, rest := revision.Split(revision.AsOf)
			if len(rest.Runs) == 0 || !rest.Runs[0].Start.Equal(revision.AsOf) || revision.Totals[network.Shortage] > 0 {
				t.Errorf("%s: %+v, with a shortage of %v", name, rest.Runs, revision.Totals[network.Shortage])
			}
		}
	}
}

func TestOnAGridALateStartKeepsTheEndOnTheGrid(t *testing.T) {
	sc, err := network.LoadFile("testdata/grid.json")
	if err != nil {
		t.Fatal(err)
	}
	room := &controlRoom{t: t, live: state.New(sc)}
	run := func(batch string, start, end int) schedule.Run {
		return schedule.Run{
			Batch: batch, Product: "diesel", From: "refinery", Pipes: []string{"line"}, Start: room.at(start), End: room.at(end), Volume: 300 * float64(end-start),
		}
	}
	room.publish(&schedule.Schedule{Format: 1, AsOf: sc.Start, Runs: []schedule.Run{run("B1", 0, 20), run("B2", 20, 48)}})
	room.reportAt(sc.Start.Add(6*time.Minute), events.BatchStarted, `"batch": "B1"`)
	if revision := room.revise(reschedule.DelayOnly); operationsOf(revision, "B1") != " Mar  1 00:06:00 to Mar  1 20:00:00 5970.0;" || revision.Totals[network.Shortage] > 0 {
		t.Errorf("%+v", revision.Runs)
	}
}

func TestAFirstAnswerLeavesTheFreezeWindowToTheLongerSearch(t *testing.T) {
	// At hour 2 the window ends at hour 12. 200 lasts until hour 6. 600 lasts until hour 14, when the pipe is out.
	for stock, opens := range map[int]bool{200: true, 600: false} {
		room := agreedOnTwoTerminals(t)
		room.report(2, events.MaintenancePlanned, `"id": "m", "pipe": "W", "since": "2027-03-01T12:00:00Z", "until": "2027-03-01T20:00:00Z"`)
		room.report(2, events.DemandChanged, fmt.Sprintf(`"site": "west", "product": "diesel", "rate": %d, "until": "2027-03-01T03:00:00Z"`, 950-stock))
		result, err := reschedule.Revise(t.Context(), room.live, reschedule.Options{Iterations: 40_000, Seed: 1, Provisional: true})
		if err != nil {
			t.Fatal(err)
		}
		if first := room.publish(result.Schedule); opens != (len(first.Changes.Frozen) > 0) {
			t.Errorf("stock %d: the first answer changes %+v", stock, first.Changes.Frozen)
		}
		if final := room.revise(reschedule.Repair); final.Totals[network.Shortage] > 0 {
			t.Errorf("stock %d: a shortage of %v is left", stock, final.Totals[network.Shortage])
		}
	}
}

func TestOnAGridAPumpIsSlowedRatherThanStopped(t *testing.T) {
	sc, err := network.LoadFile("testdata/grid.json")
	if err != nil {
		t.Fatal(err)
	}
	// The batch takes the last drop at hour 8, and the meter shows it 40 ahead at hour 5.
	sc.Pipes[0].Rate.Min, sc.Tanks[0].Stock = 200, 2400
	sc.Costs[network.Stop] = 10_000 // more than the 5 that slowing leaves in the tank are worth
	room := &controlRoom{t: t, live: state.New(sc)}
	run := schedule.Run{Batch: "B1", Product: "diesel", From: "refinery", Pipes: []string{"line"}, Start: sc.Start, End: room.at(8), Volume: 2400}
	room.publish(&schedule.Schedule{Format: 1, AsOf: sc.Start, Runs: []schedule.Run{run}})
	room.report(5, events.BatchMetered, `"batch": "B1", "volume": 1540`)
	if _, rest := room.revise(reschedule.Repair).Split(room.at(5)); len(rest.Runs) == 0 || !rest.Runs[0].Start.Equal(room.at(5)) || rest.Runs[0].Volume < 850 {
		t.Errorf("%+v", rest.Runs)
	}
}
