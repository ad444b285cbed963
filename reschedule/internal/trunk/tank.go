package trunk

import (
	"cmp"
	"math"
	"slices"

	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// tank is the tankage of one product at a site on a line.
type tank struct {
	*network.Tank
	// index is its place among the scenario's tanks.
	index, product int
	// senders and receivers are the segments that begin and end at its site.
	senders, receivers []int
	// forecast is all that moves its level apart from the lines.
	forecast []forecast
	// resting is what has not settled at the start.
	resting                float64
	shortPrice, surgePrice float64
	// end, if set, is a price on the final level. Like the reserve, it steers the search and is no cost.
	end     func(level float64) float64
	reserve steer.Reserve
	// pool is set where its physical tanks can do less than their sum, and outside is what the rest of the network asks of them.
	pool    *flow.Pool
	outside []flow.PoolFlow
}

// forecast is a stretch of steady conditions in a tank, from the end of the one before.
type forecast struct {
	end                 float64
	production, demand  float64
	capacity, low, high float64
	// in and out are the runs of the rest of the network, other its ships and blends, and
	// resting how fast all of them add to the unsettled volume.
	in, out, other, resting float64
	// due is the volume that falls due at the end, and owed all that has fallen due by then.
	due, owed float64
}

func (m *Model) indexTanks(outside *schedule.Schedule) {
	exchanges := map[[2]string][]Exchange{}
	for _, e := range Exchanges(m.sc, outside) {
		key := [2]string{e.Site, e.Product}
		exchanges[key] = append(exchanges[key], e)
	}
	for k := range m.segments {
		s := &m.segments[k]
		s.inlet, s.outlet = slices.Repeat([]int{none}, len(m.products)), slices.Repeat([]int{none}, len(m.products))
	}
	for i := range m.sc.Tanks {
		spec := &m.sc.Tanks[i]
		t := tank{Tank: spec, index: i, product: m.products[spec.Product]}
		last := m.connect(&t)
		if last == none {
			continue
		}
		t.shortPrice, t.surgePrice = spec.ShortagePrice(m.weights[network.Shortage]), m.weights[network.SurgeHour]
		m.foresee(&t, exchanges[[2]string{spec.Site, spec.Product}])
		m.segments[last].settled = append(m.segments[last].settled, len(m.tanks))
		m.tanks = append(m.tanks, t)
	}
}

// connect joins the next tank to the segments at its site, and returns the last that can move its level.
func (m *Model) connect(t *tank) (last int) {
	last = none
	for k := range m.segments {
		s := &m.segments[k]
		if s.from.ID == t.Site && (s.from.MaxSends == nil || *s.from.MaxSends > 0) {
			s.inlet[t.product], s.sends, t.senders = len(m.tanks), true, append(t.senders, k)
			if s.parent == none {
				last = k
			}
		}
		if s.to.ID == t.Site {
			s.outlet[t.product], t.receivers, last = len(m.tanks), append(t.receivers, k), k
		}
	}
	return last
}

// effect is something that holds in a tank over a window.
type effect struct {
	window
	apply func(*forecast)
}

// foresee lays out a tank's forecast.
func (m *Model) foresee(t *tank, exchanges []Exchange) {
	effects := slices.Concat(m.forecastEffects(t), m.exchangeEffects(t, exchanges))
	cuts := []float64{m.horizon}
	for _, e := range effects {
		cuts = append(cuts, e.start, e.end)
	}
	deadlines := m.sc.Deadlines(t.Tank)
	for _, due := range deadlines {
		cuts = append(cuts, m.hours(due.By))
	}
	slices.Sort(cuts)
	low, high := t.Band()
	start, owed := 0.0, 0.0
	for _, end := range slices.Compact(cuts) {
		if end <= start || end > m.horizon {
			continue
		}
		f := forecast{end: end, capacity: t.Capacity, low: low, high: high}
		for _, e := range effects {
			if e.holds(start) {
				e.apply(&f)
			}
		}
		for _, due := range deadlines {
			if m.hours(due.By) == end {
				f.due, owed = f.due+due.Volume, due.Total
			}
		}
		f.capacity, f.owed = min(f.capacity, m.sharedRoom(t.Tank)), owed
		t.forecast, start = append(t.forecast, f), end
	}
}

func (m *Model) forecastEffects(t *tank) (effects []effect) {
	for _, f := range m.sc.Production {
		if f.Site == t.Site && f.Product == t.Product {
			effects = append(effects, effect{m.window(f.Period), func(at *forecast) { at.production += f.Rate }})
		}
	}
	for _, f := range m.sc.Demand {
		if f.Site == t.Site && f.Product == t.Product {
			effects = append(effects, effect{m.window(f.Period), func(at *forecast) { at.demand += f.Rate }})
		}
	}
	for _, works := range t.Maintenance {
		effects = append(effects, effect{m.window(works.Period), func(at *forecast) {
			at.capacity, at.high = works.Capacity, min(works.Capacity, orElse(t.Max, works.Capacity))
		}})
	}
	for _, rest := range t.Unsettled {
		if rest.Indefinite() {
			t.resting += rest.Volume
			continue
		}
		var w window
		if !rest.Since.IsZero() {
			w.start = m.hours(rest.Since)
		}
		w.end = w.start + 10*instant
		if !rest.Until.IsZero() {
			w.end = max(w.end, m.hours(rest.Until))
		}
		if w.end > 0 {
			rate := rest.Volume / w.length()
			t.resting += rate * (w.end - max(0, w.start))
			effects = append(effects, effect{w, func(at *forecast) { at.resting -= rate }})
		}
	}
	return effects
}

func (m *Model) exchangeEffects(t *tank, exchanges []Exchange) (effects []effect) {
	for _, e := range exchanges {
		w := m.window(e.Period)
		t.outside = append(t.outside, e.poolFlow(w))
		effects = append(effects, effect{w, func(at *forecast) {
			switch {
			case !e.Run:
				at.other += e.Rate
			case e.Rate > 0:
				at.in += e.Rate
			default:
				at.out -= e.Rate
			}
		}})
		if delay := t.Settling.Hours(); delay > 0 && e.Rate > 0 && (e.Run || e.Ship) {
			effects = append(effects,
				effect{w, func(at *forecast) { at.resting += e.Rate }},
				effect{window{w.start + delay, w.end + delay}, func(at *forecast) { at.resting -= e.Rate }})
		}
	}
	return effects
}

// sharedRoom is the level up to which a tank may rise without crowding the others that share
// its capacity: the free room is divided in proportion to their own.
func (m *Model) sharedRoom(t *network.Tank) float64 {
	room := math.Inf(1)
	for _, group := range siteOf(m.sc, t.Site).SharedCapacity {
		if !slices.Contains(group.Products, t.Product) {
			continue
		}
		var stock, ullage float64
		for i := range m.sc.Tanks {
			if other := &m.sc.Tanks[i]; other.Site == t.Site && slices.Contains(group.Products, other.Product) {
				stock, ullage = stock+other.Stock, ullage+max(0, other.Capacity-other.Stock)
			}
		}
		room = min(room, t.Stock+max(0, t.Capacity-t.Stock)*max(0, group.Capacity-stock)/cmp.Or(ullage, 1))
	}
	return room
}

// balance is what a tank gains over the horizon if the lines leave it alone.
func (t *tank) balance() (volume float64) {
	start := 0.0
	for i := range t.forecast {
		f := &t.forecast[i]
		volume += (f.production - f.demand + f.in - f.out + f.other) * (f.end - start)
		start = f.end
	}
	return volume
}

// SteerEnds adds a price on each tank's final level, which is no part of the cost.
func (m *Model) SteerEnds(priceOf func(*network.Tank) func(level float64) float64) {
	for i := range m.tanks {
		m.tanks[i].end = priceOf(m.tanks[i].Tank)
	}
}

// SteerReserves adds a price on the last of each tank's stock.
func (m *Model) SteerReserves(of func(*network.Tank) steer.Reserve) {
	for i := range m.tanks {
		m.tanks[i].reserve = of(m.tanks[i].Tank)
	}
}
