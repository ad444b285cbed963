package model

import (
	"slices"

	"github.com/linefill/linefill/state/network"
)

// indexConversions makes a service of each blend and downgrade.
func (m *Model) indexConversions() {
	sc := m.Scenario
	add := func(id [2]string, site, product string, recipe []network.Component, rate, price float64) {
		at := m.siteIndex[site]
		s := &Service{
			Lane: m.newSlots(1).First, MaxRate: rate / Hour, Price: price, Source: None,
			Conversion: id, Postings: []Posting{{m.TankOf(at, m.ProductIndex[product]), byBlender, 1}},
		}
		for _, c := range recipe {
			s.Postings = append(s.Postings, Posting{m.TankOf(at, m.ProductIndex[c.Product]), byBlender, -c.Share})
		}
		if rate > 0 && !slices.ContainsFunc(s.Postings, func(p Posting) bool { return p.Account == None }) {
			m.Conversions[id] = s
			m.offer(s)
		}
	}
	for _, b := range sc.Blends {
		add([2]string{b.ID, ""}, b.Site, b.Product, b.Recipe, b.Rate, OrElse(b.Cost, m.weights[network.Blending]))
	}
	for _, d := range sc.Downgrades {
		add([2]string{"", d.ID}, d.Site, d.To, []network.Component{{Product: d.From, Share: 1}}, d.Rate, OrElse(d.Cost, m.weights[network.Downgrading]))
	}
}
