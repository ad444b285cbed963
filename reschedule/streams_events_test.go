package reschedule_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// field makes up events that fit a live state.
type field struct {
	*rand.Rand
	live *state.State
	// beat is the time between two events, and the scale of a disruption.
	beat time.Duration
	at   time.Time
	sent int
}

func oneOf[T any](f *field, list []T, fits func(T) bool) (T, bool) {
	for _, i := range f.Perm(len(list)) {
		if fits == nil || fits(list[i]) {
			return list[i], true
		}
	}
	return *new(T), false
}

func (f *field) around(value float64) *float64 { return new(value * (0.6 + 0.7*f.Float64())) }

func (f *field) within(beats float64) time.Time {
	return f.at.Add(time.Second + time.Duration(beats*f.Float64()*float64(f.beat)).Truncate(time.Second))
}

// next is an event of a type at f.at, or false if the state gives no occasion for one.
func (f *field) next(kind string) (events.Event, bool) {
	f.sent++
	e := events.Event{ID: fmt.Sprint("ev-", f.sent), Type: kind, Time: f.at}
	for _, source := range []func(events.Event) (events.Data, bool){f.plant, f.tank, f.ship, f.batch, f.nomination} {
		if data, fits := source(e); fits {
			e.Data = data
			return e, true
		}
	}
	return e, false
}

func (f *field) plant(e events.Event) (events.Data, bool) {
	sc := f.live.Scenario()
	pipe, _ := oneOf(f, sc.Pipes, nil)
	outage := func(fits func(network.Outage) bool) (network.Outage, bool) {
		return oneOf(f, sc.Outages, func(o network.Outage) bool { return o.Until.After(f.at) && fits(o) })
	}
	switch e.Type {
	case events.PumpFailed:
		return &events.PumpFailure{Pipe: pipe.ID, MaxRate: float64(f.IntN(2)) * 0.7 * pipe.Rate.Max, Period: events.Period{Until: f.within(12)}}, true
	case events.PumpRestored:
		o, found := outage(func(o network.Outage) bool { return o.Failure && o.From == "" })
		return &events.PumpRepair{Pipe: o.Pipe}, found
	case events.SiteFailed:
		return &events.SiteFailure{Site: pipe.From, Period: events.Period{Until: f.within(12)}}, true
	case events.SiteRestored:
		o, found := outage(func(o network.Outage) bool { return o.From != "" })
		return &events.SiteRepair{Site: o.From}, found
	case events.MaintenancePlanned:
		work := &events.Maintenance{ID: e.ID, Pipe: pipe.ID, Period: events.Period{Since: f.within(10)}}
		work.Until = work.Since.Add(4 * f.beat)
		if tank, _ := oneOf(f, sc.Tanks, nil); f.IntN(2) == 0 {
			work.Pipe, work.Site, work.Product, work.Capacity = "", tank.Site, tank.Product, new((tank.Heel+tank.Capacity)/2)
		}
		return work, true
	case events.MaintenanceCancelled:
		o, found := outage(func(o network.Outage) bool { return o.ID != "" })
		return &events.Cancellation{ID: o.ID}, found
	case events.LinefillMeasured:
		survey := &events.Survey{Pipe: pipe.ID}
		index := slices.IndexFunc(sc.Pipes, func(p network.Pipe) bool { return p.ID == pipe.ID })
		for _, parcel := range f.live.Projection().Linefill(f.at)[index] {
			survey.Linefill = append(survey.Linefill, events.Parcel{Product: parcel.Product, Volume: parcel.Volume * (0.99 + 0.02*f.Float64())})
		}
		return survey, true
	}
	return nil, false
}

func (f *field) tank(e events.Event) (events.Data, bool) {
	sc := f.live.Scenario()
	index := f.IntN(len(sc.Tanks))
	tank := sc.Tanks[index]
	switch e.Type {
	case events.DemandChanged, events.ProductionChanged:
		flows := sc.Demand
		if e.Type == events.ProductionChanged {
			flows = sc.Production
		}
		flow, found := oneOf(f, flows, nil)
		return &events.Rate{Site: flow.Site, Product: flow.Product, Rate: *f.around(flow.Rate), Period: events.Period{Until: f.within(20)}}, found
	case events.TankMeasured:
		stock := min(*f.around(f.live.Projection().Stocks[index].At(f.at)), 1.01*tank.Capacity)
		return &events.Readings{Site: tank.Site, Product: tank.Product, Stock: &stock}, true
	case events.CapacityChanged:
		return &events.Capacity{Site: tank.Site, Product: tank.Product, Capacity: tank.Heel + *f.around(tank.Capacity - tank.Heel)}, true
	case events.TargetChanged:
		return &events.Targets{Targets: []events.Target{{Site: tank.Site, Product: tank.Product, Target: *f.around(tank.Stock)}}}, true
	}
	return nil, false
}

