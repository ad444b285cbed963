package tactical

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
	"github.com/linefill/linefill/state/network"
)

// refresh is a quarter being brought up to date with a scenario.
type refresh struct {
	*quarter.Quarter
	sc       *network.Scenario
	previous *Plan
	// held are the ids of the scenario's ships that the plan leaves alone.
	held     map[string]bool
	warnings []string
}

// Refresh plans from a scenario's start, with its stocks, forecast, outages
// and ships, and works out what to hand over to it; see Plan.Apply. Previous
// is the last plan that was applied, or nil. It tells what the scenario cannot:
// the lots under way and the stocks at other sites.
func (o *Outlook) Refresh(ctx context.Context, sc *network.Scenario, previous *Plan, opts Options) (*Plan, error) {
	var warnings []string
	if previous != nil && previous.Name != o.file.Name {
		warnings = append(warnings, fmt.Sprintf("the previous plan is not used: it is for %q, not for %q", previous.Name, o.file.Name))
		previous = nil
	}
	if previous == nil {
		previous = &Plan{Format: planFormat}
	}
	if err := o.suits(sc, previous); err != nil {
		return nil, err
	}
	months := max(o.file.MonthCount(), monthsTouched(sc.Start.In(o.file.Zone()), sc.End()))
	if months > outlook.MaxMonths {
		return nil, fmt.Errorf("the scenario spans %d months, and a tactical plan at most %d", months, outlook.MaxMonths)
	}
	r := &refresh{Quarter: quarter.New(o.file, sc.Start, months), sc: sc, previous: previous, held: map[string]bool{}, warnings: warnings}
	if err := r.checkForecast(); err != nil {
		return nil, err
	}
	r.Notice = max(o.file.NoticeTime().Hours(), sc.Freeze.Hours())
	r.carryStocks()
	if err := r.takeTanks(); err != nil {
		return nil, err
	}
	r.takeOutages()
	start := r.commitLots()
	r.takeShips()
	plan, lots, err := solve(ctx, r.Quarter, start, opts)
	if err != nil {
		return nil, err
	}
	r.handOver(plan, lots)
	plan.Warnings = append(r.warnings, plan.Warnings...)
	return plan, nil
}

func (o *Outlook) suits(sc *network.Scenario, previous *Plan) error {
	f, unit := o.file, (&outlook.File{VolumeUnit: sc.VolumeUnit}).Unit()
	switch {
	case unit != f.Unit():
		return fmt.Errorf("the outlook is in %s and the scenario in %s", f.Unit(), unit)
	case sc.Start.Before(f.Start):
		return fmt.Errorf("the outlook starts at %s, after the scenario at %s", f.Start.Format(time.RFC3339), sc.Start.Format(time.RFC3339))
	case sc.Start.After(f.Start.AddDate(10, 0, 0)):
		return fmt.Errorf("the outlook of %s is over ten years older than the scenario", f.Start.Format(time.DateOnly))
	case previous.Format != planFormat:
		return fmt.Errorf("the previous plan has format %d, and this linefill reads %d", previous.Format, planFormat)
	case previous.Start.After(sc.Start):
		return fmt.Errorf("the previous plan starts at %s, after the scenario", previous.Start.Format(time.RFC3339))
	}
	return nil
}

// monthsTouched counts the calendar months from start up to end.
func monthsTouched(start, end time.Time) int {
	last := end.Add(-time.Second).In(start.Location())
	return (last.Year()-start.Year())*12 + int(last.Month()-start.Month()) + 1
}

// checkForecast refuses to take a forecast that has run out for one of nothing.
// That is a tank's production or demand given month by month for the whole of
// the file's own horizon, and not for a month that the horizon has rolled into.
func (r *refresh) checkForecast() error {
	own := quarter.New(r.File, r.File.Start, r.File.MonthCount()).Months
	for i, flows := range [][]outlook.Flow{r.File.Production, r.File.Demand} {
		named := map[[3]string]bool{}
		for _, flow := range flows {
			named[[3]string{flow.Site, flow.Product, flow.Month}] = true
		}
		for _, tank := range r.Tanks {
			missing := func(month quarter.Month) bool {
				return !named[[3]string{tank.Site, tank.Product, month.Name}] && !named[[3]string{tank.Site, tank.Product}]
			}
			if at := slices.IndexFunc(r.Months, missing); at >= 0 && !slices.ContainsFunc(own, missing) {
				return fmt.Errorf("the outlook has no %s of %s at %s for %s: add that month, with a volume of 0 if there is none",
					[]string{"production", "demand"}[i], tank.Product, tank.Site, r.Months[at].Name)
			}
		}
	}
	return nil
}

