package quarter

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
	"github.com/linefill/linefill/state/network"
)

// IDPrefix begins the id of every lot, and so of every ship call, that a plan makes.
const IDPrefix = "tactical-"

// Lot is a volume of one product on one route.
type Lot struct {
	ID           string
	Route        *Route
	Product      string
	Volume, Cost float64
	// From and To index the tanks at the ends.
	From, To int
	// Starts is when the lot enters each stage.
	Starts    []float64
	Committed bool
	// Held says that the scenario's ships stand for the lot at live tanks.
	Held bool
}

// Call is a ship loading or discharging a lot.
type Call struct {
	ID, Site, Operation string
	Hour                float64
}

// NewLot times a lot that waits for nothing on its way. It is false if the
// file has no such route, or no tank for the product at one of its ends.
func (q *Quarter) NewLot(given outlook.Committed) (Lot, bool) {
	index := slices.IndexFunc(q.Routes, func(route Route) bool { return route.ID == given.Route })
	if index < 0 {
		return Lot{}, false
	}
	route, size := &q.Routes[index], outlook.LotSize{Volume: given.Volume}
	for _, standard := range route.Sizes(given.Product, given.Departure.In(q.Start.Location()).Format(outlook.MonthLayout)) {
		if standard.Volume == given.Volume {
			size = standard
		}
	}
	lot, possible := q.lot(route, given.Product, size, q.Hour(given.Departure))
	lot.ID = cmp.Or(given.ID, lot.ID)
	return lot, possible
}

func (q *Quarter) lot(route *Route, product string, size outlook.LotSize, departure float64) (Lot, bool) {
	from, atOrigin := q.TankOf(route.From, product)
	to, atDestination := q.TankOf(route.To, product)
	lot := Lot{
		ID:    fmt.Sprintf("%s%s-%s-%s", IDPrefix, route.ID, product, q.Time(departure).Format("20060102")),
		Route: route, Product: product, Volume: size.Volume, From: from, To: to,
	}
	if departure > -instant { // what left earlier is paid for
		lot.Cost = route.price(q.File.Arcs, product, size)
	}
	for _, stage := range route.Stages {
		lot.Starts = append(lot.Starts, departure)
		departure += stage.Sending(size.Volume) + stage.Transit
	}
	return lot, atOrigin && atDestination
}

// Send is when the lot leaves its origin's tank.
func (l *Lot) Send() Span {
	return Span{l.Starts[0], l.Starts[0] + l.Route.Stages[0].Sending(l.Volume)}
}

// Receipt is when the lot enters its destination's tank.
func (l *Lot) Receipt() Span {
	last := len(l.Starts) - 1
	stage := &l.Route.Stages[last]
	arrival := l.Starts[last] + stage.Transit
	return Span{arrival, arrival + stage.Sending(l.Volume)}
}

// Calls lists the lot's port calls in order.
func (l *Lot) Calls() []Call {
	var calls []Call
	for i, stage := range l.Route.Stages {
		if stage.Mode != outlook.Ship {
			continue
		}
		id := l.ID
		if len(calls) > 0 {
			id = fmt.Sprintf("%s-%d", l.ID, len(calls)/2+1)
		}
		calls = append(calls,
			Call{id + "-" + network.Load, stage.From, network.Load, l.Starts[i]},
			Call{id + "-" + network.Discharge, stage.To, network.Discharge, l.Starts[i] + stage.Transit})
	}
	return calls
}

// LiveCalls lists the lot's calls at live tanks.
func (q *Quarter) LiveCalls(lot *Lot) []Call {
	return slices.DeleteFunc(lot.Calls(), func(call Call) bool { return !q.Live(call.Site, lot.Product) })
}

// Live reports whether the scenario has the tank too.
func (q *Quarter) Live(site, product string) bool {
	tank, found := q.TankOf(site, product)
	return found && q.Tanks[tank].Live
}

// Moves is what a lot does to the tanks at its ends.
func (q *Quarter) Moves(lot *Lot) []Move {
	moves := []Move{{lot.Send(), lot.From, -lot.Volume}, {lot.Receipt(), lot.To, lot.Volume}}
	return slices.DeleteFunc(moves, func(move Move) bool { return lot.Held && q.Tanks[move.Tank].Live })
}

// Commit makes a lot part of every plan.
func (q *Quarter) Commit(lot Lot) {
	lot.Committed = true
	q.Committed = append(q.Committed, lot)
	for _, use := range q.Uses(&lot) {
		q.taken[use.Resource] += use.Amount
	}
	for _, call := range lot.Calls() {
		if call.Hour < -instant && q.MonthOf(call.Hour) == 0 {
			q.earlier[q.sites[call.Site]]++
		}
	}
}

// AddCargo books a ship that belongs to no lot; a negative volume is loaded.
func (q *Quarter) AddCargo(tank int, hour, volume float64) {
	q.Tanks[tank].Cargoes = append(q.Tanks[tank].Cargoes, Move{Span{hour, hour}, tank, volume})
	q.taken[Resource{portCalls, q.sites[q.Tanks[tank].Site], q.MonthOf(hour)}]++
}
