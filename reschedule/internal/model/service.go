package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/linefill/linefill/state/network"
)

// Service is one thing that a lot can do: pump a grade through a line-up,
// work a ship, or blend. Rates are per second.
type Service struct {
	LineUp *LineUp
	Legs   []Leg
	Grade  Grade
	// Lane is the one that all its lots are on: its first pipe, or its own.
	Lane             int32
	Slots            []Slots
	MinRate, MaxRate float64
	Price            float64
	// Postings are its effects on accounts, but for what leaves the pipes.
	Postings []Posting
	Earliest Second
	// Cargo is all that a ship or nomination has to move.
	Cargo float64
	// Ship is a ship's id, and conversion that of a blend or of a downgrade.
	Ship       string
	Conversion [2]string
	// Closing marks the lot of nothing that ends each pipe's horizon.
	Closing bool
	// Source is the tank that it pumps from.
	Source int32
	// Related are the services of its grade that share its first pipe, origin or end.
	Related []*Service
	// Parallel and Detours reach the same tank from the same source.
	Parallel []*Service
	Detours  []Detour
	// Slower is the same at a lower range of rates, where several routes leave a gap between theirs.
	Slower *Service
	// Base is the pumping service that this one was retapped from, or else itself.
	Base *Service
}

// Posting moves share of a lot's flow into an account.
type Posting struct {
	Account, Tag int32
	Share        float64
}

// Slots is a run of interchangeable lanes, such as a site's pumps; count is none for no limit.
type Slots struct{ First, Count int32 }

// pumping returns the fastest service of a grade through a line-up, or nil if the rules allow none.
func (m *Model) pumping(u *LineUp, g Grade) *Service {
	if s, known := u.ByGrade[g]; known {
		return s
	}
	pattern := m.unrated(u, g)
	if pattern == nil {
		return nil
	}
	var fastest *Service
	for _, r := range slices.Backward(m.rateRanges(u, m.productID(g))) {
		s := *pattern
		s.MinRate, s.MaxRate, s.Slower, s.Base = r.Min, r.Max, fastest, &s
		fastest, u.ByGrade[g] = &s, &s
	}
	return fastest
}

// unrated is a service but for its rates, or nil if the origin cannot send the grade that way.
func (m *Model) unrated(u *LineUp, g Grade) *Service {
	product := m.ProductOf[g]
	s := &Service{LineUp: u, Legs: u.Legs, Grade: g, Lane: u.Legs[0].Pipe, Source: m.TankOf(u.From, product)}
	if s.Source == None || !m.Pipes[s.Lane].Allowed[product] || !m.takeSlots(s, m.productID(g)) {
		return nil
	}
	if n := m.NominationOf(g); n != nil {
		s.Cargo = n.Volume
	}
	s.Base = s
	m.priceFlows(s)
	return s
}

func (m *Model) productID(g Grade) string { return m.Scenario.Products[m.ProductOf[g]].ID }

// priceFlows sets what depends on a pumping service's share in each pipe.
func (m *Model) priceFlows(s *Service) {
	s.Price, s.Postings = 0, []Posting{{s.Source, ByPipe, -1}}
	if n := m.NominationOf(s.Grade); n != nil {
		s.Postings = append(s.Postings, Posting{n.Account, s.LineUp.From, -1})
	}
	for _, l := range s.Legs {
		pipe := &m.Pipes[l.Pipe]
		s.Price += l.Share * pipe.VolumePrice(m.productID(s.Grade), m.weights[network.Volume])
		if pipe.Steadiness != None && l.Forward {
			s.Postings = append(s.Postings, Posting{pipe.Steadiness, forwards, l.Share})
		} else if pipe.Steadiness != None {
			s.Postings = append(s.Postings, Posting{pipe.Steadiness, backwards, l.Share})
		}
	}
}