// carryStocks starts from the previous plan's stocks where they are newer than the file's.
func (r *refresh) carryStocks() {
	if !r.previous.Start.After(r.File.Start) {
		return
	}
	for _, stock := range r.previous.Stocks {
		if t, found := r.TankOf(stock.Site, stock.Product); found && len(stock.Levels) > 0 {
			r.Tanks[t].Stock, r.Tanks[t].AsOf = stock.Levels[0], r.Hour(r.previous.Start)
		}
	}
}

// takeTanks replaces the stock and the near forecast of each tank that the scenario has too.
func (r *refresh) takeTanks() error {
	forecasts := map[int][]quarter.Move{}
	for _, tank := range r.sc.Tanks {
		if t, found := r.TankOf(tank.Site, tank.Product); found {
			r.Tanks[t].Stock, r.Tanks[t].AsOf, r.Tanks[t].Live, forecasts[t] = tank.Stock, 0, true, nil
		}
	}
	if len(forecasts) == 0 {
		return fmt.Errorf("the outlook and the scenario %q have no tank in common", r.sc.Name)
	}
	for sign, flows := range map[float64][]network.Flow{1: r.sc.Production, -1: r.sc.Demand} {
		for _, flow := range flows {
			t, found := r.TankOf(flow.Site, flow.Product)
			if span := r.span(flow.Period, r.sc.Horizon.Hours()); found && span.Hours() > 0 {
				forecasts[t] = append(forecasts[t], quarter.Move{Span: span, Tank: t, Volume: sign * flow.Rate * span.Hours()})
			}
		}
	}
	for _, t := range slices.Sorted(maps.Keys(forecasts)) {
		if !r.servedFromOutside(&r.Tanks[t]) {
			r.ReplaceForecast(t, r.sc.Horizon.Hours(), forecasts[t])
		}
	}
	return nil
}

// servedFromOutside finds a route at the tank that a scenario can only show as
// production or demand. To plan its lots on top of those would count them twice.
func (r *refresh) servedFromOutside(tank *quarter.Tank) bool {
	return slices.ContainsFunc(r.Routes, func(route quarter.Route) bool {
		_, atOrigin := r.TankOf(route.From, tank.Product)
		_, atDestination := r.TankOf(route.To, tank.Product)
		foreign := func(site string, stage int) bool {
			return site == tank.Site && route.Stages[stage].Mode != outlook.Ship && !r.scheduled(route.Stages[stage])
		}
		return route.Carries(tank.Product) && atOrigin && atDestination && (foreign(route.From, 0) || foreign(route.To, len(route.Stages)-1))
	})
}

// scheduled reports whether a stage runs through the scenario's own pipes.
func (r *refresh) scheduled(stage quarter.Stage) bool {
	return stage.Mode == outlook.Pipe && !slices.ContainsFunc(stage.Legs, func(leg quarter.Leg) bool {
		return !slices.ContainsFunc(r.sc.Pipes, func(pipe network.Pipe) bool { return pipe.ID == r.File.Arcs[leg.Arc].ID })
	})
}

// span is the part of a period from the start up to an hour.
func (r *refresh) span(period network.Period, until float64) quarter.Span {
	span := quarter.Span{Until: until}
	if !period.Since.IsZero() {
		span.Since = max(0, r.Hour(period.Since))
	}
	if !period.Until.IsZero() {
		span.Until = min(until, r.Hour(period.Until))
	}
	return span
}

// takeOutages ends an outage without an end where the scenario does.
func (r *refresh) takeOutages() {
	for _, outage := range r.sc.Outages {
		arc := slices.IndexFunc(r.File.Arcs, func(arc outlook.Arc) bool { return arc.ID == outage.Pipe && arc.Mode == outlook.Pipe })
		if arc < 0 {
			continue
		}
		until := r.End()
		if outage.Until.IsZero() {
			until = r.sc.Horizon.Hours()
		}
		r.AddOutage(arc, r.span(outage.Period, until), max(0, 1-outage.MaxRate/r.File.Arcs[arc].Rate))
	}
}

// takeShips books every ship that is not the plan's to change as a cargo at its tank.
func (r *refresh) takeShips() {
	for _, ship := range r.sc.Ships {
		hour := max(0, r.Hour(ship.ETA))
		if !r.held[ship.ID] && strings.HasPrefix(ship.ID, quarter.IDPrefix) && hour >= r.Notice && !ship.Berthed {
			continue
		}
		r.held[ship.ID] = true
		if t, found := r.TankOf(ship.Site, ship.Product); found && ship.Operation == network.Load {
			r.AddCargo(t, hour, -ship.Volume)
		} else if found {
			r.AddCargo(t, hour, ship.Volume)
		}
	}
}
