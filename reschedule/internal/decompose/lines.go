package decompose

import (
	"context"
	"slices"

	"github.com/linefill/linefill/reschedule/internal/anneal"
	"github.com/linefill/linefill/reschedule/internal/trunk"
	"github.com/linefill/linefill/state/schedule"
)

// planLines searches the lines. Until the last turn the rest is only a forecast, which may go
// unserved: it has another turn in which to adapt.
func (s *solver) planLines(ctx context.Context, b anneal.Budget, last bool) bool {
	sc, outside := s.Scenario, s.rest
	if !last {
		sc, outside = withForecast(s.Scenario, s.forecastOfRest()), nil
	}
	model := trunk.NewModel(sc, s.Lines, outside, s.Params)
	model.SetPools(s.Pools(sc))
	if s.End != nil {
		model.SteerEnds(s.End)
	}
	if s.Reserve != nil {
		model.SteerReserves(s.Reserve)
	}
	if s.Start != nil && !model.Read(s.agreedLines, s.lineAgreement) {
		return false
	}
	asAgreed := s.Start != nil && !s.Agreement.Afresh && s.lines == s.agreedLines
	if s.solution != nil {
		model.Resume(s.solution)
	}
	search := trunk.New(model, s.Threads, s.Seed+uint64(s.best.Moves))
	if s.Improved != nil && !s.hasRest() {
		search.Improved = func(best *trunk.Solution) {
			cost, unserved := best.Cost()
			s.Improved(search.Moves, cost, unserved)
		}
	}
	s.solution = search.Run(ctx, b)
	s.best.Moves += search.Moves
	if !asAgreed || !s.solution.Unchanged() || !s.solution.Sound() {
		s.lines = model.Schedule(s.solution)
	}
	s.earlier = func(yield func(*schedule.Schedule) bool) {
		for _, solution := range slices.Backward(search.Earlier) {
			if !yield(model.Schedule(solution)) {
				return
			}
		}
	}
	return true
}
