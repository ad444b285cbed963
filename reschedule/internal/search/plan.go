package search

// plan is a set of lots with all their consequences. A move lifts and puts
// lots, then asks for a price, then commits or undoes. Once warm, none of it allocates.
type plan struct {
	*Model
	lanes   []lane
	ledgers []ledger
	lots    []*lot
	unused  []*lot
	// floor is the time before which nothing may change.
	floor second

	// total is the true cost with the price of change, and faulty the ledgers with a fault.
	total, change, unserved float64
	faulty                  int
	// bandShare discounts the band term, and clutter is a price per lot; both only guide the search.
	bandShare, clutter float64

	// The move under way.
	journal  []step
	repumped []*lot
	queue    []*lot
	touched  []int32
	spoilt   bool
	puts     int
	lotDelta float64

	// focus and watched are the lanes and ledgers that moves start from.
	focus, watched, troubled []int32
	near                     struct{ lanes, ledgers, troubled []int32 }
	wheels                   [2][]func(*plan)
	stage                    int
	best                     incumbent

	// Scratch memory.
	displaced, held   []order
	times, batches    []order
	ahead             []*lot
	timesEnd          second
	arriving, leaving []parcel
	workspace         workspace
	unsaved           []*lot
	dice              dice
}

// step is one lot put on its lanes, or lifted off them.
type step struct {
	lot *lot
	put bool
}

func newPlan(m *Model, seed uint64) *plan {
	p := &plan{
		Model: m, lanes: make([]lane, m.lanes), ledgers: make([]ledger, len(m.tanks)+len(m.books)),
		bandShare: 1, dice: dice{seed},
	}
	for i := range p.ledgers {
		p.ledgers[i].weight = m.scale.weight
	}
	p.wheels = [2][]func(*plan){m.wheel(shaping), m.wheel(polishing)}
	p.forget()
	p.attend(nil)
	p.load(nil)
	return p
}

// load replaces all lots by orders that are known to fit together.
func (p *plan) load(orders []order) {
	floor := p.floor
	p.floor = 0
	p.clear()
	p.held = append(p.held[:0], orders...)
	sortByStart(p.held)
	for _, o := range p.held {
		p.puts = 0
		p.put(o, ifFree)
		p.spoilt = false
		if len(p.journal) >= 16 {
			p.force()
		}
	}
	p.held = p.held[:0]
	p.force()
	if p.cools || p.sized {
		p.closePipes()
	}
	p.floor = floor
}

func (p *plan) clear() {
	p.unused = p.unused[:0]
	for i := len(p.lots) - 1; i >= 0; i-- {
		l := p.lots[i]
		l.placed, l.booked = false, false
		p.unused = append(p.unused, l)
		p.markUnsaved(l)
	}
	for i := range p.lanes {
		p.lanes[i] = p.lanes[i][:0]
	}
	p.total, p.change, p.unserved, p.faulty = 0, 0, 0, 0
	if p.agreed != nil {
		p.total, p.change = p.agreed.whole, p.agreed.whole
	}
	for i := range p.ledgers {
		g := &p.ledgers[i]
		if i < len(p.tanks) {
			g.curve.reset(&p.tanks[i])
			g.bill = p.tankBill(int32(i), g.curve.final().soFar, g.curve.final().level)
		} else {
			g.entries = g.entries[:0]
			g.bill = p.books[i-len(p.tanks)].price(nil, &p.workspace, nil)
		}
		p.count(&g.bill, 1)
	}
}

// closePipes ends each pipe with a lot of nothing, which prices its last batch and last stand.
func (p *plan) closePipes() {
	for i := range p.pipes {
		s := &service{legs: []leg{{pipe: int32(i), forward: true}}, lane: int32(i), closing: true, source: none}
		l := p.newLot(order{service: s, start: p.horizon, pinned: true})
		l.end, l.segments, l.lanes = p.horizon+1, l.segments[:0], append(l.lanes[:0], int32(i))
		p.place(l)
	}
	p.force()
}

