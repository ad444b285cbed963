package search

import (
	"math"

	"github.com/linefill/linefill/state/network"
)

// portBook prices the ships of one site: demurrage, cargo left, and berths exceeded.
// An entry's tag is the ship's place in calls.
type portBook struct {
	model  *Model
	site   int32
	ledger int32
	calls  []call
}

type call struct {
	service *service
	due     float64
	berthed bool
}

type berthStay struct{ since, until, moved float64 }

func (k *portBook) home() int32 { return k.site }

func (m *Model) indexShips() {
	ports := map[int32]*portBook{}
	for _, ship := range m.scenario.Ships {
		at := m.siteIndex[ship.Site]
		if ports[at] == nil {
			ports[at] = &portBook{model: m, site: at}
			ports[at].ledger = m.open(ports[at])
		}
		port, sign := ports[at], 1.0
		if ship.Operation == network.Load {
			sign = -1
		}
		tank := m.tank(at, m.productIndex[ship.Product])
		s := &service{
			lane: m.newPool(1).first, maxRate: ship.Rate / hour, cargo: ship.Volume, source: none, ship: ship.ID,
			earliest: second(math.Ceil(max(0, m.at(ship.ETA)))),
			postings: []posting{{tank, byShip, sign}, {port.ledger, int32(len(port.calls)), 1}},
		}
		port.calls = append(port.calls, call{s, m.at(ship.ETA) + ship.Laytime.Hours()*hour, ship.Berthed})
		if tank != none && ship.Rate > 0 && s.earliest < m.horizon {
			m.ships[ship.ID] = s
			m.offer(s)
		}
	}
}

func (k *portBook) price(entries []entry, w *workspace, first *breach) bill {
	var b bill
	horizon := float64(k.model.horizon)
	w.stays, w.edges = w.stays[:0], w.edges[:0]
	for range k.calls {
		w.stays = append(w.stays, berthStay{since: math.Inf(1)})
	}
	for _, e := range entries {
		stay := &w.stays[e.tag]
		stay.since, stay.until = min(stay.since, e.since), max(stay.until, e.until)
		stay.moved += e.rate * (e.until - e.since)
	}
	for i, c := range k.calls {
		stay := &w.stays[i]
		// The simulator's tolerance is left for rounding, not spent by the search.
		if left := c.service.cargo - stay.moved; left > tolerance/2 && (stay.moved > 0 || left > tolerance) {
			stay.until = horizon
			if c.due <= horizon {
				b.short += left
			}
		} else if left < -tolerance/2 {
			b.fault -= left
			first.note(breach{stay.until + left/c.service.maxRate - 1, k.ledger, 0, int32(i)})
		}
		b.cost += k.model.prices.demurrage * max(0, stay.until-max(0, c.due))
		if c.berthed {
			stay.since = -1
		}
		if stay.since < stay.until {
			w.edges = append(w.edges, taggedEdge{t: stay.since, step: 1, tag: int32(i)}, taggedEdge{t: stay.until - 0.5, step: -1})
		}
	}
	sortEdges(w.edges)
	spare := float64(k.model.sites[k.site].BerthCount())
	for i, e := range w.edges {
		// Ships that lie at a berth already cannot be sent away, so only a newcomer is at fault.
		spare -= e.step
		if spare < 0 && e.t >= 0 && e.step > 0 {
			b.fault += k.model.scale.lot / 16
			first.note(breach{e.t, k.ledger, 0, e.tag})
		}
		if spare < 0 && b.fault > 0 {
			b.fault += -spare * min(w.edges[i+1].t-e.t, 48*hour) * k.calls[0].service.maxRate / 4
		}
	}
	return b
}
