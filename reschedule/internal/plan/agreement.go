package plan

import (
	"math"
	"time"

	"github.com/linefill/linefill/reschedule/internal/model"
)

// agreement prices departures from the previous schedule: each hour in which a
// lane does something else than was agreed, the nearer the dearer. It is a
// constant for undoing everything, plus a figure for each lot.
type agreement struct {
	lanes [][]agreedRun
	// orders are the agreed lots by lane, as far as they can still be executed.
	orders [][]Order
	// prices[i] is the price of changing a lane from the start to the ith tick.
	prices []float64
	whole  float64
	// edge is the time that a new start or stop counts as, and sameRate the tolerance on rates.
	edge     model.Second
	sameRate float64
	// inHand are, by lane, the lots of batches that begin within the coming shift.
	inHand [][]heldOrder
}

type agreedRun struct {
	Segment
	service *model.Service
}

// tick is the seconds over which the price of change holds still.
const tick = 900

// Agree makes the search pay for departing from a draft. share scales the
// price against what an hour of pumping costs in that draft.
func (m *Problem) Agree(d *Draft, frozen time.Time, share float64) {
	var hours, volume float64
	for _, run := range d.runs {
		hours += float64(run.until-run.since) / model.Hour * float64(len(run.service.Legs))
		volume += run.volume * run.service.Price
	}
	perHour := m.Scale.Decision / (m.Scale.Span / model.Hour)
	if hours > 0 {
		perHour += volume / hours
	}
	perOrder := share * m.Params.Change.Order * m.Scale.Decision
	m.agreed = m.newAgreement(d.runs, m.FirstStart(frozen), share*m.Params.Change.Share*perHour, perOrder)
	m.agreed.holdOrders(m, d.Orders, perOrder)
	for _, o := range d.Orders {
		m.agreed.orders[o.Service.Lane] = append(m.agreed.orders[o.Service.Lane], o)
	}
}

func (m *Problem) newAgreement(runs []agreedRun, frozen model.Second, perHour, perOrder float64) *agreement {
	a := &agreement{lanes: make([][]agreedRun, m.LaneCount), orders: make([][]Order, m.LaneCount), prices: []float64{0}}
	by := &m.Params.Change
	a.edge, a.sameRate = model.Second(by.EdgeHours*model.Hour), by.SameRate
	half := by.HalfHours * model.Hour
	shift := model.Second(by.ShiftHours * model.Hour)
	var end model.Second
	for _, run := range runs {
		end = max(end, run.until)
	}
	for t := model.Second(0); t <= m.Horizon+a.edge+tick; t += tick {
		price := perHour * tick / model.Hour * (1 + (by.Nearness-1)*half/(half+float64(t)))
		switch {
		case t < frozen:
			price *= by.Frozen
		case t >= end:
			price = 0
		case t < shift:
			price += perOrder * tick / float64(max(shift-frozen, a.edge))
		}
		a.prices = append(a.prices, a.prices[len(a.prices)-1]+price)
	}
	for _, run := range runs {
		for i := range max(1, len(run.service.Legs)) {
			n := run.service.LaneAt(i)
			a.lanes[n] = append(a.lanes[n], run)
			a.whole += a.between(run.since, run.until)
		}
	}
	return a
}

func (a *agreement) upTo(t model.Second) float64 {
	i := t / tick
	return a.prices[i] + (a.prices[i+1]-a.prices[i])*float64(t%tick)/tick
}

func (a *agreement) between(since, until model.Second) float64 { return a.upTo(until) - a.upTo(since) }

// from returns a lane's agreed runs that end after t.
func (a *agreement) from(n int32, t model.Second) []agreedRun {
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

func (a *agreement) price(l *Lot) float64 {
	if len(l.segments) == 0 {
		return 0
	}
	price := -a.refund(l)
	for i := range max(1, len(l.Service.Legs)) {
		price += a.priceOn(l.Service.LaneAt(i), l)
	}
	// The run that a lot starts with is as agreed only to the last drop; so is the one that it ends with.
	first, last := l.segments[0], l.segments[len(l.segments)-1]
	starts, ends := a.runAt(l, first.since), a.runAt(l, last.until-1)
	if starts.since != first.since || starts.until == first.until && math.Abs(starts.volume-first.volume) > model.Trace {
		price += a.between(l.Start, l.Start+a.edge)
	}
	if ends.until != last.until || ends.since == last.since && math.Abs(ends.volume-last.volume) > model.Trace {
		price += a.between(l.End, l.End+a.edge)
	}
	l.AsAgreed = starts.since == first.since && ends.until == last.until && math.Abs(starts.volume-first.volume) <= model.Trace
	return price
}

// priceOn charges the time that a lot takes on a lane that was to be idle, and
// refunds the time in which it does what was agreed.
func (a *agreement) priceOn(n int32, l *Lot) float64 {
	var price float64
	runs := a.from(n, l.Start)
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
			price -= overlap
			if run.service == l.Service && math.Abs(run.rate()-s.rate()) <= a.sameRate*s.rate() {
				price -= overlap
			}
		}
	}
	return price
}

// runAt is the agreed run of a lot's service at t, or one that matches no time.
func (a *agreement) runAt(l *Lot, t model.Second) Segment {
	if runs := a.from(l.Service.Lane, t); len(runs) > 0 && runs[0].since <= t && runs[0].service == l.Service {
		return runs[0].Segment
	}
	return Segment{since: model.None, until: model.None}
}

// Revising reports whether there is a previous schedule to keep to.
func (m *Problem) Revising() bool { return m.agreed != nil }

// AgreedOrders are the lots of the previous schedule on a lane, as far as they can still be executed.
func (m *Problem) AgreedOrders(lane int32) []Order { return m.agreed.orders[lane] }
