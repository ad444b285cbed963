package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/linefill/linefill/state/network"
)

// lineUp is a way through the pipes, with what is stripped or injected on the way.
type lineUp struct {
	*network.LineUp
	// path is the same for line-ups that differ only in their taps.
	path     int32
	from, to int32
	legs     []leg
	linefill float64
	tapped   bool
	// byGrade finds its service for a grade; plain lists those of no nomination.
	byGrade map[grade]*service
	plain   []*service
	// calendars are shared by its services, which differ only in their least rate.
	open, thrifty, peaks calendar
}

type leg struct {
	pipe    int32
	forward bool
	// exit is the site where it ends, share its flow over the origin's, and
	// gain the next leg's flow over its own.
	exit        int32
	share, gain float64
}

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

// tapGains are the strips and injections that the search tries.
var tapGains = []float64{0.25, 0.5, 0.75, 1.25, 1.5, 2}

func (m *Model) indexLineUps() {
	all := m.scenario.LineUps()
	for i := range all {
		u := m.addLineUp(&all[i], int32(i), nil)
		m.paths[pathKey(u.From, m.pipeNames(u))] = u
	}
	for i := range all {
		for at, l := range m.lineUps[i].legs[:len(all[i].Legs)-1] {
			for _, gain := range tapGains {
				if s := &m.sites[l.exit]; gain < 1 && s.Strip || gain > 1 && s.Inject {
					m.addLineUp(&all[i], int32(i), map[int]float64{at: gain})
				}
			}
		}
	}
	for _, u := range m.lineUps {
		for product := range m.products {
			if s := m.pumping(u, grade(product)); s != nil {
				u.plain = append(u.plain, s)
				m.offer(s)
			}
		}
	}
	m.findKin()
	m.findDetours()
}

func (m *Model) addLineUp(way *network.LineUp, path int32, gains map[int]float64) *lineUp {
	u := &lineUp{
		LineUp: way, path: path, from: m.siteIndex[way.From], to: m.siteIndex[way.To],
		tapped: len(gains) > 0, byGrade: map[grade]*service{},
	}
	share := 1.0
	for i, l := range way.Legs {
		_, exit := m.scenario.Ends(l)
		next := leg{pipe: int32(l.Pipe), forward: l.Forward, exit: m.siteIndex[exit], share: share, gain: 1}
		if gain, tapped := gains[i]; tapped {
			next.gain = gain
		}
		u.legs = append(u.legs, next)
		u.linefill += m.pipes[l.Pipe].Volume / share
		share *= next.gain
	}
	m.fillCalendars(u)
	m.lineUps = append(m.lineUps, u)
	return u
}

func (m *Model) fillCalendars(u *lineUp) {
	var closed, dear, peaks []window
	for _, o := range m.scenario.Outages {
		at := slices.IndexFunc(u.legs, func(l leg) bool { return m.pipes[l.pipe].ID == o.Pipe })
		if at < 0 || o.From != "" && (at > 0 || o.From != u.From) {
			continue
		}
		since, until := m.span(o.Period)
		if w, ok := m.closure(since, until, o.MaxRate/hour/u.legs[at].share); ok {
			closed = append(closed, w)
		}
	}
	origin := &m.sites[u.from]
	price := orElse(origin.PeakCost, m.weights[network.PeakHour]) / hour
	for _, peak := range origin.peaks {
		w, ok := m.closure(float64(peak.since), float64(peak.until), 0)
		if ok && peak.figure > 0 {
			closed = append(closed, w)
		} else if ok && price != 0 {
			dear, peaks = append(dear, w), append(peaks, window{peak.since, peak.until, price})
		}
	}
	u.open = m.newCalendar(closed, math.Min)
	u.thrifty, u.peaks = u.open, m.newCalendar(peaks, sum)
	if len(dear) > 0 {
		u.thrifty = m.newCalendar(append(dear, closed...), math.Min)
	}
}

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

// indexConversions makes a service of each blend and downgrade.
func (m *Model) indexConversions() {
	sc := m.scenario
	add := func(id [2]string, site, product string, recipe []network.Component, rate, price float64) {
		at := m.siteIndex[site]
		s := &service{
			lane: m.newPool(1).first, maxRate: rate / hour, price: price, source: none,
			conversion: id, postings: []posting{{m.tank(at, m.productIndex[product]), byBlender, 1}},
		}
		for _, c := range recipe {
			s.postings = append(s.postings, posting{m.tank(at, m.productIndex[c.Product]), byBlender, -c.Share})
		}
		if rate > 0 && !slices.ContainsFunc(s.postings, func(p posting) bool { return p.ledger == none }) {
			m.conversions[id] = s
			m.offer(s)
		}
	}
	for _, b := range sc.Blends {
		add([2]string{b.ID, ""}, b.Site, b.Product, b.Recipe, b.Rate, orElse(b.Cost, m.weights[network.Blending]))
	}
	for _, d := range sc.Downgrades {
		add([2]string{"", d.ID}, d.Site, d.To, []network.Component{{Product: d.From, Share: 1}}, d.Rate, orElse(d.Cost, m.weights[network.Downgrading]))
	}
}

func pathKey(from string, pipes []string) string { return fmt.Sprintf("%q%q", from, pipes) }

func (m *Model) pipeNames(u *lineUp) []string {
	names := make([]string, len(u.legs))
	for i, l := range u.legs {
		names[i] = m.pipes[l.pipe].ID
	}
	return names
}
