package search

import (
	"slices"

	"github.com/linefill/linefill/state/network"
)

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
