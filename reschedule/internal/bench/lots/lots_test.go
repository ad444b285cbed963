package lots

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/linefill/linefill/reschedule/internal/cases"
	"github.com/linefill/linefill/reschedule/internal/cases/casetest"
	"github.com/linefill/linefill/reschedule/internal/highs/highstest"
	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/schedule"
)

func TestTheModelHasThePublishedSize(t *testing.T) {
	sc := casetest.Scenario(t, "heavy-oil-1-7d-4h")
	m, err := New(sc)
	if err != nil {
		t.Fatal(err)
	}
	binaries := 0
	for _, c := range m.Columns {
		if c.Integer {
			binaries++
		}
	}
	// The dissertation counts 15,753 variables and 25,203 rows. Here stock limits are
	// bounds, not rows, and the three of each that are left over would be its objective's.
	stocks := len(m.Columns) - binaries
	if binaries != 14_322 || len(m.Columns) != 15_753-3 || len(m.Rows)+stocks != 25_203-3 {
		t.Errorf("%d binaries, %d variables, %d rows", binaries, len(m.Columns), len(m.Rows))
	}
}

// Unaided, the proof takes minutes. So the solver is told which pipes a
// published optimum leaves idle, and must find the rest.
func TestTheModelReproducesAPublishedOptimum(t *testing.T) {
	sc := casetest.Scenario(t, "heavy-oil-1-3d-4h")
	published, err := cases.Published("heavy-oil-1-3d-4h.106400")
	if err != nil {
		t.Fatal(err)
	}
	m, err := New(sc)
	if err != nil {
		t.Fatal(err)
	}
	for _, choice := range m.sends {
		if !slices.ContainsFunc(published.Runs, func(r schedule.Run) bool { return r.Pipes[0] == choice.run.Pipes[0] }) {
			m.SetBounds(choice.chosen, 0, 0)
		}
	}
	solution, err := highstest.Solver(t).Solve(t.Context(), m.Model, milp.Options{Nodes: 1})
	if err != nil || !solution.Found() {
		t.Fatalf("got %v, %v", solution, err)
	}
	report := flow.Simulate(sc, m.Schedule(solution))
	if math.Abs(solution.Objective-106_400) > 0.01 || report.Cost != 106_400 || len(report.Faults) > 0 {
		t.Errorf("objective %v, simulated %v with faults %v; want 106400", solution.Objective, report.Cost, report.Faults)
	}
}

// Here lots travel the length of the long pipes, and products change in them.
func TestTheModelPricesAPublishedWeek(t *testing.T) {
	published, err := cases.Published("heavy-oil-3-7d-8h.1254880")
	if err != nil {
		t.Fatal(err)
	}
	m, err := New(casetest.Scenario(t, "heavy-oil-3-7d-8h"))
	if err != nil {
		t.Fatal(err)
	}
	for _, choice := range m.sends {
		m.SetBounds(choice.chosen, 0, 0)
		for _, r := range published.Runs {
			if lot := choice.run; r.Pipes[0] == lot.Pipes[0] && r.Product == lot.Product && !r.Start.After(lot.Start) && r.End.After(lot.Start) {
				m.SetBounds(choice.chosen, 1, 1)
			}
		}
	}
	solution, err := highstest.Solver(t).Solve(t.Context(), m.Model, milp.Options{})
	if err != nil || math.Abs(solution.Objective-1_254_880) > 0.01 {
		t.Errorf("got %v at %v, %v", solution.Status, solution.Objective, err)
	}
}

func TestContinuousTimeIsDeclined(t *testing.T) {
	if _, err := New(casetest.Scenario(t, "light-9")); !errors.Is(err, outlook.ErrDeclined) {
		t.Errorf("got %v", err)
	}
}
