package tankage

import (
	"cmp"
	"math"
	"slices"
)

// obstacle says why the tank cannot do a duty, given the shares that it has already.
func (g *gauge) obstacle(d Duty, now float64) Obstacle {
	switch fills := d.Fills(); {
	case g.closed != None:
		return g.closed
	case fills && g.level >= g.Capacity-touching:
		return Full
	case fills && g.Rest > 0 && g.out > 0:
		return BeingDrawn
	case !fills && g.Rest > 0 && (g.in > 0 || now < g.filled+g.Rest-instant):
		return Resting
	case !fills && g.level <= g.Heel+touching:
		return Empty
	}
	return None
}

// spare is the rate that the tank can still carry for a duty.
func (g *gauge) spare(d Duty) float64 {
	if d.Fills() {
		return g.FillRate - g.in
	}
	return g.DrawRate - g.out
}

// allot shares the period's rates among the tanks, for the step that begins now.
func (f *follower) allot(period *Period) {
	for i := range f.gauges {
		f.gauges[i].in, f.gauges[i].out = 0, 0
	}
	for _, d := range f.used {
		l := &f.duties[d]
		l.before, l.shares, l.need = l.shares, l.before[:0], period.Rates[d]
	}
	// All assignments go first, so that no duty takes by choice the tank of another.
	for _, d := range f.used {
		if l := &f.duties[d]; l.need > 0 && len(l.ahead) > 0 {
			f.obey(d)
		}
	}
	for _, d := range f.used {
		if f.duties[d].need > 0 {
			f.dispatch(d)
		}
	}
	for _, d := range f.used {
		if f.duties[d].need > 0 {
			f.passThrough(d)
		}
	}
}

// give has a tank carry up to a rate of a duty.
func (f *follower) give(d Duty, tank int, most float64) {
	l, g := &f.duties[d], &f.gauges[tank]
	rate := min(l.need, most, g.spare(d))
	if rate <= touching {
		return
	}
	// As for pipes, a rate may exceed its limit by a thousandth.
	if l.need-rate <= touching || rate < most && l.need <= rate*1.001 {
		rate = l.need
	}
	l.need -= rate
	if d.Fills() {
		g.in += rate
	} else {
		g.out += rate
	}
	if own := find(l.shares, tank); own != nil {
		own.rate += rate
	} else {
		l.shares = append(l.shares, share{tank: tank, rate: rate})
	}
}

func (f *follower) giveIfFree(d Duty, tank int, now float64) {
	if f.gauges[tank].obstacle(d, now) == None {
		f.give(d, tank, math.Inf(1))
	}
}

// obey uses the tanks that are assigned now or within the tolerance. After one
// that is full or empty early, the next one takes over at once.
func (f *follower) obey(d Duty) {
	l := &f.duties[d]
	early := false
	for _, o := range l.active(f.now) {
		if o.End > f.now+instant {
			f.giveIfFree(d, o.Tank, f.now+timeTolerance)
			obstacle := f.gauges[o.Tank].obstacle(d, f.now)
			early = early || obstacle == Full || obstacle == Empty
		}
	}
	for i := len(l.active(f.now)); i < len(l.ahead) && l.need > 0; i++ {
		if o := &l.ahead[i]; o.Start <= f.now+timeTolerance || early && o.Start <= l.ahead[0].End+timeTolerance {
			f.giveIfFree(d, o.Tank, f.now+timeTolerance)
		} else {
			return
		}
	}
}

// dispatch stays on the tanks in use while they will do, and then decides on others.
func (f *follower) dispatch(d Duty) {
	l := &f.duties[d]
	for _, s := range l.before {
		if g := &f.gauges[s.tank]; !d.Fills() || g.level < g.enough-touching && !f.overdue(s.tank) {
			f.giveIfFree(d, s.tank, f.now)
		}
	}
	for l.need > 0 && f.rank(d) {
		var c choice
		if f.now >= f.Since {
			if n := len(f.decisions); n < len(f.choices) {
				c = f.choices[n]
			}
			f.decisions = append(f.decisions, decision{f.now, d, len(f.ranked)})
		}
		tank := f.ranked[min(int(c.rank), len(f.ranked)-1)].tank
		if g := &f.gauges[tank]; d.Fills() {
			g.enough = math.Inf(1)
			if c.halvings > 0 {
				g.enough = g.level + math.Ldexp(g.Capacity-g.level, -int(c.halvings))
			}
		}
		f.give(d, tank, math.Inf(1))
	}
	if l.need > 0 && d.Scheduled() {
		f.displace(d)
	}
}