// count adds a bill to the totals as the simulator would price it, except that
// it forgives no shortage for being within the tolerance: that is for rounding.
func (p *plan) count(b *bill, sign int) {
	cost, unserved := b.cost+p.prices.band*b.band, 0.0
	if b.short > trace {
		cost, unserved = cost+p.prices.shortage*b.short, b.short
	}
	if b.lost > trace {
		cost, unserved = cost+p.prices.curtailment*b.lost, unserved+b.lost
	}
	p.total += float64(sign) * cost
	p.unserved += float64(sign) * unserved
	if b.fault > trace {
		p.faulty += sign
	}
}

func (p *plan) newLot(o order) *lot {
	if len(p.unused) == 0 {
		p.lots = append(p.lots, &lot{id: int32(len(p.lots)), now: &outcome{}, before: &outcome{}})
		p.unused = append(p.unused, p.lots[len(p.lots)-1])
	}
	l := p.unused[len(p.unused)-1]
	l.order, p.unused = o, p.unused[:len(p.unused)-1]
	return l
}

func (p *plan) place(l *lot) {
	p.setPlaced(l, true)
	p.journal = append(p.journal, step{l, true})
}

// lift takes a lot out and returns its order. A lot that may not move spoils the move.
func (p *plan) lift(l *lot) order {
	if !l.placed || !p.movable(l) {
		p.spoilt = true
		return l.order
	}
	p.remove(l)
	return l.loosened()
}

func (p *plan) remove(l *lot) {
	p.setPlaced(l, false)
	p.journal = append(p.journal, step{l, false})
}

func (p *plan) movable(l *lot) bool { return l.start >= p.floor && !l.pinned }

func (p *plan) setPlaced(l *lot, placed bool) {
	l.placed = placed
	for _, n := range l.lanes {
		if placed {
			p.lanes[n].add(l)
		} else {
			p.lanes[n].drop(l)
		}
	}
}

// commit keeps the move, which has been priced in full.
func (p *plan) commit() {
	for _, s := range p.journal {
		l := s.lot
		switch {
		case s.put && l.placed:
			l.booked, p.change = true, p.change+l.change
		case !s.put && l.booked:
			l.booked, p.change = false, p.change-l.change
		}
		if !s.put {
			p.unused = append(p.unused, l)
		}
		p.markUnsaved(l)
	}
	p.total += p.lotDelta
	for _, index := range p.touched {
		g := &p.ledgers[index]
		if int(index) < len(p.tanks) {
			g.curve.accept()
			g.trial = p.tankBill(index, g.curve.final().soFar, g.curve.final().level)
		} else {
			g.entries, g.proposed = g.proposed, g.entries
		}
		p.count(&g.bill, -1)
		g.bill, g.touched = g.trial, false
		p.count(&g.bill, 1)
	}
	p.endMove()
}

// undo takes the move back, however far its pricing got.
func (p *plan) undo() {
	for _, l := range p.repumped {
		l.now, l.before = l.before, l.now
	}
	for _, l := range p.queue {
		l.queued = false
	}
	for i := len(p.journal) - 1; i >= 0; i-- {
		s := p.journal[i]
		p.setPlaced(s.lot, !s.put)
		if s.put {
			p.unused = append(p.unused, s.lot)
		}
	}
	for _, index := range p.touched {
		g := &p.ledgers[index]
		g.touched, g.curve.edges = false, g.curve.edges[:0]
	}
	p.endMove()
}

func (p *plan) endMove() {
	p.journal, p.repumped, p.queue, p.touched = p.journal[:0], p.repumped[:0], p.queue[:0], p.touched[:0]
	p.spoilt, p.puts, p.lotDelta = false, 0, 0
}

// orders lists the plan's decisions.
func (p *plan) orders() []order {
	var orders []order
	for _, l := range p.lots {
		if l.placed && !l.service.closing {
			orders = append(orders, l.order)
		}
	}
	return orders
}
