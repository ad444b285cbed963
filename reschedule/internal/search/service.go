package search

import (
	"slices"

	"github.com/linefill/linefill/state/network"
)

// service is one thing that a lot can do: pump a grade through a line-up,
// work a ship, or blend. Rates are per second.
type service struct {
	lineUp *lineUp
	legs   []leg
	grade  grade
	// lane is the one that all its lots are on: its first pipe, or its own.
	lane             int32
	pools            []pool
	minRate, maxRate float64
	price            float64
	// postings are its effects on ledgers, but for what leaves the pipes.
	postings []posting
	earliest second
	// cargo is all that a ship or nomination has to move.
	cargo float64
	// ship is a ship's id, and conversion that of a blend or of a downgrade.
	ship       string
	conversion [2]string
	// closing marks the lot of nothing that ends each pipe's horizon.
	closing bool
	// source is the tank that it pumps from.
	source int32
	// kin are the services of its grade that share its first pipe, origin or end.
	kin []*service
	// twins and relays reach the same tank from the same source.
	twins  []*service
	relays []relay
}

// posting moves share of a lot's flow into a ledger.
type posting struct {
	ledger, tag int32
	share       float64
}

// pool is a run of interchangeable lanes, such as a site's pumps; count is none for no limit.
type pool struct{ first, count int32 }

// pumping returns the service of a grade through a line-up, or nil if the rules allow none.
func (m *Model) pumping(u *lineUp, g grade) *service {
	if s, known := u.byGrade[g]; known {
		return s
	}
	product := m.productOf[g]
	id, source := m.scenario.Products[product].ID, m.tank(u.from, product)
	if source == none || !m.pipes[u.legs[0].pipe].allowed[product] {
		return nil
	}
	s := &service{lineUp: u, legs: u.legs, grade: g, lane: u.legs[0].pipe, source: source}
	for _, r := range u.RouteRates(id) {
		for i, l := range u.legs {
			own := m.scenario.LegRates(u.Legs[i], id)
			r = r.Intersect(network.Range{Min: own.Min / l.share, Max: own.Max / l.share})
		}
		if r.Min <= r.Max*(1+1e-9) && r.Max/hour > s.maxRate {
			s.minRate, s.maxRate = min(r.Min, r.Max)/hour, r.Max/hour
		}
	}
	if s.maxRate == 0 || !m.takeSlots(s, id) {
		return nil
	}
	for _, l := range u.legs {
		s.price += l.share * m.pipes[l.pipe].VolumePrice(id, m.weights[network.Volume])
	}
	s.postings = []posting{{source, byPipe, -1}}
	if n := m.nominationOf(g); n != nil {
		s.postings, s.cargo = append(s.postings, posting{n.ledger, u.from, -1}), n.Volume
	}
	u.byGrade[g] = s
	return s
}

// takeSlots gives a service its sites' pools, and is false if one of them is empty.
func (m *Model) takeSlots(s *service, product string) bool {
	origin := &m.sites[s.lineUp.from]
	pools := []pool{origin.sends, m.sites[s.lineUp.to].receipts}
	for i := range origin.groups {
		if origin.PumpGroups[i].Serves(m.pipes[s.lane].ID, product) {
			pools = append(pools, origin.groups[i])
		}
	}
	for _, p := range pools {
		if p.count == 0 {
			return false
		}
		if p.count != none {
			s.pools = append(s.pools, p)
		}
	}
	return true
}

// offer makes a service known to the moves.
func (m *Model) offer(s *service) {
	m.services = append(m.services, s)
	for _, p := range s.postings {
		if int(p.ledger) < len(m.tanks) && p.share < 0 {
			m.tanks[p.ledger].drains = append(m.tanks[p.ledger].drains, s)
		} else if int(p.ledger) < len(m.tanks) {
			m.tanks[p.ledger].feeds = append(m.tanks[p.ledger].feeds, s)
		}
	}
	for i, l := range s.legs {
		m.pipes[l.pipe].services = append(m.pipes[l.pipe].services, s)
		t := m.tank(l.exit, m.productOf[s.grade])
		if t != none && l.gain > 1 {
			m.tanks[t].drains = append(m.tanks[t].drains, s)
		} else if t != none && (l.gain < 1 || i == len(s.legs)-1) {
			m.tanks[t].feeds = append(m.tanks[t].feeds, s)
		}
	}
}

func (m *Model) findKin() {
	for _, s := range m.services {
		s.kin = slices.Clone(m.tanks[s.source].drains)
		if t := m.tank(s.lineUp.to, m.productOf[s.grade]); t != none {
			s.kin = append(s.kin, m.tanks[t].feeds...)
		}
		for _, other := range m.tanks[s.source].drains {
			if other.lane == s.lane {
				s.kin = append(s.kin, other)
			}
		}
		s.kin = slices.DeleteFunc(s.kin, func(other *service) bool { return other == s })
	}
}
