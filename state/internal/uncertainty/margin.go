package uncertainty

import (
	"math"
	"time"

	"github.com/linefill/linefill/state/network"
)

const (
	// safety is how many standard deviations a margin covers.
	safety = 3
	// delay is the standard deviation of the time at which pumping can really begin. A failed pump may be out for three times that.
	delay = 12 * time.Hour
	// Margins lie between these shares of what a tank holds above its heel. The least is for the errors of pumps and gauges.
	leastMargin, mostMargin = 0.02, 1.0 / 3

	// shortestResponse is the least time in which a plan is changed without haste.
	shortestResponse = 12 * time.Hour
	// withoutPipe is the time to resupply a tank that no pipe feeds.
	withoutPipe     = 3 * day
	longestResupply = 10 * day
)

// Tank is how uncertain one tank's stock is.
type Tank struct {
	// Error is the standard deviation of a day's miss.
	Error float64
	// Resupply is how long it takes to bring product, and Response to stop or begin pumping.
	Resupply, Response time.Duration
	// Low and High are the margins above the heel and below capacity.
	Low, High float64
}

// Assess works out a tank's margins by the usual formula for a safety stock: the forecast's
// error until help can come, and the flow during a delay of that help, as independent errors.
func (r Record) Assess(sc *network.Scenario, tank *network.Tank, f Forecast, transit time.Duration, now time.Time, stock float64) Tank {
	end := sc.End()
	if end.Sub(now) < day {
		end = now.Add(day)
	}
	days := end.Sub(now).Hours() / day.Hours()
	demand, production := volumeOf(f.Demand, now, end)/days, volumeOf(f.Production, now, end)/days
	t := Tank{Error: r.dailyError(demand, production), Response: max(shortestResponse, time.Duration(sc.Freeze))}
	t.Resupply = t.Response
	if demand > production {
		t.Resupply = min(t.Response+transit, longestResupply)
	}
	span := tank.Capacity - tank.Heel
	if tank.Margin != nil {
		t.Low, t.High = min(*tank.Margin, span/2), min(*tank.Margin, span/2)
		return t
	}
	margin := func(lead time.Duration, daily float64) float64 {
		deviation := math.Hypot(t.Error*math.Sqrt(lead.Hours()/day.Hours()), max(0, daily)*delay.Hours()/day.Hours())
		return max(leastMargin*span, min(safety*deviation, mostMargin*span))
	}
	t.Low, t.High = margin(t.Resupply, demand-production), margin(t.Response, production-demand)
	if demand+production == 0 {
		// Nothing moves this tank but the schedule, so there is no point in filling or emptying it for safety.
		t.Low, t.High = max(0, min(t.Low, stock-tank.Heel)), max(0, min(t.High, tank.Capacity-stock))
	}
	return t
}

// Transits is, for each tank, how long its product takes at full rate from the nearest site that can send it.
func Transits(sc *network.Scenario) []time.Duration {
	tanksAt, stocked, idle := map[string][]int{}, map[[2]string]bool{}, map[string]bool{}
	for i := range sc.Tanks {
		tank := &sc.Tanks[i]
		tanksAt[tank.Site], stocked[[2]string{tank.Site, tank.Product}] = append(tanksAt[tank.Site], i), true
	}
	for i := range sc.Sites {
		idle[sc.Sites[i].ID] = sc.Sites[i].MaxSends != nil && *sc.Sites[i].MaxSends == 0
	}
	transits := make([]time.Duration, len(sc.Tanks))
	for _, l := range sc.LineUps() {
		for _, i := range tanksAt[l.To] {
			product := sc.Tanks[i].Product
			if idle[l.From] || !stocked[[2]string{l.From, product}] {
				continue
			}
			if t := transitOf(sc, &l, product); t > 0 && (transits[i] == 0 || t < transits[i]) {
				transits[i] = t
			}
		}
	}
	for i := range transits {
		if transits[i] == 0 {
			transits[i] = withoutPipe
		}
		transits[i] += time.Duration(sc.Tanks[i].Settling)
	}
	return transits
}

// transitOf is 0 for a line-up that does not take the product.
func transitOf(sc *network.Scenario, l *network.LineUp, product string) time.Duration {
	hours := 0.0
	for _, leg := range l.Legs {
		pipe, rate := &sc.Pipes[leg.Pipe], sc.LegRates(leg, product).Max
		if !pipe.Allows(product) || rate <= 0 {
			return 0
		}
		hours += pipe.Volume / rate
	}
	return time.Duration(min(hours, longestResupply.Hours())*float64(time.Hour)).Round(time.Minute) + time.Minute
}
