package reschedule_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/schedule"
)

const plugged = `
name: plugged
start: 2027-03-01T00:00:00Z
horizon: 30h
freeze: 12h
costs: {volume: 1, shortage: 1000}
products: [{id: diesel}, {id: kerosene}, {id: naphtha}]
incompatible: [[diesel, naphtha]]
sites: [{id: A}, {id: B}]
pipes: [{id: P, from: A, to: B, volume: 1000, plug_volume: 400, rate: {min: 100, max: 200}, linefill: [{product: diesel, volume: 1000}]}]
tanks:
  - {site: A, product: kerosene, stock: 9000, capacity: 9000}
  - {site: A, product: naphtha, stock: 9000, capacity: 9000}
  - {site: B, product: diesel, stock: 0, capacity: 9000}
  - {site: B, product: kerosene, stock: 0, capacity: 9000}
  - {site: B, product: naphtha, stock: 1000, capacity: 9000}
demand: [{site: B, product: naphtha, rate: 100}]
`

func TestAPlugThatIsMeteredShortIsMadeUp(t *testing.T) {
	// At the top rate the plug can only go on for longer, and the naphtha has to wait.
	for hours, wait := range map[int]time.Duration{2: 54 * time.Second, 3: 0} {
		room := &controlRoom{t: t, live: state.New(parsed(t, plugged))}
		room.publish(&schedule.Schedule{Format: 1, AsOf: room.at(0), Runs: []schedule.Run{
			{Batch: "B1", Product: "kerosene", From: "A", Pipes: []string{"P"}, Start: room.at(0), End: room.at(hours), Volume: 400},
			{Batch: "B2", Product: "naphtha", From: "A", Pipes: []string{"P"}, Start: room.at(hours), End: room.at(hours + 20), Volume: 4000},
		}})
		room.report(1, events.BatchMetered, fmt.Sprintf(`"batch": "B1", "volume": %f`, 400/float64(hours)-3))
		result, err := reschedule.Revise(t.Context(), room.live, reschedule.Options{Iterations: 1, Provisional: true})
		if err != nil {
			t.Fatal(err)
		}
		runs := room.publish(result.Schedule).Runs
		if len(runs) != 3 || math.Abs(runs[0].Volume+runs[1].Volume-400) > 0.01 || result.Report.Totals.Unserved() > 0 || runs[2].Start.Sub(room.at(hours)) != wait {
			t.Errorf("a plug of %d hours: %+v", hours, runs)
		}
	}
}

// A controller who subtracts the meter from the runs of a revision must be left with what is still to come, and no more.
func TestThePastAgreesWithAnHourlyMeterAfterARoll(t *testing.T) {
	room := &controlRoom{t: t, live: state.New(parsed(t, twoTerminals))}
	room.publish(&schedule.Schedule{Format: 1, AsOf: room.at(0), Runs: []schedule.Run{
		{Batch: "B1", Product: "diesel", From: "refinery", Pipes: []string{"E"}, Start: room.at(0), End: room.at(60), Volume: 6600},
	}})
	const roll, last = 27, 50
	start, counts := room.at(0), []float64{0}
	for hour := 1; hour <= last; hour++ {
		at := start.Add(time.Duration(hour) * time.Hour)
		counts = append(counts, counts[hour-1]+105+float64(hour*hour%11))
		room.reportAt(at, events.BatchMetered, fmt.Sprintf(`"batch": "B1", "volume": %f`, counts[hour]))
		if hour == roll {
			room.live.Roll(at)
		}
	}
	past, _ := room.live.Schedule().Split(room.live.Now())
	volume, since := 0.0, int(past.Runs[0].Start.Sub(start).Hours())
	for _, r := range past.Runs {
		volume += r.Volume
	}
	if want := counts[last] - counts[since]; since == 0 || math.Abs(volume-want) > 0.01 {
		t.Errorf("since hour %d the runs have %.2f, and the meter %.2f", since, volume, want)
	}
}
