package model

import (
	"math"

	"github.com/linefill/linefill/state/network"
)

// Port prices the ships of one site: demurrage, cargo left, and berths exceeded.
// An entry's tag is the ship's place in calls.
type Port struct {
	model   *Model
	site    int32
	account int32
	Calls   []Call
}

// Call is one ship's visit.
type Call struct {
	Service *Service
	due     float64
	berthed bool
}

type berthStay struct{ since, until, moved float64 }

// Home is the port's site.
func (k *Port) Home() int32 { return k.site }

func (m *Model) indexShips() {
	ports := map[int32]*Port{}
	for _, ship := range m.Scenario.Ships {
		at := m.siteIndex[ship.Site]
		if ports[at] == nil {
			ports[at] = &Port{model: m, site: at}
			ports[at].account = m.addPricer(ports[at])
		}
		port, sign := ports[at], 1.0
		if ship.Operation == network.Load {
			sign = -1
		}
		tank := m.TankOf(at, m.ProductIndex[ship.Product])
		s := &Service{
			Lane: m.newSlots(1).First, MaxRate: ship.Rate / Hour, Cargo: ship.Volume, Source: None, Ship: ship.ID,
			Earliest: Second(math.Ceil(max(0, m.Seconds(ship.ETA)))),
			Postings: []Posting{{tank, byShip, sign}, {port.account, int32(len(port.Calls)), 1}},
		}
		port.Calls = append(port.Calls, Call{s, m.Seconds(ship.ETA) + ship.Laytime.Hours()*Hour, ship.Berthed})
		if tank != None && ship.Rate > 0 && s.Earliest < m.Horizon {
			m.Ships[ship.ID] = s
			m.offer(s)
		}
	}
}

// Price takes each ship to lie at a berth from its first transfer to its last.
func (k *Port) Price(entries []Entry, w *Workspace, first *Breach) Bill {
	var b Bill
	horizon := float64(k.model.Horizon)
	w.stays, w.edges = w.stays[:0], w.edges[:0]
	for range k.Calls {
		w.stays = append(w.stays, berthStay{since: math.Inf(1)})
	}
	for _, e := range entries {
		stay := &w.stays[e.Tag]
		stay.since, stay.until = min(stay.since, e.Since), max(stay.until, e.Until)
		stay.moved += e.Rate * (e.Until - e.Since)
	}
	for i, c := range k.Calls {
		stay := &w.stays[i]
		// The simulator's tolerance is left for rounding, not spent by the search.
		if left := c.Service.Cargo - stay.moved; left > Tolerance/2 && (stay.moved > 0 || left > Tolerance) {
			stay.until = horizon
			if c.due <= horizon {
				b.Short += left
			}
		} else if left < -Tolerance/2 {
			b.Fault -= left
			first.Note(Breach{stay.until + left/c.Service.MaxRate - 1, k.account, 0, int32(i)})
		}
		b.Cost += k.model.Prices.demurrage * max(0, stay.until-max(0, c.due))
		if c.berthed {
			stay.since = -1
		}
		if stay.since < stay.until {
			w.edges = append(w.edges, taggedEdge{t: stay.since, step: 1, tag: int32(i)}, taggedEdge{t: stay.until - 0.5, step: -1})
		}
	}
	sortEdges(w.edges)
	spare, size := float64(k.model.Sites[k.site].BerthCount()), &k.model.Params.Faults
	for i, e := range w.edges {
		// Ships that lie at a berth already cannot be sent away, so only a newcomer is at fault.
		spare -= e.step
		if spare < 0 && e.t >= 0 && e.step > 0 {
			b.Fault += k.model.Scale.Lot * size.Berth
			first.Note(Breach{e.t, k.account, 0, e.tag})
		}
		if spare < 0 && b.Fault > 0 {
			b.Fault += -spare * min(w.edges[i+1].t-e.t, size.BerthHours*Hour) * k.Calls[0].Service.MaxRate * size.BerthWait
		}
	}
	return b
}
