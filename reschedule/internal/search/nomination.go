package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/linefill/linefill/state/network"
)

// nomination is the book of one ordered batch. An entry's tag is the site at
// which some of it is drawn or delivered.
type nomination struct {
	*network.Nomination
	model    *Model
	grade    grade
	ledger   int32
	from, to int32
	// route holds the pipes that it may enter, if it is bound to one.
	route []int32
	// held is what waits in each site's tank at the start; at from, the unsent part.
	held          map[int32]float64
	underWay      bool
	send, receive [2]float64
	// services carry it towards its destination, and direct ones all the way.
	services, direct []*service
}

func (n *nomination) home() int32 { return n.from }

func (n *nomination) mayEnter(pipe int32) bool {
	return n.route == nil || slices.Contains(n.route, pipe)
}

func (m *Model) nominationOf(g grade) *nomination {
	if int32(g) < m.products {
		return nil
	}
	return m.nominations[int32(g)-m.products]
}

// gradeOf ignores a tag that names no nomination of the product.
func (m *Model) gradeOf(product, tag string) grade {
	if n := m.nominationIndex[tag]; n != nil && n.Product == product {
		return n.grade
	}
	return grade(m.productIndex[product])
}

func (m *Model) indexNominations() {
	sc := m.scenario
	m.nominationIndex = map[string]*nomination{}
	for i := range sc.Nominations {
		order := &sc.Nominations[i]
		n := &nomination{
			Nomination: order, model: m, grade: grade(len(m.productOf)), from: m.siteIndex[order.From], to: m.siteIndex[order.To],
		}
		n.ledger, n.held = m.open(n), map[int32]float64{n.from: n.Volume - n.Received}
		n.send[0], n.send[1] = m.span(n.Send)
		n.receive[0], n.receive[1] = m.span(n.Receive)
		for at := range m.sites {
			if volume := n.Held[m.sites[at].ID]; volume > 0 {
				n.held[int32(at)] += volume
				n.held[n.from] -= volume
			}
		}
		if at := slices.IndexFunc(sc.Routes, func(r network.Route) bool { return r.ID == n.Route }); at >= 0 {
			for _, id := range sc.Routes[at].Pipes {
				n.route = append(n.route, m.pipeIndex[id])
			}
		}
		m.productOf = append(m.productOf, m.productIndex[n.Product])
		m.nominations, m.nominationIndex[n.ID] = append(m.nominations, n), n
	}
	for _, p := range sc.Pipes {
		for _, parcel := range p.Linefill {
			if n := m.nominationOf(m.gradeOf(parcel.Product, parcel.Nomination)); n != nil {
				n.held[n.from] -= parcel.Volume
			}
		}
	}
	for _, n := range m.nominations {
		n.underWay, n.held[n.from] = n.held[n.from] < n.Volume-dust, max(0, n.held[n.from])
		m.findWays(n)
	}
}

// findWays gives a nomination the line-ups that bring it nearer to its destination without much of a detour.
func (m *Model) findWays(n *nomination) {
	var usable []*lineUp
	product := m.productOf[n.grade]
	for _, u := range m.lineUps {
		barred := func(l leg) bool { return !n.mayEnter(l.pipe) || !m.pipes[l.pipe].allowed[product] }
		if !u.tapped && u.from != n.to && u.byGrade[grade(product)] != nil && m.tank(u.to, product) != none && !slices.ContainsFunc(u.legs, barred) {
			usable = append(usable, u)
		}
	}
	const far = 1 << 20
	ahead, behind := slices.Repeat([]int{far}, len(m.sites)), slices.Repeat([]int{far}, len(m.sites))
	ahead[n.to] = 0
	for site := range n.held {
		behind[site] = 0
	}
	for changed := true; changed; {
		changed = false
		for _, u := range usable {
			toGo, gone := ahead[u.to]+len(u.legs), behind[u.from]+len(u.legs)
			changed = changed || toGo < ahead[u.from] || gone < behind[u.to]
			ahead[u.from], behind[u.to] = min(ahead[u.from], toGo), min(behind[u.to], gone)
		}
	}
	for _, u := range usable {
		if behind[u.from] < far && ahead[u.to] < ahead[u.from] && (u.to == n.to || len(u.legs)+ahead[u.to] <= ahead[u.from]+1) {
			s := m.pumping(u, n.grade)
			if n.services = append(n.services, s); u.from == n.from && u.to == n.to {
				n.direct = append(n.direct, s)
			}
		}
	}
	for _, s := range n.services {
		for _, other := range n.services {
			if other != s && other.source == s.source {
				s.kin = append(s.kin, other)
			}
		}
	}
}

func (n *nomination) price(entries []entry, w *workspace, first *breach) bill {
	var b bill
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.tag, b.tag), cmp.Compare(a.since, b.since)) })
	sent, arrived, done, left := math.Inf(1), math.Inf(1), math.Inf(-1), n.Volume-n.Received
	for len(entries) > 0 {
		site, count := entries[0].tag, 1
		for count < len(entries) && entries[count].tag == site {
			count++
		}
		for _, e := range entries[:count] {
			if site == n.from && e.rate < 0 {
				sent = min(sent, e.since)
			} else if site == n.to && e.rate > 0 {
				if arrived = min(arrived, e.since); left > tolerance {
					done = max(done, e.until)
				}
				left -= e.rate * (e.until - e.since)
			}
		}
		n.balance(entries[:count], w, &b, first)
		entries = entries[count:]
	}
	if n.Volume-n.Received <= tolerance {
		return b
	}
	horizon, prices := float64(n.model.horizon), &n.model.prices
	// The simulator's tolerance is left for rounding, not spent by the search.
	if left > tolerance/2 {
		if done = horizon; n.receive[1] <= horizon || n.Receive.Until.IsZero() {
			b.short = left
		}
	}
	if !n.underWay {
		b.cost += prices.early*beyondSlack(n.send[0]-sent) + prices.late*beyondSlack(min(sent, horizon)-n.send[1])
	}
	if n.Received == 0 {
		b.cost += prices.early * beyondSlack(n.receive[0]-arrived)
	}
	b.cost += prices.late * beyondSlack(done-n.receive[1])
	return b
}

func beyondSlack(seconds float64) float64 {
	if seconds > float64(slack) {
		return seconds
	}
	return 0
}

// balance checks that one site sends no more of the batch than it has at the time.
func (n *nomination) balance(entries []entry, w *workspace, b *bill, first *breach) {
	site := entries[0].tag
	w.edges = w.edges[:0]
	for _, e := range entries {
		if site != n.to || e.rate < 0 {
			w.edges = append(w.edges, taggedEdge{t: e.since, step: e.rate}, taggedEdge{t: e.until, step: -e.rate})
		}
	}
	sortEdges(w.edges)
	held, net := n.held[site], 0.0
	for i := 0; i+1 < len(w.edges); i++ {
		net += w.edges[i].step
		if held += net * (w.edges[i+1].t - w.edges[i].t); held < 0 {
			b.blame(-held, first, breach{w.edges[i+1].t - held/net, n.ledger, -1, site})
			held = 0
		}
	}
}
