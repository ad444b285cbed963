package lots_test

import (
	"errors"
	"math"
	"testing"

	"github.com/linefill/linefill/reschedule/internal/bench/lots"
	"github.com/linefill/linefill/reschedule/internal/cases/casetest"
	"github.com/linefill/linefill/reschedule/internal/highs/highstest"
	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/state/flow"
)

func TestTheModelHasThePublishedSize(t *testing.T) {
	sc := casetest.Scenario(t, "heavy-oil-1-7d-4h")
	m, err := lots.New(sc)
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

func TestTheModelReproducesAPublishedOptimum(t *testing.T) {
	sc := casetest.Scenario(t, "heavy-oil-1-3d-4h")
	m, err := lots.New(sc)
	if err != nil {
		t.Fatal(err)
	}
	solution, err := highstest.Solver(t).Solve(t.Context(), m.Model, milp.Options{Gap: 0.05})
	if err != nil || solution.Status != milp.Optimal {
		t.Fatalf("got %v, %v", solution, err)
	}
	report := flow.Simulate(sc, m.Schedule(solution))
	if math.Abs(solution.Objective-106_400) > 0.01 || report.Cost != 106_400 || len(report.Faults) > 0 {
		t.Errorf("objective %v, simulated %v with faults %v; want 106400", solution.Objective, report.Cost, report.Faults)
	}
}

func TestContinuousTimeIsDeclined(t *testing.T) {
	if _, err := lots.New(casetest.Scenario(t, "light-9")); !errors.Is(err, outlook.ErrDeclined) {
		t.Errorf("got %v", err)
	}
}
