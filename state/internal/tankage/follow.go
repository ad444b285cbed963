package tankage

import (
	"math"
	"slices"
)

// Follow shares a pool's flows among its tanks. The assignments must be in the order of their start.
func (p *Pool) Follow(assignments []Assignment) *Outcome {
	f := newFollower(p)
	f.detailed = true
	f.run(assignments, nil, math.Inf(1))
	return &f.Outcome
}

// gauge is the state of one tank.
type gauge struct {
	*Tank
	level, filled float64
	closed        Obstacle
	// in and out are its rates now, and slope the last one recorded.
	in, out, slope float64
	// lowest is the lowest reading since it was last filled.
	lowest float64
	// enough is the level at which a choice ends its filling early.
	enough float64
}

// share is the rate that one tank carries for a duty, as the Use at an index.
type share struct {
	tank, use int
	rate      float64
}

// lineUp is the state of one duty.
type lineUp struct {
	// shares are those of now, before those of the step before, and last those of the last step with any.
	shares, before, last []share
	// need is the rate that has no tank yet.
	need float64
	// ahead are the assignments that are not over.
	ahead []order
}

// order is an assignment, and the volume that it has failed to carry.
type order struct {
	Assignment
	missed   float64
	since    float64
	obstacle Obstacle
	refused  bool
}

// rule is a way to choose tanks. The zero value is the operator's.
type rule struct {
	// timely looks ahead, to close each tank by its deadline, and early by how many hours it tries to beat that.
	timely bool
	early  float64
}

// follower is one pass through the horizon. It can be run again, which saves allocations.
type follower struct {
	*Pool
	Outcome
	// detailed asks for curves as well, and lossesOnly for no uses, switches or refusals.
	detailed, lossesOnly bool
	// rule is how tanks are chosen, and drawn what looking ahead needs.
	rule
	drawn  []float64
	period int
	now    float64
	gauges []gauge
	duties [Duties]lineUp
	orders [Duties][]order
	// used are the duties that flow at all or have an assignment. A planner's passes would spend most of their time on the others.
	used []Duty

	choices   []choice
	decisions []decision
	ranked    []candidate
	// lost weighs the losses from Since on, and troubled is when they began.
	lost, troubled float64
	// blocked is the volume of those of scheduled duties.
	blocked float64
	// tight is the volume that is drawn within the pool's spare time.
	tight float64
}

func newFollower(p *Pool) *follower { return &follower{Pool: p, gauges: make([]gauge, len(p.Tanks))} }

func (f *follower) reset(assignments []Assignment, choices []choice) {
	f.Outcome = Outcome{Uses: f.Uses[:0], Losses: f.Losses[:0]}
	f.choices, f.decisions, f.lost, f.blocked, f.tight, f.troubled = choices, f.decisions[:0], 0, 0, 0, math.Inf(1)
	for i := range f.Tanks {
		f.gauges[i] = gauge{Tank: &f.Tanks[i], level: f.Tanks[i].Stock, filled: f.Tanks[i].Filled, lowest: math.Inf(1), enough: math.Inf(1), slope: math.NaN()}
	}
	for d := range Duties {
		f.orders[d] = f.orders[d][:0]
	}
	for _, a := range assignments {
		f.orders[a.Duty] = append(f.orders[a.Duty], order{Assignment: a})
	}
	f.used = f.used[:0]
	for d := range Duties {
		flows := len(f.orders[d]) > 0
		for i := 0; !flows && i < len(f.Periods); i++ {
			flows = f.Periods[i].Rates[d] > 0
		}
		l := &f.duties[d]
		l.shares, l.before, l.last, l.ahead = l.shares[:0], l.before[:0], l.last[:0], f.orders[d]
		if flows {
			f.used = append(f.used, d)
		}
	}
	if f.detailed {
		f.Levels = make([][]Point, len(f.Tanks))
	}
}

// run follows the pool to its horizon, or until its cost reaches a limit.
func (f *follower) run(assignments []Assignment, choices []choice, limit float64) {
	f.reset(assignments, choices)
	for i := range f.Periods {
		period := &f.Periods[i]
		f.period, f.now = i, period.Start
		f.begin(period)
		if f.detailed && f.now <= f.Since {
			f.noteFilled()
		}
		// Should two tanks hand a duty back and forth at their limits, the steps grow until time moves on.
		for shortest := 2 * instant; f.now < period.End; {
			f.allot(period)
			end := min(period.End, max(f.nextChange(period.End), f.now+shortest))
			shortest = min(2*shortest, timeTolerance/2)
			if end-f.now > timeTolerance {
				shortest = 2 * instant
			}
			f.advance(end)
		}
		if f.cost() >= limit {
			return
		}
	}
	if f.detailed && f.now <= f.Since {
		f.noteFilled()
	}
}

