package anneal

import (
	"math"
	"testing"

	"github.com/linefill/linefill/reschedule/internal/cases/casetest"
	"github.com/linefill/linefill/reschedule/internal/moves"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/tuning"
)

func TestMovesDoNotAllocate(t *testing.T) {
	p := newChain(plan.NewProblem(casetest.Scenario(t, "light-9"), tuning.Default()), 1)
	w := p.conditionsAt(1e7, tuning.Default().Cooling.Build, 0.5)
	for range 100 {
		p.sweep(w)
	}
	// Buffers still grow now and then, as a lot meets a longer line-up than it has had.
	if perMove := testing.AllocsPerRun(20, func() { p.sweep(w) }) / float64(w.moves); perMove > 0.02 {
		t.Errorf("%.3f allocations a move", perMove)
	}
}

func TestReadingAScheduleBackChangesNothing(t *testing.T) {
	for name, sc := range casetest.Variety(t) {
		t.Run(name, func(t *testing.T) {
			m := plan.NewProblem(sc, tuning.Default())
			found := New(m, 1, 1).Build(t.Context(), &plan.Draft{}, Budget{Evaluations: 10_000})
			draft := m.Read(m.Schedule(found), sc.Start, nil)
			again := New(m, 1, 1).Salvage(draft)
			if len(draft.Blocked) > 0 || math.Abs(again.Cost-found.Cost) > 1e-6*found.Cost {
				t.Errorf("cost %.2f became %.2f, with %d orders blocked", found.Cost, again.Cost, len(draft.Blocked))
			}
		})
	}
}

func BenchmarkMove(b *testing.B) {
	for _, name := range []string{"heavy-oil-3-7d-4h", "light-9", "grid-30", "grid-300"} {
		b.Run(name, func(b *testing.B) {
			m := plan.NewProblem(casetest.Scenario(b, name), tuning.Default())
			s := New(m, 1, 1)
			s.Build(b.Context(), &plan.Draft{}, Budget{Evaluations: 5000 * int64(len(m.Pipes))})
			p := s.chains[0]
			for move := 0; b.Loop(); move++ {
				if move%p.Params.Moves.Burst == 0 {
					p.NextBurst()
				}
				p.Propose(moves.Shaping)
				p.Settle(p.Scale.Finest * p.Rand.Exponential())
			}
		})
	}
}
