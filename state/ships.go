package state

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/network"
)

const maxLaytime = network.Duration(10_000 * 24 * time.Hour)

// call is what is known of a ship beyond the scenario.
type call struct {
	// Keys are those that events have set.
	Keys      events.Ship `json:"keys,omitzero"`
	Arrived   bool        `json:"arrived,omitempty"`
	Cancelled bool        `json:"cancelled,omitempty"`
	Departed  time.Time   `json:"departed,omitzero"`
	// Moved is the whole cargo transferred, if the departure gave it.
	Moved *float64 `json:"moved,omitempty"`
	// Void is the time before which no assumed transfer took place.
	Void time.Time `json:"void,omitzero"`
	// Carried was transferred before the history that is kept. Gone is when the call left that history.
	Carried float64   `json:"carried,omitempty"`
	Gone    time.Time `json:"gone,omitzero"`
}

// ship is the scenario's ship of an id, if there is one, with the keys that events have set.
func (c *catalog) ship(id string, keys events.Ship) network.Ship {
	ship := network.Ship{ID: id}
	if listed := c.ships[id]; listed != nil {
		ship = *listed
	}
	ship.Site, ship.Product = cmp.Or(keys.Site, ship.Site), cmp.Or(keys.Product, ship.Product)
	ship.Operation, ship.ETA = cmp.Or(keys.Operation, ship.Operation), cmp.Or(keys.ETA, ship.ETA)
	ship.Volume, ship.Rate = *cmp.Or(keys.Volume, &ship.Volume), *cmp.Or(keys.Rate, &ship.Rate)
	if laytime, err := network.ParseDuration(keys.Laytime); err == nil {
		ship.Laytime = laytime
	}
	return ship
}

func mergeShip(old, set events.Ship) events.Ship {
	return events.Ship{
		ID: set.ID, Site: cmp.Or(set.Site, old.Site), Product: cmp.Or(set.Product, old.Product),
		Operation: cmp.Or(set.Operation, old.Operation), Volume: cmp.Or(set.Volume, old.Volume),
		Rate: cmp.Or(set.Rate, old.Rate), ETA: cmp.Or(set.ETA, old.ETA), Laytime: cmp.Or(set.Laytime, old.Laytime),
	}
}

func missingKeys(keys events.Ship) string {
	var missing []string
	for name, absent := range map[string]bool{
		"site": keys.Site == "", "product": keys.Product == "", "operation": keys.Operation == "",
		"volume": keys.Volume == nil, "rate": keys.Rate == nil, "eta": keys.ETA.IsZero(), "laytime": keys.Laytime == "",
	} {
		if absent {
			missing = append(missing, name)
		}
	}
	slices.Sort(missing)
	return strings.Join(missing, ", ")
}

func (f facts) knowsShip(c *catalog, id string) bool {
	return c.ships[id] != nil || missingKeys(f.Ships[id].Keys) == ""
}

// needShip is an error unless the ship is expected or in port.
func (f facts) needShip(c *catalog, id string) error {
	switch known := f.Ships[id]; {
	case !known.Departed.IsZero() || !known.Gone.IsZero():
		return fmt.Errorf("the call of ship %s is over; give a new call an id of its own", text.Quote(id))
	case !f.knowsShip(c, id):
		return unannouncedError{unknown("ship", id, append(sortedKeys(c.ships), sortedKeys(f.Ships)...))}
	}
	return nil
}

func (f facts) announceShip(c *catalog, keys events.Ship, e events.Event) error {
	if e.Type == events.ShipArrived {
		keys.ETA = e.Time
	}
	if err := checkLaytime(keys.Laytime); err != nil {
		return err
	}
	known, missing := f.Ships[keys.ID], missingKeys(keys)
	switch err := f.needShip(c, keys.ID); {
	case err == nil:
	case !known.Departed.IsZero(), !known.Gone.IsZero() && (missing != "" || keys.ETA.Before(known.Gone)):
		return err
	case missing != "":
		return fmt.Errorf("%w (a new ship also needs %s)", err, missing)
	default:
		known = call{}
	}
	before := c.ship(keys.ID, known.Keys)
	known.Keys = mergeShip(known.Keys, keys)
	after := c.ship(keys.ID, known.Keys)
	if err := c.needTank(after.Site, after.Product); err != nil {
		return err
	}
	if known.Cancelled || before.Site != after.Site || before.Product != after.Product || before.Operation != after.Operation {
		known.Void = e.Time
	}
	known.Cancelled, known.Arrived = false, e.Type == events.ShipArrived || known.Arrived && !after.ETA.After(e.Time)
	f.Ships[keys.ID] = known
	return nil
}

func checkLaytime(value string) error {
	switch laytime, err := network.ParseDuration(value); {
	case value == "":
	case err != nil:
		return fmt.Errorf("laytime: %w", err)
	case laytime > maxLaytime:
		return fmt.Errorf("laytime: %s is above the limit of %s", laytime, maxLaytime)
	}
	return nil
}

func (f facts) departShip(c *catalog, data *events.Departure, at time.Time) error {
	if err := f.needShip(c, data.ID); err != nil {
		return err
	}
	known := f.Ships[data.ID]
	if cargo := c.ship(data.ID, known.Keys).Volume; data.Volume != nil && *data.Volume > 2*cargo {
		return fmt.Errorf("a volume of %.12g is more than twice the ship's cargo, %.12g", *data.Volume, cargo)
	}
	known.Departed, known.Moved = at, data.Volume
	f.Ships[data.ID] = known
	return nil
}

// cancelShip takes a ship never to have come, unless it is known to be in port: then it leaves.
func (f facts) cancelShip(c *catalog, id string, at time.Time) error {
	if err := f.needShip(c, id); err != nil {
		return err
	}
	known := f.Ships[id]
	if known.Arrived || known.Carried > 0 || c.ship(id, known.Keys).Berthed {
		known.Departed = at
	} else {
		known.Cancelled = true
	}
	f.Ships[id] = known
	return nil
}

// ships lists the scenario's ships, then those that events added. A departed
// one still has its whole cargo here; correctTransfers settles that.
func (f facts) ships(c *catalog) []network.Ship {
	var ships []network.Ship
	add := func(id string) {
		known := f.Ships[id]
		ship := c.ship(id, known.Keys)
		ship.Volume = max(0, ship.Volume-known.Carried)
		ship.Berthed = (ship.Berthed || known.Carried > 0) && !ship.ETA.After(c.Start)
		if !known.Cancelled && known.Gone.IsZero() && c.sites[ship.Site] != nil && c.products[ship.Product] != nil {
			ships = append(ships, ship)
		}
	}
	for i := range c.Ships {
		add(c.Ships[i].ID)
	}
	for _, id := range sortedKeys(f.Ships) {
		if c.ships[id] == nil && f.knowsShip(c, id) {
			add(id)
		}
	}
	return ships
}
