package plan

import "github.com/linefill/linefill/reschedule/internal/model"

// Plan is a set of lots with all their consequences. A move lifts and puts
// lots, then asks for a price, then commits or undoes. Once warm, none of it allocates.
type Plan struct {
	Problem
	Lanes    []Lane
	Accounts []Account
	lots     []*Lot
	unused   []*Lot
	// FrozenUntil is the time before which nothing may change.
	FrozenUntil model.Second

	// total is the true cost with the price of change, and faulty the accounts with a fault.
	total, change, unserved float64
	faulty                  int
	// BandShare discounts the band term, and LotPenalty is a price per lot; both only guide the search.
	BandShare, LotPenalty float64
	// Smoothing is the width over which the price of missing a target is rounded off; see smoothing.go.
	Smoothing float64

	// The move under way.
	undoLog             []edit
	repumped            []*Lot
	queue               []*Lot
	touched             []int32
	invalid             bool
	puts, displacements int
	lotDelta            float64

	best incumbent

	// leeway is how much of the simulator's tolerance the lot being pumped may use on a sequence or a margin.
	leeway float64

	// Scratch memory.
	displaced, held   []Order
	arriving, leaving []model.Parcel
	slugs             []slug
	ramps             []model.Ramp
	workspace         model.Workspace
	unsaved           []*Lot
}

// edit is one lot put on its lanes, or lifted off them.
type edit struct {
	lot *Lot
	put bool
}

// New is the empty plan.
func New(m *Problem) *Plan {
	p := &Plan{
		Problem: *m, Lanes: make([]Lane, m.LaneCount), Accounts: make([]Account, len(m.Tanks)+len(m.Pricers)),
		BandShare: 1,
	}
	for i := range p.Accounts {
		p.Accounts[i].Weight = m.Scale.Weight
	}
	p.Forget()
	p.Load(nil)
	return p
}

// loadBatch is how many lots are priced at once while a plan is loaded.
const loadBatch = 16

// Load replaces all lots by orders that are known to fit together.
func (p *Plan) Load(orders []Order) {
	floor := p.FrozenUntil
	p.FrozenUntil = 0
	p.clear()
	p.held = append(p.held[:0], orders...)
	sortByStart(p.held)
	for _, o := range p.held {
		p.puts = 0
		p.Put(o, ifFree)
		p.invalid = false
		if len(p.undoLog) >= loadBatch {
			p.Force()
		}
	}
	p.held = p.held[:0]
	p.Force()
	if p.HasStandingLimits || p.HasBatchSizes {
		p.closePipes()
	}
	p.FrozenUntil = floor
}

func (p *Plan) clear() {
	p.unused = p.unused[:0]
	for i := len(p.lots) - 1; i >= 0; i-- {
		l := p.lots[i]
		l.Placed, l.booked = false, false
		p.unused = append(p.unused, l)
		p.markUnsaved(l)
	}
	for i := range p.Lanes {
		p.Lanes[i] = p.Lanes[i][:0]
	}
	p.total, p.change, p.unserved, p.faulty = 0, 0, 0, 0
	if p.agreed != nil {
		p.total, p.change = p.agreed.whole, p.agreed.whole
	}
	for i := range p.Accounts {
		g := &p.Accounts[i]
		if i < len(p.Tanks) {
			g.Curve.reset(&p.Tanks[i])
			g.Bill = p.tankBill(int32(i), g.Curve.Final().SoFar, g.Curve.Final().Level)
		} else {
			g.Entries = g.Entries[:0]
			g.Bill = p.Pricers[i-len(p.Tanks)].Price(nil, &p.workspace, nil)
		}
		if int32(i) >= p.FirstPool {
			g.Bill = beyond(g.Bill, p.Accounts[p.pool(int32(i)).Tank].Curve.Final().SoFar)
		}
		p.count(int32(i), 1)
	}
}

// closePipes ends each pipe with a lot of nothing, which prices its last batch and last stand.
func (p *Plan) closePipes() {
	for i := range p.Pipes {
		s := &model.Service{Legs: []model.Leg{{Pipe: int32(i), Forward: true}}, Lane: int32(i), Closing: true, Source: model.None}
		l := p.newLot(Order{Service: s, Start: p.Horizon, Pinned: true})
		l.End, l.segments, l.Lanes = p.Horizon+1, l.segments[:0], append(l.Lanes[:0], int32(i))
		p.place(l)
	}
	p.Force()
}

