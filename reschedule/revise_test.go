package reschedule_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// twoTerminals has a refinery with a pipe to each of two terminals, which use
// 50 an hour and start with 20 hours of stock.
const twoTerminals = `
format: 1
name: two-terminals
start: 2027-03-01T00:00:00Z
horizon: 100h
freeze: 10h
costs: {volume: 1, stop: 50, shortage: 1000, curtailment: 1000}
products: [{id: diesel}]
sites: [{id: refinery}, {id: east}, {id: west}]
pipes:
  - {id: E, from: refinery, to: east, volume: 500, rate: {min: 100, max: 200}, linefill: [{product: diesel, volume: 500}]}
  - {id: W, from: refinery, to: west, volume: 500, rate: {min: 100, max: 200}, linefill: [{product: diesel, volume: 500}]}
tanks:
  - {site: refinery, product: diesel, stock: 20000, capacity: 20000}
  - {site: east, product: diesel, stock: 1000, capacity: 5000}
  - {site: west, product: diesel, stock: 1000, capacity: 5000}
demand:
  - {site: east, product: diesel, rate: 50}
  - {site: west, product: diesel, rate: 50}
`

type controlRoom struct {
	t    *testing.T
	live *state.State
	sent int
}

// agreedOnTwoTerminals publishes 4000 to the east from hour 5, and to the west from hour 15.
func agreedOnTwoTerminals(t *testing.T) *controlRoom {
	t.Helper()
	sc, err := network.Parse("two-terminals.yaml", []byte(twoTerminals))
	if err != nil {
		t.Fatal(err)
	}
	room := &controlRoom{t: t, live: state.New(sc)}
	run := func(batch, pipe string, start int) schedule.Run {
		return schedule.Run{Batch: batch, Product: "diesel", From: "refinery", Pipes: []string{pipe}, Start: room.at(start), End: room.at(start + 20), Volume: 4000}
	}
	room.publish(&schedule.Schedule{Format: 1, AsOf: sc.Start, Runs: []schedule.Run{run("B1", "E", 5), run("B2", "W", 15)}})
	return room
}

func (c *controlRoom) at(hours int) time.Time {
	return c.live.Scenario().Start.Add(time.Duration(hours) * time.Hour)
}

func (c *controlRoom) report(hours int, kind, data string) {
	c.t.Helper()
	c.reportAt(c.at(hours), kind, data)
}

func (c *controlRoom) publish(proposal *schedule.Schedule) *schedule.Schedule {
	c.t.Helper()
	revision, _, err := c.live.Check(proposal)
	if err != nil {
		c.t.Fatal(err)
	}
	c.live.Adopt(revision)
	return revision
}

func (c *controlRoom) revise(mode reschedule.Mode) *schedule.Schedule {
	c.t.Helper()
	result, err := reschedule.Revise(c.t.Context(), c.live, reschedule.Options{
		Mode: mode, Iterations: 40_000, Seed: 1, Notice: func(text string) { c.t.Errorf("notice: %s", text) },
	})
	if err != nil {
		c.t.Fatal(err)
	}
	return c.publish(result.Schedule)
}

func batchesChanged(c *schedule.Changes) string {
	var ids []string
	for _, list := range [][]schedule.BatchChange{c.Added, c.Dropped, c.Moved, c.Resized} {
		for _, change := range list {
			ids = append(ids, change.Batch)
		}
	}
	return strings.Join(ids, " ")
}

func TestAHarmlessEventChangesNoRun(t *testing.T) {
	room := agreedOnTwoTerminals(t)
	room.report(7, events.PumpFailed, `"pipe": "W", "until": "2027-03-01T12:00:00Z"`)
	if revision := room.revise(reschedule.Repair); revision.Changes.Churn != 0 || len(revision.Runs) != 2 {
		t.Errorf("churn %v, runs %+v", revision.Changes.Churn, revision.Runs)
	}
}

