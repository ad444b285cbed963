package tankage

import (
	"math"
	"sort"
)

// leastFill is the share of its capacity that a tank gets before it is closed for a deadline.
const leastFill = 0.05

// sumDraws notes how much all duties have drawn by the end of each period.
func (f *follower) sumDraws() {
	f.drawn = make([]float64, len(f.Periods))
	total := 0.0
	for i := range f.Periods {
		p := &f.Periods[i]
		for d := range Duties {
			if !d.Fills() {
				total += p.Rates[d] * (p.End - p.Start)
			}
		}
		f.drawn[i] = total
	}
}

// lasts is the moment at which a volume has been drawn, counted from now.
func (f *follower) lasts(volume float64) float64 {
	before := func(i int) float64 {
		if i == 0 {
			return 0
		}
		return f.drawn[i-1]
	}
	now := &f.Periods[f.period]
	volume += before(f.period) + (f.drawn[f.period]-before(f.period))*(f.now-now.Start)/(now.End-now.Start)
	i := sort.SearchFloat64s(f.drawn, volume+volumeTolerance/10)
	if i == len(f.drawn) {
		return math.Inf(1)
	}
	p := &f.Periods[i]
	return p.Start + (p.End-p.Start)*(volume-before(i))/(f.drawn[i]-before(i))
}

// deadline is when the filling of a tank must end, for it to be certified as the other tanks run out.
func (f *follower) deadline(tank int) float64 {
	own := &f.gauges[tank]
	if !f.timely || own.Rest == 0 || f.now < f.Since {
		return math.Inf(1)
	}
	others := 0.0
	for i := range f.gauges {
		if g := &f.gauges[i]; i != tank && g.closed == None {
			others += max(0, g.level-g.Heel)
		}
	}
	const leeway = 1.0 / 60
	return f.lasts(others) - own.Rest - f.early - leeway
}

// overdue reports whether a tank holds something worth certifying, and should not be filled further.
func (f *follower) overdue(tank int) bool {
	g := &f.gauges[tank]
	return f.timely && g.level-g.Heel >= leastFill*g.Capacity-touching && f.now >= f.deadline(tank)-touching
}

// becomesOverdue is when a tank that is being filled will be, at the present rates.
func (f *follower) becomesOverdue(tank int) float64 {
	g := &f.gauges[tank]
	return max(f.deadline(tank), f.now+(g.Heel+leastFill*g.Capacity-g.level)/g.in)
}

// canBeRelieved reports whether a tank that is being drawn may be filled instead, since another is
// ready to take over. If it is the emptier, that locks up less stock and leaves more room for the receipt.
func (f *follower) canBeRelieved(tank int) bool {
	if !f.timely || f.gauges[tank].Rest == 0 {
		return false
	}
	for i := range f.gauges {
		if g := &f.gauges[i]; i != tank && g.obstacle(Sales, f.now-f.early) == None && g.level-g.Heel >= remnant*g.Capacity {
			return true
		}
	}
	return false
}
