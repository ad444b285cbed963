package decompose

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/reschedule/internal/anneal"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/trunk"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

func (s *solver) hasRest() bool {
	sc := s.Scenario
	return len(sc.Ships)+len(sc.Blends)+len(sc.Downgrades) > 0 ||
		slices.ContainsFunc(sc.Pipes, func(p network.Pipe) bool { return !s.Lines.Has(p.ID) })
}

// planRest searches all but the lines, whose flows are part of its forecast.
func (s *solver) planRest(ctx context.Context, b anneal.Budget, _ bool) bool {
	sc := s.restOf(withForecast(s.Scenario, flowsOf(trunk.Exchanges(s.Scenario, s.lines))))
	s.takeSlots(sc)
	const finishing = 0.1
	problem, best := s.anneal(ctx, sc, b.Part(1-finishing))
	if s.Finish != nil {
		if b.Time > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, b.Part(finishing).Time)
			defer cancel()
		}
		best = s.Finish(ctx, problem, best, s.frozen())
	}
	s.rest, s.sketched = problem.Schedule(best), false
	return true
}

// sketchRest finds what the rest would ask of the lines, if their tanks had no limits.
func (s *solver) sketchRest(ctx context.Context, b anneal.Budget, _ bool) bool {
	sc := s.restOf(s.Scenario.Clone())
	ample := 0.0
	for i := range sc.Pipes {
		ample += sc.Pipes[i].Rate.Max * sc.Horizon.Hours()
	}
	for i := range sc.Ships {
		ample += sc.Ships[i].Volume
	}
	for i := range sc.Tanks {
		if t := &sc.Tanks[i]; s.onLineSite(t.Site) {
			*t = network.Tank{Site: t.Site, Product: t.Product, Stock: t.Stock + ample, Capacity: t.Capacity + 2*ample}
		}
	}
	sc.PhysicalTanks = slices.DeleteFunc(sc.PhysicalTanks, func(t network.PhysicalTank) bool { return s.onLineSite(t.Site) })
	onLine := func(f network.Flow) bool { return s.onLineSite(f.Site) }
	sc.Production, sc.Demand = slices.DeleteFunc(sc.Production, onLine), slices.DeleteFunc(sc.Demand, onLine)
	problem, best := s.anneal(ctx, sc, b)
	s.rest, s.sketched = problem.Schedule(best), true
	return true
}

func (s *solver) frozen() time.Time {
	if s.Agreement.Frozen.After(s.Scenario.Start) {
		return s.Agreement.Frozen
	}
	return s.Scenario.Start
}

func (s *solver) anneal(ctx context.Context, sc *network.Scenario, b anneal.Budget) (*plan.Problem, *plan.Solution) {
	problem, a := s.Problem(sc), &s.Agreement
	frozen, draft := s.frozen(), &plan.Draft{}
	if s.Start != nil {
		draft = problem.Read(s.agreedRest, frozen, a.Pinned)
		if a.ChangePrice > 0 {
			problem.Agree(draft, frozen, a.ChangePrice)
		}
	}
	search := anneal.New(problem, s.Threads, s.Seed+uint64(s.best.Moves))
	search.Hold(frozen)
	var best *plan.Solution
	switch {
	case s.Start != nil && !a.Afresh:
		best = search.Mend(ctx, draft, b)
	case s.rest == nil || s.rest == s.agreedRest || s.sketched:
		best = search.Build(ctx, problem.Before(draft, frozen), b)
	default:
		best = search.Rework(ctx, problem.Read(s.rest, frozen, a.Pinned), b)
	}
	s.best.Moves += search.Evaluations()
	return problem, best
}

