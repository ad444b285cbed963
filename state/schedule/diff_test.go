package schedule

import (
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/linefill/linefill/state/network"
)

func hour(h float64) time.Time {
	return time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(h * float64(time.Hour)))
}

func pumping(batch string, start, end, volume float64, pipes ...string) Run {
	return Run{Batch: batch, Product: "diesel", From: "A", Pipes: pipes, Start: hour(start), End: hour(end), Volume: volume}
}

func busyDay() *Schedule {
	stripped := pumping("B1", 0, 12, 1200, "P1", "P2")
	stripped.Strips = []Tap{{Site: "B", Volume: 300}}
	return &Schedule{
		Format: Format, Revision: 3, Costs: network.Terms{network.Stop: 300},
		Explanation: Explanation{Changes: &Changes{Added: []BatchChange{{After: &Extent{Pipes: []string{"P1"}}}}}},
		Runs:        []Run{stripped, pumping("B2", 12, 14, 200, "P1")},
		Transfers:   []Transfer{{Ship: "S", Start: hour(2), End: hour(6), Volume: 4000}},
		Conversions: []Conversion{{Blend: "mix", Start: hour(1), End: hour(5), Volume: 80}},
	}
}

func TestSplitCutsAtTheSameRate(t *testing.T) {
	past, rest := busyDay().Split(hour(3))
	got := []float64{
		past.Runs[0].Volume, past.Runs[0].Strips[0].Volume, past.Transfers[0].Volume, past.Conversions[0].Volume,
		rest.Runs[0].Volume, rest.Runs[0].Strips[0].Volume, rest.Transfers[0].Volume, rest.Conversions[0].Volume,
	}
	if want := []float64{300, 75, 1000, 40, 900, 225, 3000, 40}; !reflect.DeepEqual(got, want) {
		t.Errorf("volumes are %v, want %v", got, want)
	}
}

func TestJoinUndoesSplit(t *testing.T) {
	for h := -1.0; h < 16; h += 1.0 / 7 {
		if got := Join(busyDay().Split(hour(h))); !reflect.DeepEqual(got, busyDay()) {
			t.Fatalf("split at hour %v and joined: %+v", h, got)
		}
	}
}

func TestJoinKeepsAChangeOfRate(t *testing.T) {
	past, rest := busyDay().Split(hour(13))
	rest.Runs[0].Volume++
	if runs := Join(past, rest).Runs; len(runs) != 3 {
		t.Errorf("got %d runs, want 3", len(runs))
	}
}

func TestCloneSharesNothing(t *testing.T) {
	s := busyDay()
	c := s.Clone()
	c.Runs[0].Pipes[0], c.Runs[0].Strips[0].Volume, c.Transfers[0].Volume = "X", 1, 1
	c.Costs[network.Stop], c.Changes.Added[0].After.Pipes[0] = 1, "X"
	if !reflect.DeepEqual(s, busyDay()) {
		t.Errorf("the original changed: %+v", s)
	}
}

func TestDiff(t *testing.T) {
	before := &Schedule{
		Costs: network.Terms{network.Stop: 300, network.Volume: 7},
		Runs: []Run{
			pumping("kept", 0, 10, 1000, "P1"), pumping("cut", 0, 10, 1000, "P2"), pumping("late", 10, 14, 400, "P1"),
			pumping("gone", 20, 22, 200, "P1", "P2"), pumping("history", 0, 1, 100, "P3"),
		},
		Transfers: []Transfer{{"S1", hour(5), hour(6), 10}, {"S2", hour(7), hour(8), 10}},
	}
	after := &Schedule{
		Costs: network.Terms{network.Stop: 900, network.Volume: 7},
		Runs: []Run{
			pumping("kept", 0, 5, 500, "P1"), pumping("kept", 5, 10, 500, "P1"), pumping("cut", 0, 2, 200, "P2"),
			pumping("late", 11, 15, 400, "P1"), pumping("new", 30, 33, 300, "P3"),
		},
		Transfers: []Transfer{{"S1", hour(5), hour(6), 10}, {"S2", hour(8), hour(9), 10}},
	}
	c := Diff(before, after, hour(2), hour(48))
	for want, got := range map[string][]BatchChange{"new": c.Added, "gone": c.Dropped, "late": c.Moved, "cut": c.Resized} {
		if len(got) != 1 || got[0].Batch != want {
			t.Errorf("want only %q, got %+v", want, got)
		}
	}
	// Changed: cut 8, late 2, gone 2 in two pipes, new 3. Unchanged: kept 8, late 3.
	if want := 17.0 / 28; math.Abs(c.Churn-want) > 1e-12 {
		t.Errorf("churn is %v, want %v", c.Churn, want)
	}
	if !reflect.DeepEqual(c.Ships, []string{"S2"}) || !reflect.DeepEqual(c.Costs, network.Terms{network.Stop: 600}) {
		t.Errorf("ships %v, costs %v", c.Ships, c.Costs)
	}
	if first := Diff(nil, after, hour(0), hour(48)); len(first.Added) != 4 || first.Churn != 1 {
		t.Errorf("against nothing: %+v", first)
	}
}