// count adds an account's bill to the totals as the simulator would price it, except that
// it forgives no shortage for being within the tolerance: that is for rounding.
func (p *Plan) count(index int32, sign int) {
	b := &p.Accounts[index].Bill
	cost, unserved := b.Cost+p.Prices.Band*b.Band, 0.0
	if b.Short > model.Trace {
		cost, unserved = cost+p.ShortagePrices[index]*b.Short, b.Short
	}
	if b.Lost > model.Trace {
		cost, unserved = cost+p.Prices.Curtailment*b.Lost, unserved+b.Lost
	}
	p.total += float64(sign) * cost
	p.unserved += float64(sign) * unserved
	if b.Fault > model.Trace {
		p.faulty += sign
	}
}

func (p *Plan) newLot(o Order) *Lot {
	if len(p.unused) == 0 {
		p.lots = append(p.lots, &Lot{id: int32(len(p.lots)), Now: &Outcome{}, before: &Outcome{}})
		p.unused = append(p.unused, p.lots[len(p.lots)-1])
	}
	l := p.unused[len(p.unused)-1]
	l.Order, p.unused = o, p.unused[:len(p.unused)-1]
	return l
}

func (p *Plan) place(l *Lot) {
	p.setPlaced(l, true)
	p.undoLog = append(p.undoLog, edit{l, true})
}

// Lift takes a lot out and returns its order. A lot that may not move abandons the move.
func (p *Plan) Lift(l *Lot) Order {
	if !l.Placed || !p.Movable(l) {
		p.invalid = true
		return l.Order
	}
	p.remove(l)
	return l.Released()
}

func (p *Plan) remove(l *Lot) {
	p.setPlaced(l, false)
	p.undoLog = append(p.undoLog, edit{l, false})
}

// Abandon marks the move under way as impossible. Whatever it does from then on is ignored, and settle undoes it.
func (p *Plan) Abandon() { p.invalid = true }

// Abandoned reports whether the move under way has turned out impossible.
func (p *Plan) Abandoned() bool { return p.invalid }

// Movable reports whether a lot is neither frozen nor pinned.
func (p *Plan) Movable(l *Lot) bool { return l.Start >= p.FrozenUntil && !l.Pinned }

func (p *Plan) setPlaced(l *Lot, placed bool) {
	l.Placed = placed
	for _, n := range l.Lanes {
		if placed {
			p.Lanes[n].add(l)
		} else {
			p.Lanes[n].drop(l)
		}
	}
}

// commit keeps the move, which has been priced in full.
func (p *Plan) commit() {
	for _, s := range p.undoLog {
		l := s.lot
		switch {
		case s.put && l.Placed:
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
		g := &p.Accounts[index]
		if int(index) < len(p.Tanks) {
			g.Curve.accept()
			g.trial = p.tankBill(index, g.Curve.Final().SoFar, g.Curve.Final().Level)
		} else {
			g.Entries, g.proposed = g.proposed, g.Entries
		}
		p.count(index, -1)
		g.Bill, g.touched = g.trial, false
		p.count(index, 1)
	}
	p.endMove()
}

// undo takes the move back, however far its pricing got.
func (p *Plan) undo() {
	for _, l := range p.repumped {
		l.Now, l.before = l.before, l.Now
	}
	for _, l := range p.queue {
		l.queued = false
	}
	for i := len(p.undoLog) - 1; i >= 0; i-- {
		s := p.undoLog[i]
		p.setPlaced(s.lot, !s.put)
		if s.put {
			p.unused = append(p.unused, s.lot)
		}
	}
	for _, index := range p.touched {
		g := &p.Accounts[index]
		g.touched, g.Curve.edges = false, g.Curve.edges[:0]
	}
	p.endMove()
}

func (p *Plan) endMove() {
	p.undoLog, p.repumped, p.queue, p.touched = p.undoLog[:0], p.repumped[:0], p.queue[:0], p.touched[:0]
	p.invalid, p.puts, p.displacements, p.lotDelta = false, 0, 0, 0
}

// Orders lists the plan's decisions.
func (p *Plan) Orders() []Order {
	var orders []Order
	for _, l := range p.lots {
		if l.Placed && !l.Service.Closing {
			orders = append(orders, l.Order)
		}
	}
	return orders
}