// forecastOfRest is what the rest puts into tanks and takes from them. Of a sketch only the
// mean of its pumping counts, and a source that it can feed is taken to get all that it needs.
func (s *solver) forecastOfRest() []network.Flow {
	exchanges := trunk.Exchanges(s.Scenario, s.rest)
	if !s.sketched {
		return flowsOf(exchanges)
	}
	for i := range exchanges {
		if e := &exchanges[i]; e.Run {
			e.Rate, e.Period = e.Rate*e.Until.Sub(e.Since).Hours()/s.Scenario.Horizon.Hours(), network.Period{}
		}
	}
	flows := flowsOf(exchanges)
	for _, lacking := range trunk.NewModel(withForecast(s.Scenario, flows), s.Lines, nil, s.Params).Shortfalls {
		if s.feeds(lacking.Site, lacking.Product) {
			flows = append(flows, lacking)
		}
	}
	return flows
}

// feeds reports whether a pipe that is no part of a line can bring a product to a site.
func (s *solver) feeds(site, product string) bool {
	return slices.ContainsFunc(s.Scenario.LineUps(), func(l network.LineUp) bool {
		_, pumps := s.Scenario.Rates(&l, product)
		return pumps && l.To == site && !s.Lines.Has(s.Scenario.Pipes[l.Legs[0].Pipe].ID) &&
			slices.ContainsFunc(s.Scenario.Tanks, func(t network.Tank) bool { return t.Site == l.From && t.Product == product })
	})
}

// flowsOf joins the exchanges of a tank that continue each other at much the same rate.
func flowsOf(exchanges []trunk.Exchange) []network.Flow {
	var flows []network.Flow
	last := map[[2]string]int{}
	for _, e := range exchanges {
		key := [2]string{e.Site, e.Product}
		at, known := last[key]
		if !known || e.Until.IsZero() || !flows[at].Until.Equal(e.Since) || math.Abs(flows[at].Rate-e.Rate) > network.RateTolerance*math.Abs(e.Rate) {
			last[key], flows = len(flows), append(flows, e.Flow)
			continue
		}
		f := &flows[at]
		volume := f.Rate*f.Until.Sub(f.Since).Hours() + e.Rate*e.Until.Sub(e.Since).Hours()
		f.Until = e.Until
		f.Rate = volume / f.Until.Sub(f.Since).Hours()
	}
	return flows
}

// withForecast is a copy of a scenario with more production and demand.
func withForecast(sc *network.Scenario, flows []network.Flow) *network.Scenario {
	sc = sc.Clone()
	for _, f := range flows {
		if f.Rate > 0 {
			sc.Production = append(sc.Production, f)
		} else {
			f.Rate = -f.Rate
			sc.Demand = append(sc.Demand, f)
		}
	}
	return sc
}

func (s *solver) onLineSite(site string) bool { return s.Lines.Reaches(s.Scenario, site) }

// restOf takes the lines out of a scenario, with the tanks that nothing else reaches.
func (s *solver) restOf(sc *network.Scenario) *network.Scenario {
	sc.Routes = s.routesOfRest()
	sc.Nominations = slices.DeleteFunc(sc.Nominations, func(n network.Nomination) bool { return s.Lines.Carries(s.Scenario, &n) })
	sc.Pipes = slices.DeleteFunc(sc.Pipes, func(p network.Pipe) bool { return s.Lines.Has(p.ID) })
	sc.Outages = slices.DeleteFunc(sc.Outages, func(o network.Outage) bool { return s.Lines.Has(o.Pipe) })
	sc.Surveys = slices.DeleteFunc(sc.Surveys, func(survey network.Survey) bool { return s.Lines.Has(survey.Pipe) })
	reached := map[string]bool{}
	for i := range sc.Pipes {
		reached[sc.Pipes[i].From], reached[sc.Pipes[i].To] = true, true
	}
	for i := range sc.Ships {
		reached[sc.Ships[i].Site] = true
	}
	for i := range sc.Blends {
		reached[sc.Blends[i].Site] = true
	}
	for i := range sc.Downgrades {
		reached[sc.Downgrades[i].Site] = true
	}
	apart := func(f network.Flow) bool { return !reached[f.Site] }
	sc.Production, sc.Demand = slices.DeleteFunc(sc.Production, apart), slices.DeleteFunc(sc.Demand, apart)
	sc.Tanks = slices.DeleteFunc(sc.Tanks, func(t network.Tank) bool { return !reached[t.Site] })
	for i := range sc.Tanks {
		if s.onLineSite(sc.Tanks[i].Site) {
			sc.Tanks[i].Due = nil // the lines bring it
		}
	}
	for i := range sc.Sites {
		if !reached[sc.Sites[i].ID] {
			sc.Sites[i].SharedCapacity = nil
		}
	}
	return sc
}

