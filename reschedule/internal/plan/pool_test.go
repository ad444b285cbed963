package plan_test

import (
	"math"
	"testing"
	"time"

	"github.com/linefill/linefill/reschedule/internal/cases/casetest"
	"github.com/linefill/linefill/reschedule/internal/moves"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/tuning"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/synthetic"
)

func TestPhysicalTanksLoseNoMoreThanTheSearchHasPriced(t *testing.T) {
	sc := casetest.Generate(t, synthetic.Options{
		Seed: 2, Pipes: 5, Ships: 2, Horizon: network.Duration(240 * time.Hour),
		Tankage: synthetic.Tankage{Least: 2, Most: 3, Settling: network.Duration(12 * time.Hour)},
	})
	sums := sc.Clone()
	sums.PhysicalTanks = nil
	p, beyondSums := moves.New(plan.New(plan.NewProblem(sc, tuning.Default())), 1), 0
	for round := range 100 {
		for range 50 {
			p.Propose(moves.Shaping)
			p.Settle(p.Scale.Decision * p.Rand.Exponential())
		}
		raiseWeights(p)
		solution := p.Finalise()
		s := p.Schedule(solution)
		report := flow.Simulate(sc, flow.Assign(sc, s, flow.AssignOptions{}))
		if len(report.Faults) > 0 || report.Totals.Unserved() > solution.Unserved+1 {
			t.Fatalf("round %d: the search has %.1f unserved, the simulator %.1f and %v", round, solution.Unserved, report.Totals.Unserved(), report.Faults)
		}
		if math.Abs(report.Totals.Unserved()-flow.Simulate(sums, s).Totals.Unserved()) > 1 {
			beyondSums++
		}
	}
	if beyondSums < 10 {
		t.Errorf("only %d plans lost more than their sums, too few to tell", beyondSums)
	}
}
