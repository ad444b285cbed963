package state

import (
	"slices"
	"sync"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// view is what follows from a state. It is worked out when first asked for,
// and every change of the state replaces it with an empty one.
type view struct {
	derived, projected sync.Once

	scenario *network.Scenario
	schedule *schedule.Schedule
	report   *flow.Report
}

// Scenario is the scenario with every fact folded in.
func (s *State) Scenario() *network.Scenario { return s.derive().scenario }

// Schedule is the published schedule with its past corrected by the facts, or
// nil before the first. Its future may no longer be executable.
func (s *State) Schedule() *schedule.Schedule { return s.derive().schedule }

// Projection is what follows from going on with Schedule, with the faults from now on.
func (s *State) Projection() *flow.Report {
	v := s.derive()
	v.projected.Do(func() { v.report = flow.SimulateFrom(v.scenario, v.schedule, s.Now()) })
	return v.report
}

// Export is a scenario of its own that starts now, in the state now reached.
func (s *State) Export() *network.Scenario {
	sc, _ := flow.Cut(s.Scenario(), s.Schedule(), s.Now())
	return sc
}

func (s *State) derive() *view {
	v := s.view
	v.derived.Do(func() {
		sc := s.facts.over(s.catalog)
		corrected := s.correct(sc)
		s.addMeasurements(sc)
		untag(sc, corrected)
		inheritTags(sc, corrected)
		if v.scenario = sc; s.kept.Published != nil {
			v.schedule = corrected
		}
	})
	return v
}

// correct is the published schedule as the facts say that it went. It also
// gives the ships in sc that have departed the cargo that they took or left.
func (s *State) correct(sc *network.Scenario) *schedule.Schedule {
	published := s.kept.Published
	if published == nil {
		published = &schedule.Schedule{Format: schedule.Format}
	}
	others := *published
	others.Runs, others.Conversions = nil, keep(slices.Clone(published.Conversions), s.catalog.canConvert)
	past, rest := others.Split(s.assumedUntil())
	past.Runs, rest.Runs = s.correctRuns(sc, published.Runs)
	past.Runs, rest.Runs = keep(past.Runs, s.catalog.canPump), keep(rest.Runs, s.catalog.canPump)
	past.Transfers, rest.Transfers = s.correctTransfers(sc, past.Transfers, rest.Transfers)
	return schedule.Join(past, rest)
}

// assumedUntil is the end of the second under way. No plan starts before it,
// so what cannot have happened is corrected up to there.
func (s *State) assumedUntil() time.Time {
	start := s.kept.Base.Start
	return start.Add((s.Now().Sub(start) + time.Second - 1).Truncate(time.Second))
}

// canPump is false for a run through a pipe, or of a product, that a reload has retired.
func (c *catalog) canPump(r *schedule.Run) bool {
	return c.products[r.Product] != nil && !slices.ContainsFunc(r.Pipes, func(id string) bool { return c.pipes[id] == nil })
}

func (c *catalog) canConvert(made *schedule.Conversion) bool {
	return slices.ContainsFunc(c.Blends, func(b network.Blend) bool { return b.ID == made.Blend }) ||
		slices.ContainsFunc(c.Downgrades, func(d network.Downgrade) bool { return d.ID == made.Downgrade })
}

func (s *State) addMeasurements(sc *network.Scenario) {
	for i := range sc.Tanks {
		site, product := sc.Tanks[i].Site, sc.Tanks[i].Product
		for _, r := range s.kept.Readings[tankOf(site, product)].Samples {
			sc.Readings = append(sc.Readings, network.Reading{Site: site, Product: product, Time: r.At, Stock: r.Value})
		}
	}
	for i := range sc.Pipes {
		for _, survey := range s.kept.Surveys[sc.Pipes[i].ID].Samples {
			sc.Surveys = append(sc.Surveys, network.Survey{Pipe: sc.Pipes[i].ID, Time: survey.At, Linefill: survey.Value})
		}
	}
	slices.SortStableFunc(sc.Surveys, func(a, b network.Survey) int { return a.Time.Compare(b.Time) })
}