// routesOfRest keeps the routes that leave the lines alone, and of the others each stretch that does.
func (s *solver) routesOfRest() (routes []network.Route) {
	for _, route := range s.Scenario.Routes {
		if !slices.ContainsFunc(route.Pipes, s.Lines.Has) {
			routes = append(routes, route)
			continue
		}
		for first := 0; first < len(route.Pipes); {
			end := first
			for end < len(route.Pipes) && !s.Lines.Has(route.Pipes[end]) {
				end++
			}
			if stretch := route; end-first > 1 {
				stretch.From = trunk.EndOf(s.Scenario, &schedule.Run{From: route.From, Pipes: route.Pipes[:first]})
				stretch.Pipes = route.Pipes[first:end]
				routes = append(routes, stretch)
			}
			first = end + 1
		}
	}
	return routes
}

// takeSlots leaves the rest only the sends and receipts that the lines do not need. Where a site has
// just one, its other pipes are closed while a line has it.
func (s *solver) takeSlots(sc *network.Scenario) {
	for i := range sc.Sites {
		site := &sc.Sites[i]
		sends := s.periods(func(r *schedule.Run) bool { return r.From == site.ID })
		receipts := s.periods(func(r *schedule.Run) bool { return site.MaxReceipts != nil && trunk.EndOf(s.Scenario, r) == site.ID })
		if len(sends) > 0 && takeOne(&site.MaxSends) {
			closePipes(sc, sends, site.ID, func(p *network.Pipe) bool { return p.From == site.ID || p.To == site.ID })
		}
		if len(receipts) > 0 && takeOne(&site.MaxReceipts) {
			closePipes(sc, receipts, "", func(p *network.Pipe) bool { return p.To == site.ID || p.From == site.ID && p.ReverseRate != nil })
		}
		for n := range site.PumpGroups {
			group := &site.PumpGroups[n]
			uses := s.periods(func(r *schedule.Run) bool { return r.From == site.ID && group.Serves(r.Pipes[0], r.Product) })
			if len(uses) > 0 && group.Count > 1 {
				group.Count--
			} else {
				closePipes(sc, uses, site.ID, func(p *network.Pipe) bool { return len(group.Pipes) == 0 || slices.Contains(group.Pipes, p.ID) })
			}
		}
	}
}

// takeOne lowers a limit by one, or reports that it is the only one.
func takeOne(limit **int) (only bool) {
	if *limit != nil && **limit > 1 {
		*limit = new(**limit - 1)
		return false
	}
	return *limit != nil
}

// periods lists when some of the lines' runs pump.
func (s *solver) periods(counts func(*schedule.Run) bool) (all []network.Period) {
	for i := range s.lines.Runs {
		r := &s.lines.Runs[i]
		switch last := len(all) - 1; {
		case !counts(r):
		case last < 0 || r.Start.After(all[last].Until):
			all = append(all, network.Period{Since: r.Start, Until: r.End})
		case r.End.After(all[last].Until):
			all[last].Until = r.End
		}
	}
	return all
}

func closePipes(sc *network.Scenario, periods []network.Period, from string, closes func(*network.Pipe) bool) {
	for i := range sc.Pipes {
		for _, p := range periods {
			if closes(&sc.Pipes[i]) {
				sc.Outages = append(sc.Outages, network.Outage{Pipe: sc.Pipes[i].ID, Period: p, From: from})
			}
		}
	}
}
