package model

import (
	"math"
	"slices"

	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/state/network"
)

// Tank is the fixed side of a tank's account.
type Tank struct {
	*network.Tank
	SiteIndex, ProductIndex int32
	// Regimes start at 0 and end with one at the horizon.
	Regimes []Regime
	// Feeds and Drains are the services that can raise and lower it.
	Feeds, Drains []*Service
	detours       []Detour
	// Farm is the account that prices it instead, if it has rules beyond the plain ones.
	Farm, member int32
	// Pool is the account of its physical tanks, if they can do less than their sum.
	Pool int32
	// resting is the part of its stock that has not settled.
	resting float64
	// End prices the final level beside the target, where the horizon rolls.
	End steer.End
}

// Regime is a stretch over which a tank's forecast and limits hold still.
type Regime struct {
	Since, Made, Used         float64
	Heel, Capacity, Low, High float64
	// Between CalmLow and CalmHigh a level costs nothing.
	CalmLow, CalmHigh float64
	// Urgency is what a shortage costs here beyond its price.
	Urgency float64
	// reserve has its price as a multiple of that of the band.
	reserve steer.Reserve
	// Measured says that the level is reading at since.
	Measured bool
	Reading  float64
}

// Tags of a tank's entries.
const (
	ByPipe int32 = iota
	byShip
	byBlender
)

// TankOf is the index of a site's tank for a product, or None.
func (m *Model) TankOf(site, product int32) int32 { return m.tankAt[site*m.ProductCount+product] }

func (m *Model) indexTanks() {
	sc := m.Scenario
	m.tankAt = slices.Repeat([]int32{None}, len(m.Sites)*int(m.ProductCount))
	m.Tanks = make([]Tank, len(sc.Tanks))
	for i := range sc.Tanks {
		t := Tank{Tank: &sc.Tanks[i], SiteIndex: m.siteIndex[sc.Tanks[i].Site], ProductIndex: m.ProductIndex[sc.Tanks[i].Product], Farm: None, Pool: None}
		m.Tanks[i], m.tankAt[t.SiteIndex*m.ProductCount+t.ProductIndex] = t, int32(i)
	}
	made, used := m.flowsByTank(sc.Production), m.flowsByTank(sc.Demand)
	readings := map[int32][]network.Reading{}
	for _, r := range sc.Readings {
		t := m.TankOf(m.siteIndex[r.Site], m.ProductIndex[r.Product])
		readings[t] = append(readings[t], r)
	}
	for i := range m.Tanks {
		m.Tanks[i].Regimes = m.regimes(m.Tanks[i].Tank, made[int32(i)], used[int32(i)], readings[int32(i)])
	}
}

func (m *Model) flowsByTank(flows []network.Flow) map[int32][]network.Flow {
	byTank := map[int32][]network.Flow{}
	for _, f := range flows {
		t := m.TankOf(m.siteIndex[f.Site], m.ProductIndex[f.Product])
		byTank[t] = append(byTank[t], f)
	}
	return byTank
}

func (m *Model) regimes(t *network.Tank, made, used []network.Flow, readings []network.Reading) []Regime {
	times := []float64{0, float64(m.Horizon)}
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
		times = append(times, m.Seconds(r.Time))
	}
	times = slices.DeleteFunc(times, func(at float64) bool { return at < 0 || at > float64(m.Horizon) })
	slices.Sort(times)
	var regimes []Regime
	for _, at := range slices.Compact(times) {
		r := Regime{Since: at, Made: m.rateAt(made, at), Used: m.rateAt(used, at), Heel: t.Heel, Capacity: t.Capacity}
		r.Low, r.High = t.Band()
		for _, work := range t.Maintenance {
			if since, until := m.span(work.Period); since <= at && at < until {
				r.Capacity = work.Capacity
				r.High = min(OrElse(t.Max, work.Capacity), work.Capacity)
			}
		}
		r.CalmLow, r.CalmHigh = max(r.Low, r.Heel), min(r.High, r.Capacity)
		for _, reading := range readings {
			if m.Seconds(reading.Time) == at && at < float64(m.Horizon) {
				r.Measured, r.Reading = true, reading.Stock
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
			rate += f.Rate / Hour
		}
	}
	return rate
}

// SteerSoon makes the shortages of the first days dearer.
func (m *Model) SteerSoon(soon steer.Soon) {
	until := soon.Within.Seconds()
	if soon.Share == 0 || until >= float64(m.Horizon) {
		return
	}
	for i := range m.Tanks {
		t := &m.Tanks[i]
		later := slices.IndexFunc(t.Regimes, func(r Regime) bool { return r.Since >= until })
		if rest := t.Regimes[later-1]; t.Regimes[later].Since > until && rest.Used > 0 {
			rest.Since, rest.Measured = until, false
			t.Regimes = slices.Insert(t.Regimes, later, rest)
		}
		for n := range later {
			t.Regimes[n].Urgency = soon.Share * m.ShortagePrices[i]
		}
	}
}

// SteerReserve prices the last of a tank's stock. That counts as band, so that a young plan is not trapped by it either.
func (m *Model) SteerReserve(tank int, reserve steer.Reserve) {
	if m.Prices.Band == 0 {
		return
	}
	reserve.Price /= m.Prices.Band * Hour
	for i := range m.Tanks[tank].Regimes {
		r := &m.Tanks[tank].Regimes[i]
		r.reserve, r.CalmLow = reserve, max(r.CalmLow, reserve.Level)
	}
}

// Advance returns the level after span seconds of moved, and adds to b what it costs.
func (r *Regime) Advance(level, moved, span float64, b *Bill) float64 {
	net := moved + r.Made - r.Used
	free := level + net*span
	end, moving := free, span
	if floor := min(r.Heel, level); free < floor {
		end, moving = floor, (floor-level)/net
		short := min(-net, r.Used) * (span - moving)
		b.Short, b.Cost = b.Short+short, b.Cost+r.Urgency*short
		b.Fault += max(0, -net-r.Used) * (span - moving)
	} else if ceiling := max(r.Capacity, level); free > ceiling {
		end, moving = ceiling, (ceiling-level)/net
		b.Lost += min(net, r.Made) * (span - moving)
		b.Fault += max(0, net-r.Made) * (span - moving)
	}
	b.Band += r.outside(level, end, moving)
	if moving < span {
		b.Band += r.outside(end, end, span-moving)
	}
	return end
}

// outside is the volume-seconds outside the band as a level goes from a to b.
func (r *Regime) outside(a, b, span float64) float64 {
	return areaAbove(r.Low-a, r.Low-b, span) + areaAbove(a-r.High, b-r.High, span) + r.reserve.Price*areaAbove(r.reserve.Level-a, r.reserve.Level-b, span)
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

// TargetCost prices a final level.
func (m *Model) TargetCost(t *Tank, level float64) float64 {
	if t.Target == nil {
		return t.End.Cost(level)
	}
	return m.Prices.Target*math.Abs(level-*t.Target) + t.End.Cost(level)
}
