package search

import (
	"math"
	"slices"

	"github.com/linefill/linefill/state/network"
)

// scale is the scenario's own orders of magnitude. Every temperature, penalty
// and step size is a multiple of one of them, so units and currencies do not matter.
type scale struct {
	// lot is a typical volume, and unit the round figure that volumes are multiples of.
	lot, unit float64
	// least is the smallest lot that a move makes.
	least float64
	// span is the time that a typical lot takes.
	span float64
	// coarse is the price of one decision, such as an interface. fine is the least worth caring about.
	coarse, fine float64
	// weight is the starting penalty for a volume of trouble.
	weight float64
}

func (m *Model) measure() {
	var rates, room, volumePrices []float64
	for _, s := range m.services {
		rates = append(rates, s.maxRate)
		if s.lineUp != nil {
			volumePrices = append(volumePrices, s.price/float64(len(s.legs)))
		}
	}
	for _, t := range m.tanks {
		room = append(room, t.Capacity-t.Heel)
	}
	rate := median(rates, 1)
	s := scale{lot: max(min(rate*float64(m.horizon)/6, median(room, 1)/3), rate*float64(m.step), 1)}
	s.span = s.lot / rate
	s.unit = max(1.0/grain, math.Pow(10, math.Floor(math.Log10(s.lot/2000))))

	s.least = s.lot / 400
	for _, p := range m.pipes {
		if p.PlugVolume > 0 {
			s.least = min(s.least, p.PlugVolume)
		}
	}

	var contacts []float64
	for _, c := range m.contacts {
		contacts = append(contacts, c.price+m.prices.transmix*max(0, c.transmix))
	}
	w := m.weights
	decisions := []float64{
		median(contacts, 0), w[network.Reversal] / 6, w[network.Stop], w[network.ShiftChange],
		max(s.lot/8, rate*float64(m.step)) * max(median(volumePrices, 0), w[network.Target]),
	}
	s.coarse = slices.Max(decisions)
	if s.coarse == 0 {
		hourly := max(w[network.PeakHour], w[network.DemurrageHour], w[network.LateHour], w[network.EarlyHour], w[network.Band]*s.lot/8)
		s.coarse = max(hourly, 1e-4*s.lot*max(w[network.Shortage], w[network.Curtailment]), 1e-9)
	}
	s.fine = s.coarse
	for _, price := range decisions {
		if price > 0 {
			s.fine = max(min(s.fine, price), s.coarse/100)
		}
	}
	s.weight = 2 * s.coarse / s.lot
	m.scale = s
}

// median is that of the positive values, or fallback if there are none.
func median(values []float64, fallback float64) float64 {
	values = slices.DeleteFunc(values, func(v float64) bool { return v <= 0 })
	if len(values) == 0 {
		return fallback
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// amount is a random volume for a service, from a trickle to a large lot.
func (p *plan) amount(s *service) float64 {
	if p.step > 1 && s.minRate > 0.9*s.maxRate {
		return s.maxRate * float64(p.step) * math.Ceil(p.dice.spread(2*p.scale.span/float64(p.step), 5))
	}
	return p.round(p.dice.spread(2*p.scale.lot, 7))
}

// lotSize is a random volume for a whole lot.
func (p *plan) lotSize(s *service) float64 {
	if s.lineUp != nil {
		if product := &p.scenario.Products[p.productOf[s.grade]]; len(product.BatchSizes) > 0 && !p.dice.oneIn(4) {
			return pick(&p.dice, product.BatchSizes)
		}
	}
	if p.step > 1 {
		return p.amount(s)
	}
	return p.round(p.dice.spread(2*p.scale.lot, 5))
}

func (p *plan) round(volume float64) float64 {
	return math.Ceil(volume/p.scale.unit) * p.scale.unit
}

// interval is a random length of time, from minutes to a few lots.
func (p *plan) interval() second {
	if p.step > 1 {
		return p.step * second(math.Ceil(p.dice.spread(4*p.scale.span/float64(p.step), 6)))
	}
	return 1 + second(p.dice.spread(min(5*p.scale.span, float64(p.horizon)), 7))
}

func (p *plan) anyTime() second {
	return p.floor + second(p.dice.below(int(p.horizon-p.floor)))
}
