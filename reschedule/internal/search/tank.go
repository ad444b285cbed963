package search

import (
	"math"
	"slices"

	"github.com/linefill/linefill/state/network"
)

// tank is the fixed side of a tank's ledger.
type tank struct {
	*network.Tank
	site, product int32
	// regimes start at 0 and end with one at the horizon.
	regimes []regime
	// feeds and drains are the services that can raise and lower it.
	feeds, drains []*service
	relays        []relay
	// farm is the ledger that prices it instead, if it has rules beyond the plain ones.
	farm, member int32
	// resting is the part of its stock that has not settled.
	resting float64
}

// regime is a stretch over which a tank's forecast and limits hold still.
type regime struct {
	since, made, used         float64
	heel, capacity, low, high float64
	// Between calmLow and calmHigh a level costs nothing.
	calmLow, calmHigh float64
	// measured says that the level is reading at since.
	measured bool
	reading  float64
}

// Tags of a tank's entries.
const (
	byPipe int32 = iota
	byShip
	byBlender
)

func (m *Model) tank(site, product int32) int32 { return m.tankAt[site*m.products+product] }

func (m *Model) indexTanks() {
	sc := m.scenario
	m.tankAt = slices.Repeat([]int32{none}, len(m.sites)*int(m.products))
	m.tanks = make([]tank, len(sc.Tanks))
	for i := range sc.Tanks {
		t := tank{Tank: &sc.Tanks[i], site: m.siteIndex[sc.Tanks[i].Site], product: m.productIndex[sc.Tanks[i].Product], farm: none}
		m.tanks[i], m.tankAt[t.site*m.products+t.product] = t, int32(i)
	}
	made, used := m.flowsByTank(sc.Production), m.flowsByTank(sc.Demand)
	readings := map[int32][]network.Reading{}
	for _, r := range sc.Readings {
		t := m.tank(m.siteIndex[r.Site], m.productIndex[r.Product])
		readings[t] = append(readings[t], r)
	}
	for i := range m.tanks {
		m.tanks[i].regimes = m.regimes(m.tanks[i].Tank, made[int32(i)], used[int32(i)], readings[int32(i)])
	}
}

func (m *Model) flowsByTank(flows []network.Flow) map[int32][]network.Flow {
	byTank := map[int32][]network.Flow{}
	for _, f := range flows {
		t := m.tank(m.siteIndex[f.Site], m.productIndex[f.Product])
		byTank[t] = append(byTank[t], f)
	}
	return byTank
}

func (m *Model) regimes(t *network.Tank, made, used []network.Flow, readings []network.Reading) []regime {
	times := []float64{0, float64(m.horizon)}
	mark := func(p network.Period) {
		since, until := m.span(p)
		times = append(times, since, until)
	}
	for _, f := range slices.Concat(made, used) {
		mark(f.Period)
	}
	for _, work := range t.Maintenance {
		mark(work.Period)
	}
	for _, r := range readings {
		times = append(times, m.at(r.Time))
	}
	times = slices.DeleteFunc(times, func(at float64) bool { return at < 0 || at > float64(m.horizon) })
	slices.Sort(times)
	var regimes []regime
	for _, at := range slices.Compact(times) {
		r := regime{since: at, made: m.rateAt(made, at), used: m.rateAt(used, at), heel: t.Heel, capacity: t.Capacity}
		r.low, r.high = t.Band()
		for _, work := range t.Maintenance {
			if since, until := m.span(work.Period); since <= at && at < until {
				r.capacity = work.Capacity
				r.high = min(orElse(t.Max, work.Capacity), work.Capacity)
			}
		}
		r.calmLow, r.calmHigh = max(r.low, r.heel), min(r.high, r.capacity)
		for _, reading := range readings {
			if m.at(reading.Time) == at && at < float64(m.horizon) {
				r.measured, r.reading = true, reading.Stock
			}
		}
		regimes = append(regimes, r)
	}
	return regimes
}

func (m *Model) rateAt(flows []network.Flow, at float64) float64 {
	var rate float64
	for _, f := range flows {
		if since, until := m.span(f.Period); since <= at && at < until {
			rate += f.Rate / hour
		}
	}
	return rate
}

// advance returns the level after span seconds of moved, and adds to b what it costs.
func (r *regime) advance(level, moved, span float64, b *bill) float64 {
	net := moved + r.made - r.used
	free := level + net*span
	end, moving := free, span
	if floor := min(r.heel, level); free < floor {
		end, moving = floor, (floor-level)/net
		b.short += min(-net, r.used) * (span - moving)
		b.fault += max(0, -net-r.used) * (span - moving)
	} else if ceiling := max(r.capacity, level); free > ceiling {
		end, moving = ceiling, (ceiling-level)/net
		b.lost += min(net, r.made) * (span - moving)
		b.fault += max(0, net-r.made) * (span - moving)
	}
	b.band += r.outside(level, end, moving)
	if moving < span {
		b.band += r.outside(end, end, span-moving)
	}
	return end
}

// outside is the volume-seconds outside the band as a level goes from a to b.
func (r *regime) outside(a, b, span float64) float64 {
	return areaAbove(r.low-a, r.low-b, span) + areaAbove(a-r.high, b-r.high, span)
}

// areaAbove integrates the positive part of a line from a to b.
func areaAbove(a, b, span float64) float64 {
	switch {
	case a <= 0 && b <= 0:
		return 0
	case a >= 0 && b >= 0:
		return (a + b) / 2 * span
	case a > b:
		return a * a / (a - b) / 2 * span
	}
	return b * b / (b - a) / 2 * span
}

// targetCost prices a final level.
func (m *Model) targetCost(t *tank, level float64) float64 {
	if t.Target == nil {
		return 0
	}
	return m.prices.target * math.Abs(level-*t.Target)
}
