package reschedule_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/schedule"
	"github.com/linefill/linefill/state/synthetic"
)

// answer publishes a first answer that has only some moves.
func (c *controlRoom) answer(moves int64) *schedule.Schedule {
	c.t.Helper()
	result, err := reschedule.Revise(c.t.Context(), c.live, reschedule.Options{Iterations: moves, Seed: 1, Provisional: true, ChangePrice: 10})
	if err != nil || result.Schedule.Fallback != "" {
		c.t.Fatal(err, result)
	}
	return c.publish(result.Schedule)
}

func TestAShortSearchAnswersALateShipWithoutStoppingTheNetwork(t *testing.T) {
	sc := example(t, "cases/grid-30.json")
	first := &controlRoom{t: t, live: state.New(sc)}
	first.answer(600_000)
	unserved := 0.0
	for _, ship := range sc.Ships {
		room := &controlRoom{t: t, live: first.live.Clone()}
		room.report(1, "ship.announced", fmt.Sprintf(`"id": %q, "eta": %q`, ship.ID, ship.ETA.Add(24*time.Hour).Format(time.RFC3339)))
		unserved += room.answer(20_000).Totals.Unserved()
	}
	if unserved > 1000 {
		t.Errorf("the answers leave %.0f unserved", unserved)
	}
}

func TestALineCatchesUpAfterAFailureAndItsLaterOrdersStand(t *testing.T) {
	sc, cycle := generatedLine(t, synthetic.Options{Seed: 1, Trunk: synthetic.Trunk{Depots: 6}})
	room := &controlRoom{t: t, live: state.New(sc)}
	cycle.AsOf = sc.Start
	room.publish(cycle)
	room.report(20, "pump.failed", fmt.Sprintf(`"pipe": %q, "until": %q`, sc.Pipes[0].ID, room.at(24).Format(time.RFC3339)))
	answer := room.answer(10_000)
	if later := schedule.Diff(cycle, answer, room.at(7*24), sc.End()); later.Churn > 0.05 || answer.Totals.Unserved() > 0 {
		t.Errorf("the second week has a churn of %.2f, and %.0f is unserved", later.Churn, answer.Totals.Unserved())
	}
}

// The jet in the line needs both tanks. With one held, the line must stand until sales have made room in the other.
func TestALineWaitsForRoomInATankAndThenGoesOn(t *testing.T) {
	sc := parsed(t, strings.NewReplacer(", settling: 4h", "", "horizon: 100h", "horizon: 100h\nfreeze: 12h", "rate: 15}", "rate: 70}",
		"stock: 3000,", "stock: 9000,").Replace(bothTanks))
	room := &controlRoom{t: t, live: state.New(sc)}
	room.publish(&schedule.Schedule{Format: 1, AsOf: sc.Start, Runs: []schedule.Run{
		{Batch: "B1", Product: "diesel", From: "refinery", Pipes: []string{"line"}, Start: sc.Start, End: room.at(80), Volume: 24_800},
	}})
	room.report(1, "tank.held", `"tag": "TK-2"`)
	answer := room.answer(1)
	if _, later := answer.Split(room.at(40)); len(later.Runs) == 0 {
		t.Errorf("the line is stopped for good: %+v", answer.Runs)
	}
}