func TestAFailureTouchesOnlyTheBlockedPipe(t *testing.T) {
	for _, mode := range []reschedule.Mode{reschedule.Repair, reschedule.DelayOnly} {
		room := agreedOnTwoTerminals(t)
		room.report(7, events.PumpFailed, `"pipe": "E", "until": "2027-03-01T20:00:00Z"`)
		revision := room.revise(mode)
		if changed := batchesChanged(revision.Changes); strings.Contains(changed, "B2") || revision.Totals[network.Shortage] > 0 {
			t.Errorf("mode %d changed %s, with shortage %v", mode, changed, revision.Totals[network.Shortage])
		}
		if frozen := revision.Changes.Frozen; len(frozen) != 1 || frozen[0].Batch != "B1" || !strings.Contains(frozen[0].Reason, "no longer be executed") {
			t.Errorf("mode %d explains the freeze window with %+v", mode, frozen)
		}
	}
}

func TestTheFreezeWindowOpensOnlyToAvoidShortage(t *testing.T) {
	// At hour 2 the window ends at hour 12. 600 lasts until hour 14, and 200 only until hour 6.
	for stock, opens := range map[int]bool{600: false, 200: true} {
		room := agreedOnTwoTerminals(t)
		room.report(2, events.TankMeasured, fmt.Sprintf(`"site": "west", "product": "diesel", "stock": %d`, stock))
		revision := room.revise(reschedule.Repair)
		frozen := revision.Changes.Frozen
		if revision.Totals[network.Shortage] > 0 || opens != (len(frozen) > 0) {
			t.Fatalf("stock %d: shortage %v, frozen changes %+v", stock, revision.Totals[network.Shortage], frozen)
		}
		for _, thaw := range frozen {
			if thaw.Batch == "B1" || !strings.Contains(thaw.Reason, "avoids 300 m3 of shortage") {
				t.Errorf("stock %d: %+v", stock, thaw)
			}
		}
	}
}

func TestAPinnedBatchStaysThoughItIsNoLongerNeeded(t *testing.T) {
	for _, pinned := range []bool{true, false} {
		room := agreedOnTwoTerminals(t)
		if pinned {
			room.report(1, events.BatchPinned, `"batch": "B2"`)
		}
		room.report(1, events.DemandChanged, `"site": "west", "product": "diesel", "rate": 5`)
		if changed := batchesChanged(room.revise(reschedule.Repair).Changes); pinned == strings.Contains(changed, "B2") {
			t.Errorf("pinned %v, and %q changed", pinned, changed)
		}
	}
}

func TestEachFeatureOfTheTradeIsKeptThroughRescheduling(t *testing.T) {
	paths, err := filepath.Glob("../examples/trade/best/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no trade examples: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			best, err := schedule.Load(path)
			if err != nil {
				t.Fatal(err)
			}
			sc := example(t, "trade/"+filepath.Base(path))
			room := &controlRoom{t: t, live: state.New(sc)}
			best.AsOf = sc.Start
			room.publish(best)
			room.live.Advance(sc.Start.Add(time.Duration(sc.Horizon) / 4))
			if revision := room.revise(reschedule.Repair); revision.Changes.Churn > 0 || revision.Cost > best.Cost+1e-6 {
				t.Errorf("an optimal schedule of cost %v became one of %v, with churn %v", best.Cost, revision.Cost, revision.Changes.Churn)
			}
		})
	}
}

func TestASavingIsTakenFromLaterOrdersAndNotFromThoseInHand(t *testing.T) {
	for start, changes := range map[int]bool{11: false, 14: true} {
		room := &controlRoom{t: t, live: state.New(parsed(t, strings.Replace(twoTerminals, "stop: 50", "stop: 50, interface: 1000", 1)))}
		run := func(batch, pipe string, hours int) schedule.Run {
			return schedule.Run{Batch: batch, Product: "diesel", From: "refinery", Pipes: []string{pipe}, Start: room.at(start), End: room.at(start + hours), Volume: float64(200 * hours)}
		}
		// The east gets 400 more than it needs.
		room.publish(&schedule.Schedule{Format: 1, AsOf: room.at(0), Runs: []schedule.Run{run("B1", "E", 22), run("B2", "W", 20)}})
		b1 := room.revise(reschedule.Repair).Runs[0]
		if b1.Batch != "B1" || (b1.Volume < 4200) != changes {
			t.Errorf("with a start at hour %d: %+v", start, b1)
		}
	}
}