func (f *follower) noteFilled() {
	f.Filled = f.Filled[:0]
	for i := range f.gauges {
		f.Filled = append(f.Filled, f.gauges[i].filled)
	}
}

// begin opens and closes tanks, and takes the readings.
func (f *follower) begin(period *Period) {
	jumps := len(period.Readings) > 0
	for i := range f.gauges {
		g := &f.gauges[i]
		closed := g.closure(f.now)
		jumps = jumps || (closed == OtherProduct) != (g.closed == OtherProduct)
		g.closed = closed
	}
	for _, r := range period.Readings {
		if r.Tank == Whole {
			f.spread(r.Stock - f.total())
		} else {
			f.read(r)
		}
	}
	if jumps && f.detailed {
		f.Totals = append(f.Totals, Point{f.now, f.total()})
	}
}

// read takes a tank's reading. One that has risen, though nothing was to fill it, must rest all the same.
func (f *follower) read(r Reading) {
	g := &f.gauges[r.Tank]
	g.level, g.lowest = r.Stock, min(g.lowest, r.Stock)
	if g.level > g.lowest+unplannedRise*g.Capacity {
		g.filled, g.lowest = f.now, g.level
	}
}

func (f *follower) total() float64 {
	total := 0.0
	for i := range f.gauges {
		if g := &f.gauges[i]; g.closed != OtherProduct {
			total += g.level
		}
	}
	return total
}

// spread puts what a reading of the whole pool adds or takes where the projection
// is least sure: into the tanks in use, then the other open ones, then any.
func (f *follower) spread(surplus float64) {
	rounds := []func(*gauge) bool{
		func(g *gauge) bool { return g.out > 0 }, func(g *gauge) bool { return g.in > 0 },
		func(g *gauge) bool { return g.closed == None }, func(*gauge) bool { return true },
	}
	var last *gauge
	shift := func(takes func(*gauge) bool, lowest func(*gauge) float64) {
		for i := range f.gauges {
			if g := &f.gauges[i]; g.closed != OtherProduct && takes(g) {
				change := min(max(surplus, min(0, lowest(g)-g.level)), max(0, g.Capacity-g.level))
				g.level, surplus, last = g.level+change, surplus-change, g
			}
		}
	}
	for _, takes := range rounds {
		shift(takes, func(g *gauge) float64 { return g.Heel })
	}
	shift(rounds[len(rounds)-1], func(*gauge) float64 { return 0 })
	if last != nil {
		last.level += surplus
	}
}

// nextChange is the first moment at which the shares may no longer hold.
func (f *follower) nextChange(end float64) float64 {
	sooner := func(t float64) {
		if t > f.now+instant && t < end {
			end = t
		}
	}
	for i := range f.gauges {
		g := &f.gauges[i]
		switch slope := g.in - g.out; {
		case slope > touching:
			top := g.Capacity
			if g.level < g.enough-touching { // an assignment may fill it further than a choice would
				top = min(top, g.enough)
			}
			sooner(f.now + max(2*instant, (top-g.level)/slope))
		case slope < -touching:
			sooner(f.now + max(2*instant, (g.Heel-g.level)/slope))
		}
		if g.in == 0 && g.Rest > 0 {
			sooner(g.filled + g.Rest)
		} else if f.timely && g.Rest > 0 {
			sooner(f.becomesOverdue(i))
		}
	}
	for _, d := range f.used {
		for i := range f.duties[d].ahead {
			o := &f.duties[d].ahead[i]
			sooner(o.Start)
			sooner(o.End)
			if o.Start > f.now+instant {
				break
			}
		}
	}
	return end
}

// advance moves the levels on at the present shares.
func (f *follower) advance(end float64) {
	during := Span{f.now, end}
	for _, d := range f.used {
		if l := &f.duties[d]; len(l.shares) > 0 || l.need > 0 {
			if !f.lossesOnly {
				f.account(d, during)
				f.judge(d, during)
			}
			f.close(d, during)
		}
	}
	if f.detailed {
		f.draw(during)
	}
	for i := range f.gauges {
		g := &f.gauges[i]
		g.level += (g.in - g.out) * (end - f.now)
		if spare := g.filled + g.Rest + f.Spare; f.Spare > 0 && g.Rest > 0 && spare > f.now && f.now >= f.Since {
			f.tight += g.out * (min(end, spare) - f.now)
		}
		if g.in > 0 {
			g.filled, g.lowest = end, math.Inf(1)
		}
	}
	f.now = end
}