// rateRanges lists the rates at which a line-up may inject a product, per second: fastest first, and none touching.
func (m *Model) rateRanges(u *LineUp, product string) []network.Range {
	common := network.Range{Max: math.Inf(1)}
	narrow := func(r network.Range, share float64) {
		common = common.Intersect(network.Range{Min: r.Min / share, Max: r.Max / share})
	}
	for i, l := range u.Legs {
		narrow(m.Scenario.LegRates(u.Way.Legs[i], product), l.Share)
		if i == len(u.Legs)-1 {
			narrow(m.Sites[l.Exit].deliveryRange(), l.Share)
		} else if l.Gain < 1 {
			narrow(m.Sites[l.Exit].deliveryRange(), l.Share*(1-l.Gain))
		}
	}
	routes := u.Way.RouteRates(product)
	slices.SortFunc(routes, func(a, b network.Range) int { return cmp.Compare(b.Max, a.Max) })
	ranges := routes[:0]
	for _, r := range routes {
		// Taps that were rounded may miss a fixed rate by far less than its tolerance.
		r = r.Intersect(common)
		if r.Min > r.Max*(1+network.RateTolerance/10) || r.Max == 0 {
			continue
		}
		r = network.Range{Min: min(r.Min, r.Max) / Hour, Max: r.Max / Hour}
		if last := len(ranges) - 1; last >= 0 && r.Max >= ranges[last].Min {
			ranges[last].Min = min(ranges[last].Min, r.Min)
		} else {
			ranges = append(ranges, r)
		}
	}
	return ranges
}

// takeSlots gives a service its sites' slots, and is false if one of them is empty.
func (m *Model) takeSlots(s *Service, product string) bool {
	origin := &m.Sites[s.LineUp.From]
	all := []Slots{origin.sends, m.Sites[s.LineUp.To].receipts}
	for i := range origin.groups {
		if origin.PumpGroups[i].Serves(m.Pipes[s.Lane].ID, product) {
			all = append(all, origin.groups[i])
		}
	}
	for _, p := range all {
		if p.Count == 0 {
			return false
		}
		if p.Count != None {
			s.Slots = append(s.Slots, p)
		}
	}
	return true
}

// offer makes a service known to the moves.
func (m *Model) offer(s *Service) {
	m.Services = append(m.Services, s)
	for _, p := range s.Postings {
		if int(p.Account) < len(m.Tanks) && p.Share < 0 {
			m.Tanks[p.Account].Drains = append(m.Tanks[p.Account].Drains, s)
		} else if int(p.Account) < len(m.Tanks) {
			m.Tanks[p.Account].Feeds = append(m.Tanks[p.Account].Feeds, s)
		}
	}
	for i, l := range s.Legs {
		m.Pipes[l.Pipe].Services = append(m.Pipes[l.Pipe].Services, s)
		t := m.TankOf(l.Exit, m.ProductOf[s.Grade])
		if t != None && l.Gain > 1 {
			m.Tanks[t].Drains = append(m.Tanks[t].Drains, s)
		} else if t != None && (l.Gain < 1 || i == len(s.Legs)-1) {
			m.Tanks[t].Feeds = append(m.Tanks[t].Feeds, s)
		}
	}
}

func (m *Model) findKin() {
	for _, s := range m.Services {
		s.Related = slices.Clone(m.Tanks[s.Source].Drains)
		if t := m.TankOf(s.LineUp.To, m.ProductOf[s.Grade]); t != None {
			s.Related = append(s.Related, m.Tanks[t].Feeds...)
		}
		for _, other := range m.Tanks[s.Source].Drains {
			if other.Lane == s.Lane {
				s.Related = append(s.Related, other)
			}
		}
		s.Related = slices.DeleteFunc(s.Related, func(other *Service) bool { return other == s })
	}
}

// LaneAt is the lane of the ith leg, or the service's own.
func (s *Service) LaneAt(i int) int32 {
	if i == 0 {
		return s.Lane
	}
	return s.Legs[i].Pipe
}