// displace takes tanks away from sales and production, for a scheduled duty that has no other.
func (f *follower) displace(d Duty) {
	other := &f.duties[Production]
	if d.Fills() {
		other = &f.duties[Sales]
	}
	other.shares = slices.DeleteFunc(other.shares, func(s share) bool {
		g := &f.gauges[s.tank]
		was := *g
		if d.Fills() {
			g.out -= s.rate
		} else {
			g.in -= s.rate
		}
		if f.duties[d].need == 0 || g.Rest == 0 || g.obstacle(d, f.now) != None {
			*g = was
			return false
		}
		other.need += s.rate
		f.give(d, s.tank, math.Inf(1))
		return true
	})
}

// candidate is a tank that can do a duty. The lower class goes first, then the lower score.
type candidate struct {
	tank, class int
	score       float64
}

// The classes of candidates.
const (
	lastUsed = iota
	idle
	// needed is a tank whose stock must be ready soon or, for drawing, has only just become so.
	needed
	busy
	nearlySpent
)

// rank lists the tanks that can take on a duty, the operator's choice first.
// That is the emptiest for filling. For drawing it is the fullest, which lasts
// longest; but of tanks that rest the emptiest, which is soonest free to be filled.
func (f *follower) rank(d Duty) bool {
	f.ranked = f.ranked[:0]
	for i := range f.gauges {
		g := &f.gauges[i]
		if g.obstacle(d, f.now) != None || g.spare(d) <= touching {
			continue
		}
		usable, room := g.level-g.Heel, g.Capacity-g.level
		c, left := candidate{i, f.class(d, i), -usable}, usable
		switch {
		case d.Fills() && g.Rest > 0:
			c.score, left = usable-room/1000, min(room, g.enough-g.level)
		case d.Fills():
			c.score, left = -room, room
		case g.Rest > 0:
			c.score = usable
		}
		switch {
		case left < remnant*g.Capacity:
			c.class = nearlySpent
		case d.Fills() && f.overdue(i), !d.Fills() && g.Rest > 0 && f.now < g.filled+g.Rest+f.early:
			c.class = max(c.class, needed)
		}
		f.ranked = append(f.ranked, c)
	}
	slices.SortStableFunc(f.ranked, func(a, b candidate) int { return cmp.Or(a.class-b.class, cmp.Compare(a.score, b.score)) })
	return len(f.ranked) > 0
}

func (f *follower) class(d Duty, tank int) int {
	g := &f.gauges[tank]
	for _, other := range f.used {
		if l := &f.duties[other]; other.Fills() != d.Fills() && (find(l.before, tank) != nil || find(l.shares, tank) != nil) {
			if d.Fills() && f.canBeRelieved(tank) {
				return idle
			}
			return busy
		}
	}
	// Adding to a certified tank would lock up all that it holds.
	certified := g.Rest > 0 && f.now >= g.filled+g.Rest
	if find(f.duties[d].last, tank) != nil && (!d.Fills() || !certified) {
		return lastUsed
	}
	return idle
}

// passThrough lets an empty tank give what it is getting, and a full one take what it is giving.
func (f *follower) passThrough(d Duty) {
	for i := range f.gauges {
		g := &f.gauges[i]
		switch obstacle := g.obstacle(d, f.now); {
		case g.Rest > 0:
		case obstacle == Full:
			f.give(d, i, g.out-g.in)
		case obstacle == Empty && g.level >= g.Heel-touching:
			f.give(d, i, g.in-g.out)
		}
	}
}