func (f *field) ship(e events.Event) (events.Data, bool) {
	sc := f.live.Scenario()
	ship, found := oneOf(f, sc.Ships, func(s network.Ship) bool { return s.ETA.Sub(f.at).Abs() < 8*f.beat })
	switch e.Type {
	case events.ShipAnnounced:
		if found && f.IntN(2) == 0 {
			return &events.Ship{ID: ship.ID, ETA: f.within(8), Volume: f.around(ship.Volume)}, true
		}
		tank, _ := oneOf(f, sc.Tanks, nil)
		operation, _ := oneOf(f, []string{network.Load, network.Discharge}, nil)
		return &events.Ship{
			ID: e.ID, Site: tank.Site, Product: tank.Product, Operation: operation, ETA: f.within(4), Laytime: "1d",
			Volume: new(1 + tank.Capacity/5), Rate: new(1 + tank.Capacity/10/f.beat.Hours()),
		}, true
	case events.ShipArrived:
		return &events.Ship{ID: ship.ID}, found
	case events.ShipDeparted:
		return &events.Departure{ID: ship.ID, Volume: f.around(ship.Volume / 2)}, found
	case events.ShipCancelled:
		return &events.Cancellation{ID: ship.ID}, found
	}
	return nil, false
}

func (f *field) batch(e events.Event) (events.Data, bool) {
	runs := f.live.Schedule().Runs
	run, found := oneOf(f, runs, func(r schedule.Run) bool {
		return r.Start.Before(f.at.Add(f.beat/2)) && r.End.After(f.at.Add(-f.beat/2))
	})
	past, _ := f.live.Schedule().Split(f.at)
	pumped, first := 0.0, run.Start
	for _, r := range past.Runs {
		if r.Batch == run.Batch {
			pumped += r.Volume
			first = slices.MinFunc([]time.Time{first, r.Start}, time.Time.Compare)
		}
	}
	switch e.Type {
	case events.BatchStarted:
		if found && f.IntN(3) == 0 {
			return &events.Start{Batch: e.ID, Product: run.Product, From: run.From, Pipes: run.Pipes, Volume: new(run.Rate() * 2), Rate: new(run.Rate())}, true
		}
		return &events.Start{Batch: run.Batch}, found && first.After(f.at.Add(-2*f.beat))
	case events.BatchMetered, events.BatchCompleted:
		return &events.Meter{Batch: run.Batch, Volume: f.around(pumped)}, found
	case events.BatchPinned:
		run, found = oneOf(f, runs, func(r schedule.Run) bool { return r.Start.After(f.at) })
		return &events.Pin{Batch: run.Batch}, found
	case events.BatchReleased:
		batch, found := oneOf(f, f.live.Pinned(), nil)
		return &events.Pin{Batch: batch}, found
	}
	return nil, false
}

func (f *field) nomination(e events.Event) (events.Data, bool) {
	sc := f.live.Scenario()
	open, found := oneOf(f, sc.Nominations, nil)
	switch e.Type {
	case events.NominationPlaced:
		run, found := oneOf(f, f.live.Schedule().Runs, nil)
		tank, exists := oneOf(f, sc.Tanks, func(t network.Tank) bool { return t.Product == run.Product && t.Site != run.From })
		return &events.Nomination{
			ID: e.ID, Product: run.Product, Volume: new(1 + run.Volume/2), From: run.From, To: tank.Site,
			Send: &events.Window{Since: f.within(3)}, Receive: &events.Window{Until: f.within(30)},
		}, found && exists
	case events.NominationChanged:
		return &events.Nomination{ID: open.ID, Volume: f.around(open.Volume)}, found
	case events.NominationCancelled:
		return &events.Cancellation{ID: open.ID}, found
	}
	return nil, false
}
