package search

import (
	"math"
	"time"
)

// agreement prices departures from the previous schedule: each hour in which a
// lane does something else than was agreed, the nearer the dearer. It is a
// constant for undoing everything, plus a figure for each lot.
type agreement struct {
	lanes [][]agreedRun
	// orders are the agreed lots by lane, as far as they can still be executed.
	orders [][]order
	// prices[i] is the price of changing a lane from the start to the ith tick.
	prices []float64
	whole  float64
}

type agreedRun struct {
	segment
	service *service
}

const (
	tick = 900
	// changeShare is the price of changing a distant pipe-hour, as a share of what pumping for that hour costs.
	changeShare = 0.03
	// nearness is how many times dearer a change is now than far ahead, and fade the time in which that halves.
	nearness = 4
	fade     = 48 * hour
	// thawing multiplies the price inside the freeze window.
	thawing = 4
	// nuisance is the price of any new start or stop, as time changed: a
	// batch moved by a minute has to be agreed again like any other.
	nuisance = 2 * hour
)

// Agree makes the search pay for departing from a draft. share scales the
// price against what an hour of pumping costs in that draft.
func (m *Model) Agree(d *Draft, frozen time.Time, share float64) {
	var hours, volume float64
	for _, run := range d.runs {
		hours += float64(run.until-run.since) / hour * float64(len(run.service.legs))
		volume += run.volume * run.service.price
	}
	perHour := m.scale.coarse / (m.scale.span / hour)
	if hours > 0 {
		perHour += volume / hours
	}
	m.agreed = m.newAgreement(d.runs, m.floorAt(frozen), share*changeShare*perHour)
	for _, o := range d.orders {
		m.agreed.orders[o.service.lane] = append(m.agreed.orders[o.service.lane], o)
	}
}

func (m *Model) newAgreement(runs []agreedRun, frozen second, perHour float64) *agreement {
	a := &agreement{lanes: make([][]agreedRun, m.lanes), orders: make([][]order, m.lanes), prices: []float64{0}}
	var end second
	for _, run := range runs {
		end = max(end, run.until)
	}
	for t := second(0); t <= m.horizon+nuisance+tick; t += tick {
		price := perHour * tick / hour * (1 + (nearness-1)*fade/(fade+float64(t)))
		if t < frozen {
			price *= thawing
		} else if t >= end {
			price = 0
		}
		a.prices = append(a.prices, a.prices[len(a.prices)-1]+price)
	}
	for _, run := range runs {
		for i := range max(1, len(run.service.legs)) {
			n := run.service.laneAt(i)
			a.lanes[n] = append(a.lanes[n], run)
			a.whole += a.between(run.since, run.until)
		}
	}
	return a
}

// laneAt is the lane of the ith leg, or the service's own.
func (s *service) laneAt(i int) int32 {
	if i == 0 {
		return s.lane
	}
	return s.legs[i].pipe
}

func (a *agreement) upTo(t second) float64 {
	i := t / tick
	return a.prices[i] + (a.prices[i+1]-a.prices[i])*float64(t%tick)/tick
}

func (a *agreement) between(since, until second) float64 { return a.upTo(until) - a.upTo(since) }

// from returns a lane's agreed runs that end after t.
func (a *agreement) from(n int32, t second) []agreedRun {
	runs := a.lanes[n]
	low, high := 0, len(runs)
	for low < high {
		if mid := (low + high) >> 1; runs[mid].until <= t {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return runs[low:]
}

func (a *agreement) price(l *lot) float64 {
	if len(l.segments) == 0 {
		return 0
	}
	var price float64
	for i := range max(1, len(l.service.legs)) {
		price += a.priceOn(l.service.laneAt(i), l)
	}
	// The run that a lot starts with is as agreed only to the last drop; so is the one that it ends with.
	first, last := l.segments[0], l.segments[len(l.segments)-1]
	starts, ends := a.runAt(l, first.since), a.runAt(l, last.until-1)
	if starts.since != first.since || starts.until == first.until && math.Abs(starts.volume-first.volume) > trace {
		price += a.between(l.start, l.start+nuisance)
	}
	if ends.until != last.until || ends.since == last.since && math.Abs(ends.volume-last.volume) > trace {
		price += a.between(l.end, l.end+nuisance)
	}
	l.asAgreed = starts.since == first.since && ends.until == last.until && math.Abs(starts.volume-first.volume) <= trace
	return price
}

// priceOn charges the time that a lot takes on a lane that was to be idle, and
// refunds the time in which it does what was agreed.
func (a *agreement) priceOn(n int32, l *lot) float64 {
	var price float64
	runs := a.from(n, l.start)
	for _, s := range l.segments {
		price += a.between(s.since, s.until)
		for len(runs) > 0 && runs[0].until <= s.since {
			runs = runs[1:]
		}
		for _, run := range runs {
			if run.since >= s.until {
				break
			}
			overlap := a.between(max(run.since, s.since), min(run.until, s.until))
			if price -= overlap; run.service == l.service && math.Abs(run.rate()-s.rate()) <= 0.002*s.rate() {
				price -= overlap
			}
		}
	}
	return price
}

// runAt is the agreed run of a lot's service at t, or one that matches no time.
func (a *agreement) runAt(l *lot, t second) segment {
	if runs := a.from(l.service.lane, t); len(runs) > 0 && runs[0].since <= t && runs[0].service == l.service {
		return runs[0].segment
	}
	return segment{since: none, until: none}
}

// restore puts back what was agreed, in place of a lot that departs from it or anywhere.
func (p *plan) restore() {
	n, since := pick(&p.dice, p.near.lanes), p.anyTime()
	until := since
	for range 8 {
		if l := p.anyLot(); l != nil && !l.asAgreed {
			n, since, until = l.service.lane, l.start, l.end
			if !p.dice.oneIn(4) {
				p.lift(l)
			}
			break
		}
	}
	orders := p.agreed.orders[n]
	for i, o := range orders {
		// An order is taken to last until the next one starts.
		if o.start > until || o.start < p.floor || o.pinned || i+1 < len(orders) && orders[i+1].start <= since {
			continue
		}
		if stays := p.lanes[n].during(o.start, o.start+1); len(stays) == 0 || !stays[0].lot.asAgreed {
			p.put(o, overwriting)
		}
	}
}
