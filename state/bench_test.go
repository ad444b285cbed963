package state_test

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/synthetic"
)

// grid is a synthetic month of 30 pipes and 33 ships, with the schedule that it was generated around.
func grid(b *testing.B) *line {
	b.Helper()
	sc, hidden, err := synthetic.Generate(synthetic.Options{Seed: 1, Pipes: 30, Ships: 33})
	if err != nil {
		b.Fatal(err)
	}
	l := &line{State: state.New(sc), t: b}
	l.publish(hidden)
	return l
}

// gauges reads the tanks in turn, as projected, 2,000 times a second from the second day on.
func gauges(l *line) func(i int) events.Event {
	stocks, since := l.Projection().Stocks, l.Now().Add(24*time.Hour)
	return func(i int) events.Event {
		stock, at := &stocks[i%len(stocks)], since.Add(time.Duration(i)*time.Second/2000)
		data := &events.Readings{Site: stock.Site, Product: stock.Product, Stock: new(max(0, stock.At(at)))}
		return events.Event{ID: fmt.Sprint("r", i), Type: events.TankMeasured, Time: at, Data: data}
	}
}

func flooded(b *testing.B) *line {
	b.Helper()
	l := grid(b)
	reading := gauges(l)
	for i := range 120_000 {
		l.applyAll([]events.Event{reading(i)})
	}
	return l
}

func BenchmarkApplyRoutineReading(b *testing.B) {
	l := grid(b)
	reading := gauges(l)
	for i := 0; b.Loop(); i++ {
		if effect, err := l.Apply(reading(i)); effect != state.Routine {
			b.Fatal(effect, err)
		}
	}
}

func BenchmarkApplyAndCheckPumpFailure(b *testing.B) {
	l := flooded(b)
	proposal := l.proposal(unchanged)
	// The failure is too short to block a run, so that the whole plan goes through the gate.
	failure := &events.PumpFailure{Pipe: l.Scenario().Pipes[0].ID, Period: events.Period{Until: l.Now().Add(time.Second)}}
	for b.Loop() {
		live := &line{State: l.Clone(), t: b}
		live.applyAll([]events.Event{{ID: "failure", Type: events.PumpFailed, Time: l.Now(), Data: failure}})
		if _, _, err := live.Check(proposal); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(len(proposal.Runs)), "runs")
}

func BenchmarkCloneAfterFlood(b *testing.B) {
	l := flooded(b)
	for b.Loop() {
		l.Clone()
	}
}

func BenchmarkLoadAfterFlood(b *testing.B) {
	stored := marshal(b, flooded(b).State)
	for b.Loop() {
		if err := json.Unmarshal(stored, new(state.State)); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(len(stored))/1e6, "MB")
}
