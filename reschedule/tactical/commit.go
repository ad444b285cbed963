package tactical

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
	"github.com/linefill/linefill/state/network"
)

// commitLots fixes the file's committed lots, and those of the previous plan
// that it is too late to change. It returns the rest, for the search to start from.
func (r *refresh) commitLots() map[string]float64 {
	former := map[string]Lot{}
	for _, lot := range r.previous.Lots {
		former[lot.ID] = lot
	}
	for _, given := range r.File.Committed {
		lot, _ := r.NewLot(given) // Load has checked it
		r.commit(lot, former[lot.ID].HandedOver)
		delete(former, lot.ID)
	}
	start := map[string]float64{}
	for _, old := range r.previous.Lots {
		_, open := former[old.ID]
		if !open || !strings.HasPrefix(old.ID, quarter.IDPrefix) && !old.Departure.Before(r.Start) {
			continue // the file has it, or has taken it back
		}
		lot, possible := r.NewLot(outlook.Committed{ID: old.ID, Route: old.Route, Product: old.Product, Volume: old.Volume, Departure: old.Departure})
		switch {
		case !possible:
			r.warnings = append(r.warnings, fmt.Sprintf("the lot %s is forgotten: the outlook no longer has its route or tanks", old.ID))
		case r.firm(&lot, old):
			r.commit(lot, old.HandedOver)
		default:
			start[old.ID] = old.Volume
		}
	}
	return start
}

// firm reports whether a lot of the previous plan has left, or has a ship that
// is due within the notice or that an event has changed. What runs through the
// scenario's own pipes is for the schedule to carry out, and the live stocks show how it did.
func (r *refresh) firm(lot *quarter.Lot, old Lot) bool {
	if len(lot.Route.Stages) == 1 && r.scheduled(lot.Route.Stages[0]) {
		return false
	}
	return old.Departure.Before(r.Start) || slices.ContainsFunc(r.shipsOf(lot), func(ship network.Ship) bool {
		asPlanned := slices.ContainsFunc(r.previous.Ships, func(given network.Ship) bool {
			return given.ID == ship.ID && given.ETA.Equal(ship.ETA) && given.Volume == ship.Volume
		})
		return !asPlanned || ship.Berthed || r.Hour(ship.ETA) < r.Notice
	})
}

// commit lets the scenario's ships stand for a lot at its tanks. Once a lot
// that was handed over is due and has no ship left, its calls are done.
func (r *refresh) commit(lot quarter.Lot, handedOver bool) {
	ships := r.shipsOf(&lot)
	lot.Held = len(ships) > 0 || handedOver && lot.Starts[0] < r.Notice
	for _, ship := range ships {
		r.held[ship.ID] = true
	}
	if len(ships) > 0 {
		r.follow(&lot, ships[0])
	}
	if len(ships) > 0 || r.matters(&lot) {
		r.Commit(lot)
	}
}

// follow makes a lot that starts by ship leave when that ship is now due, so
// that the far end is not supplied early. A call under way is left as it was,
// since the scenario holds only the rest of its volume.
func (r *refresh) follow(lot *quarter.Lot, ship network.Ship) {
	if ship.Operation != network.Load || ship.Site != lot.Route.From || !ship.ETA.After(r.Start) {
		return
	}
	moved, _ := r.NewLot(outlook.Committed{ID: lot.ID, Route: lot.Route.ID, Product: lot.Product, Volume: ship.Volume, Departure: ship.ETA})
	moved.Held = true
	*lot = moved
}

// matters is false for a lot that the stocks at both its ends already show,
// and that used no port this month.
func (r *refresh) matters(lot *quarter.Lot) bool {
	return lot.Receipt().Until >= min(r.Months[0].Since, r.Tanks[lot.From].AsOf, r.Tanks[lot.To].AsOf)
}

// shipsOf finds the scenario's ships that have the id of a lot or of one of its calls.
func (r *refresh) shipsOf(lot *quarter.Lot) []network.Ship {
	var ships []network.Ship
	calls := lot.Calls()
	for _, ship := range r.sc.Ships {
		if slices.ContainsFunc(calls, func(call quarter.Call) bool { return ship.ID == call.ID || ship.ID == lot.ID }) {
			ships = append(ships, ship)
		}
	}
	return ships
}
