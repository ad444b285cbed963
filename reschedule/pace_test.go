package reschedule_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

func TestANewStartGetsItsNotice(t *testing.T) {
	room := agreedOnTwoTerminals(t)
	sc, plan := room.live.Scenario().Clone(), room.live.Published()
	sc.StartNotice = network.Duration(time.Hour)
	room.live = state.New(sc)
	room.publish(plan)
	room.report(2, events.DemandChanged, `"site": "west", "product": "diesel", "rate": 1000, "until": "2027-03-01T03:00:00Z"`)

	sudden := room.live.Schedule().Clone()
	sudden.AsOf, sudden.Runs[1].Start, sudden.Runs[1].End, sudden.Runs[1].Volume = room.at(2), room.at(2), room.at(26), 4800
	if _, _, err := room.live.Check(sudden); !errors.Is(err, state.ErrFrozen) {
		t.Errorf("a start at once: %v", err)
	}
	paced, _ := room.live.Refreeze(sudden, flow.SimulateFrom(room.live.Scenario(), sudden, room.at(2)))
	for _, s := range []*schedule.Schedule{paced, room.revise(reschedule.Repair)} {
		if first := s.Runs[0]; first.Pipes[0] != "W" || first.Start.Before(room.at(3)) || first.Start.After(room.at(3).Add(5*time.Minute)) {
			t.Errorf("the runs are %+v", s.Runs)
		}
	}
}

// Each end needs what only the other has, and there is little time to spare.
const twoWays = `
name: two-ways
start: 2027-03-01T00:00:00Z
horizon: 40h
reversal_pause: 90m
costs: {volume: 1, stop: 500, shortage: 1000}
products: [{id: diesel}, {id: jet}]
sites: [{id: A}, {id: B}]
pipes:
  - {id: P, from: A, to: B, volume: 100, rate: {min: 100, max: 200}, reverse_rate: {min: 100, max: 200}, linefill: [{product: diesel, volume: 100}]}
tanks:
  - {site: A, product: diesel, stock: 9000, capacity: 20000}
  - {site: A, product: jet, stock: 1500, capacity: 20000}
  - {site: B, product: diesel, stock: 200, capacity: 20000}
  - {site: B, product: jet, stock: 9000, capacity: 20000}
demand: [{site: A, product: jet, rate: 50}, {site: B, product: diesel, rate: 50}]
`

// The diesel must go at once and at the top rate, or the pause ends after the jet has run out.
func TestThePlanLeavesRoomForALongPause(t *testing.T) {
	wantServed(t, planned(t, parsed(t, strings.Replace(twoWays, "90m", "19h", 1)), 40_000))
}

func TestAPipeStandsBeforeItIsReversed(t *testing.T) {
	sc, err := network.Parse("two-ways.yaml", []byte(twoWays))
	if err != nil {
		t.Fatal(err)
	}
	planned, err := reschedule.Plan(t.Context(), sc, reschedule.Options{Iterations: 40_000, Seed: 1, NoSolver: true})
	if err != nil {
		t.Fatal(err)
	}
	room := &controlRoom{t: t, live: state.New(sc)}
	for _, s := range []*schedule.Schedule{planned.Schedule, room.revise(reschedule.Repair)} {
		if s.Totals[network.Reversal] == 0 || s.Totals[network.Shortage] > 0 {
			t.Errorf("totals %v", s.Totals)
		}
		for i, r := range s.Runs[1:] {
			if before := s.Runs[i]; before.From != r.From && r.Start.Sub(before.End) < 90*time.Minute {
				t.Errorf("%+v follows %+v", r, before)
			}
		}
	}
	sc.ReversalPause *= 10
	if faults := flow.Simulate(sc, planned.Schedule).Faults; len(faults) == 0 || faults[0].Rule != "pipe.reversal" {
		t.Errorf("with a longer pause: %v", faults)
	}
}
