package kpi

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/linefill/linefill/daemon/internal/kpi/influxtest"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

const patience = 2 * time.Minute

var start = time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)

func hour(h float64) time.Time { return start.Add(time.Duration(h * float64(time.Hour))) }

// coast is a port that sells 10 an hour for a day and 20 an hour for the next,
// from 340 in stock over a heel of 100. A run of 240 reaches it in the first
// 12 hours, so it is dry from hour 36 and 240 of 720 go unserved. A ship of
// 280 loads at the refinery from hour 4 to 8, 3 hours beyond its laytime.
func coast(name string, number int) Revision {
	sc := &network.Scenario{
		Format: 1, Name: name, Start: start, Horizon: network.Duration(48 * time.Hour),
		Costs:    network.Terms{network.Shortage: 10, network.Volume: 2, network.DemurrageHour: 100},
		Products: []network.Product{{ID: "diesel"}},
		Sites:    []network.Site{{ID: "refinery"}, {ID: "port"}},
		Pipes: []network.Pipe{{
			ID: "trunk", From: "refinery", To: "port", Volume: 50, Rate: network.Range{Min: 1, Max: 40},
			Linefill: []network.Parcel{{Product: "diesel", Volume: 50}},
		}},
		Tanks: []network.Tank{
			{Site: "refinery", Product: "diesel", Stock: 900, Capacity: 1000},
			{Site: "port", Product: "diesel", Stock: 340, Heel: 100, Capacity: 800},
		},
		Demand: []network.Flow{
			{Site: "port", Product: "diesel", Rate: 10},
			{Site: "port", Product: "diesel", Rate: 10, Period: network.Period{Since: hour(24)}},
		},
		Ships: []network.Ship{{
			ID: "Aurora", Site: "refinery", Product: "diesel", Operation: network.Load,
			Volume: 280, Rate: 100, ETA: hour(2), Laytime: network.Duration(3 * time.Hour),
		}},
	}
	plan := &schedule.Schedule{
		Format: 1, Revision: number, AsOf: hour(6),
		Runs:      []schedule.Run{{Product: "diesel", From: "refinery", Pipes: []string{"trunk"}, Start: hour(0), End: hour(12), Volume: 240}},
		Transfers: []schedule.Transfer{{Ship: "Aurora", Start: hour(4), End: hour(8), Volume: 280}},
	}
	plan.Changes = &schedule.Changes{Churn: 0.125, Moved: []schedule.BatchChange{{Batch: "b1"}}}
	plan.Alerts = []schedule.Alert{{Kind: "tank.dry", Severity: schedule.Urgent, Time: hour(36), Message: "diesel at port runs dry"}}
	return Revision{Scenario: sc, Schedule: plan, Report: flow.Simulate(sc, plan), Solve: 1500 * time.Millisecond, Lag: 200 * time.Millisecond}
}

// open fills in what config leaves out.
func open(t *testing.T, config Config) *Writer {
	t.Helper()
	config.Bucket = influxtest.Bucket
	if config.Dir == "" {
		config.Dir = t.TempDir()
	}
	w, err := Open(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { w.Close() })
	return w
}

func flush(t *testing.T, w *Writer) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if err := w.Flush(ctx); err != nil {
		t.Fatal(err)
	}
}

func await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

// expect requires that a query gives one row, with these values among others.
func expect(t *testing.T, server *influxtest.Server, query string, want map[string]any) {
	t.Helper()
	rows := server.Query(query)
	if len(rows) != 1 {
		t.Fatalf("%s: %d rows, want 1: %v", query, len(rows), rows)
	}
	for column, value := range want {
		got := rows[0].Values[column]
		a, isNumber := got.(float64)
		b, wantsNumber := value.(float64)
		if got != value && (!isNumber || !wantsNumber || math.Abs(a-b) > 1e-6) {
			t.Errorf("%s: %s is %#v, want %#v", query, column, got, value)
		}
	}
}