// account adds a step to a duty's uses and switches.
func (f *follower) account(d Duty, during Span) {
	l, hours, future := &f.duties[d], during.End-during.Start, during.Start >= f.Since
	for i := range l.shares {
		s := &l.shares[i]
		if earlier := find(l.before, s.tank); earlier != nil {
			s.use = earlier.use
		} else {
			s.use, f.Uses = len(f.Uses), append(f.Uses, Use{Assignment: Assignment{during, s.tank, d}})
		}
		f.Uses[s.use].End = during.End
		f.Uses[s.use].Volume += s.rate * hours
		if future && len(l.last) > 0 && find(l.last, s.tank) == nil {
			f.Switches++
		}
	}
}

// close ends a step of a duty, and loses what has no tank.
func (f *follower) close(d Duty, during Span) {
	l := &f.duties[d]
	if len(l.shares) > 0 {
		l.last = append(l.last[:0], l.shares...)
	}
	if l.need == 0 {
		return
	}
	f.Losses = append(f.Losses, Loss{during, d, l.need})
	if during.Start >= f.Since {
		f.lose(d, l.need*(during.End-during.Start))
	}
}

func find(shares []share, tank int) *share {
	for i := range shares {
		if shares[i].tank == tank {
			return &shares[i]
		}
	}
	return nil
}

// judge refuses an assignment once the volume that had to go elsewhere exceeds its tolerance.
func (f *follower) judge(d Duty, during Span) {
	l := &f.duties[d]
	active := l.active(f.now)
	if len(active) == 0 || during.Start < f.Since {
		return
	}
	elsewhere := l.need
	for _, s := range l.shares {
		if !slices.ContainsFunc(active, func(o order) bool { return o.Tank == s.tank && o.End > f.now }) {
			elsewhere += s.rate
		}
	}
	for i := range active {
		o := &active[i]
		if elsewhere == 0 || o.refused || o.End <= f.now {
			continue
		}
		if o.missed == 0 {
			o.since = f.now
		}
		o.missed += elsewhere * (during.End - during.Start)
		o.obstacle = f.obstacleOnceShared(d, o)
		allowed := volumeTolerance + elsewhere*timeTolerance
		if o.obstacle == Full || o.obstacle == Empty {
			allowed += earlySwitch * f.Tanks[o.Tank].Capacity
		}
		o.refused = o.missed > allowed
		if o.refused {
			f.Refusals = append(f.Refusals, Refusal{o.Assignment, o.since, o.obstacle})
		}
	}
}

// obstacleOnceShared keeps the first reason: a tank that was empty is not excused, or blamed, for being refilled.
func (f *follower) obstacleOnceShared(d Duty, o *order) Obstacle {
	if o.obstacle != None {
		return o.obstacle
	}
	if obstacle := f.gauges[o.Tank].obstacle(d, f.now+timeTolerance); obstacle != None {
		return obstacle
	}
	return TooSlow
}

// active drops the assignments that are over, and returns those that have begun.
func (l *lineUp) active(now float64) []order {
	for len(l.ahead) > 0 && l.ahead[0].End <= now+instant {
		l.ahead = l.ahead[1:]
	}
	n := 0
	for n < len(l.ahead) && l.ahead[n].Start <= now+instant {
		n++
	}
	return l.ahead[:n]
}

// draw adds a step to the curves.
func (f *follower) draw(during Span) {
	var floorBefore, floorAfter float64
	for i := range f.gauges {
		g := &f.gauges[i]
		if g.closed == OtherProduct {
			continue
		}
		slope, curve := g.in-g.out, f.Levels[i]
		next := Point{during.End, g.level + slope*(during.End-during.Start)}
		switch last := len(curve) - 1; {
		case last < 0 || curve[last].Level != g.level:
			curve = append(curve, Point{during.Start, g.level}, next)
		case slope == g.slope:
			curve[last] = next
		default:
			curve = append(curve, next)
		}
		f.Levels[i], g.slope = curve, slope
		if obstacle := g.obstacle(Sales, f.now); obstacle == None || obstacle == Empty {
			floorBefore, floorAfter = floorBefore+min(g.Heel, g.level), floorAfter+min(g.Heel, next.Level)
		} else {
			floorBefore, floorAfter = floorBefore+g.level, floorAfter+next.Level
		}
	}
	if last := len(f.Floor) - 1; last < 0 || f.Floor[last].Level != floorBefore {
		f.Floor = append(f.Floor, Point{during.Start, floorBefore})
	}
	f.Floor = append(f.Floor, Point{during.End, floorAfter})
}
