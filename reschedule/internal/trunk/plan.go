package trunk

import (
	"math"
	"slices"

	"github.com/linefill/linefill/state/flow"
)

// price is what one part of a plan costs.
type price struct {
	// cost is all that the simulator would charge but for loss, which is the price of unserved.
	cost, loss, unserved float64
	// fault is a volume that measures the broken rules.
	fault float64
	// extra steers without being a cost: the price of change, and of needless detail.
	extra float64
}

func (p *price) add(other *price) {
	p.cost, p.loss, p.unserved = p.cost+other.cost, p.loss+other.loss, p.unserved+other.unserved
	p.fault, p.extra = p.fault+other.fault, p.extra+other.extra
}

// steer is the figure that the search lowers. Losses and faults count at a weight, and losses never above their price.
func (p *price) steer(weight float64) float64 {
	return p.cost + p.extra + least(p.loss, weight*p.unserved) + weight*p.fault
}

// versions holds a value as it was committed and as it is being tried.
type versions[T any] struct {
	both    [2]T
	current uint8
	tried   bool
}

func (v *versions[T]) now() *T { return &v.both[v.current&1] }

func (v *versions[T]) before() *T { return &v.both[(v.current^1)&1] }

// try turns to the spare value, which the caller fills.
func (v *versions[T]) try() *T {
	v.current, v.tried = v.current^1, true
	return v.now()
}

func (v *versions[T]) settle(keep bool) {
	if v.tried && !keep {
		v.current ^= 1
	}
	v.tried = false
}

// stage is what follows from the genes in one segment.
type stage struct {
	injection versions[injection]
	transit   versions[transit]
	junction  versions[junction]
	// stale marks what must be worked out again.
	staleInjection, staleTransit, staleJunction bool
	weight                                      float64
	// later is the committed figure of all the stages after this one, and laterAvoidable what a
	// change that only passes through them might save of it.
	later, laterAvoidable float64
}

// tankState is what follows from the genes in one tank.
type tankState struct {
	versions[stock]
	stale  bool
	weight float64
}

// plan is a set of genes with their flows and their price. A change to the genes is tried,
// and then committed or undone.
type plan struct {
	*Model
	genes
	stages []stage
	stocks []tankState
	// shared prices what several segments decide together: slots, nominations and peaks of power.
	shared       versions[tally]
	sharedWeight float64
	// value is the committed figure that the search steers by.
	value float64
	// rounding says that the move being made keeps to round volumes and rates at the sources, and
	// roundDeliveries that the search has begun to round those of the depots.
	rounding, roundDeliveries bool
	undoLog

	// The rest is scratch.
	pieces []piece
	feeds  []feed
	passed []float64
	edges  []edge
	shift  []float64
	shares []float64
	inlets []inlet
	loads  [][]load
	// flows are those of a pool, and losses what it cannot do.
	flows, losses []flow.PoolFlow
	// waiting are a junction's pieces on a grid, and step those of one step.
	waiting, step []waiting
}

func newPlan(m *Model) *plan {
	p := &plan{Model: m, stages: make([]stage, len(m.segments)), stocks: make([]tankState, len(m.tanks))}
	p.saved = make([]source, len(m.segments))
	p.setWeights(m.firstWeight)
	return p
}

func (p *plan) setWeights(weight float64) {
	for k := range p.stages {
		p.stages[k].weight = weight
	}
	for i := range p.stocks {
		p.stocks[i].weight = weight
	}
	p.sharedWeight = weight
	p.review()
}

// load replaces the genes, and prices them whole.
func (p *plan) load(g *genes) {
	p.copyFrom(g)
	for k := range p.stages {
		st := &p.stages[k]
		st.staleInjection, st.staleTransit, st.staleJunction = true, true, true
	}
	for i := range p.stocks {
		p.stocks[i].stale = true
	}
	p.evaluate(math.Inf(1))
	p.commit()
}

// review sums the figure that the search lowers, and notes how much of it lies after each stage.
func (p *plan) review() {
	sum := p.shared.now().steer(p.sharedWeight)
	avoidable := sum
	for k := len(p.stages) - 1; k >= 0; k-- {
		st := &p.stages[k]
		st.later, st.laterAvoidable = sum, avoidable*p.params.Hope
		price := st.price()
		own := price.steer(st.weight)
		for _, i := range p.segments[k].settled {
			own += p.stocks[i].now().steer(p.stocks[i].weight)
		}
		sum, avoidable = sum+own, avoidable+own-st.transit.now().carriage
	}
	p.value = sum
}

func (st *stage) price() price {
	sum := st.injection.now().price
	sum.add(&st.transit.now().price)
	sum.add(&st.junction.now().price)
	return sum
}

// sum adds up the whole plan's price.
func (p *plan) sum() price {
	sum := p.shared.now().price
	for k := range p.stages {
		price := p.stages[k].price()
		sum.add(&price)
	}
	for i := range p.stocks {
		sum.add(&p.stocks[i].now().price)
	}
	return sum
}

// evaluate works out all that is stale, and reports whether the plan has become dearer by no
// more than allowed. It gives up as soon as the segments still to come are unlikely to make that so.
func (p *plan) evaluate(allowed float64) bool {
	rise, edited := 0.0, 0
	for k := range p.stages {
		st := &p.stages[k]
		if st.staleJunction {
			edited = max(edited, k)
		}
		if st.staleInjection {
			edited = len(p.stages)
			rise += p.inject(k).steer(st.weight) - st.injection.before().steer(st.weight)
			p.noteInjection(k)
		}
	}
	for k := range p.stages {
		st := &p.stages[k]
		if st.staleTransit {
			rise += p.carry(k).steer(st.weight) - st.transit.before().steer(st.weight)
			st.staleJunction = true
		}
		if st.staleJunction {
			rise += p.divide(k).steer(st.weight) - st.junction.before().steer(st.weight)
			p.noteJunction(k)
		}
		for _, i := range p.segments[k].settled {
			if t := &p.stocks[i]; t.stale {
				*t.try() = p.project(&p.tanks[i], p.feedsOf(i))
				rise += t.now().steer(t.weight) - t.before().steer(t.weight)
			}
		}
		if rise-p.stages[k].hope(k >= edited) > allowed {
			return false
		}
	}
	if len(p.slots)+len(p.nominations) > 0 || p.watchesPower {
		shared := p.shared.try()
		*shared = tally{price: price{fault: p.crowding()}}
		p.priceNominations(&shared.price)
		p.pricePeaks(shared)
		rise += shared.steer(p.sharedWeight) - p.shared.before().steer(p.sharedWeight)
	}
	return p.followPools(rise, allowed) <= allowed
}

// hope is the most that a change can still gain after this stage. Past the last junction that
// it edits, volumes and interfaces are much as they were.
func (st *stage) hope(pastEdits bool) float64 {
	if pastEdits {
		return st.laterAvoidable
	}
	return st.later
}

// noteInjection marks what depends on a source that has been worked out again.
func (p *plan) noteInjection(k int) {
	st, s := &p.stages[k], &p.segments[k]
	st.staleTransit = true
	if s.parent != none {
		p.stages[s.parent].staleJunction = true
	}
	p.noteMoves(s.inlet, st.injection.now().moves, st.injection.before().moves)
}

// noteJunction marks what depends on a junction that has been worked out again.
func (p *plan) noteJunction(k int) {
	now, before := p.stages[k].junction.now(), p.stages[k].junction.before()
	for n, child := range p.segments[k].children {
		if before.onward == nil || !slices.Equal(now.onward[n], before.onward[n]) {
			p.stages[child].staleTransit = true
		}
	}
	p.noteMoves(p.segments[k].outlet, now.moves, before.moves)
}

func (p *plan) noteMoves(tanks []int, now, before [][]move) {
	for product, i := range tanks {
		if i != none && (before == nil || !slices.Equal(now[product], before[product])) {
			p.stocks[i].stale = true
		}
	}
}

func (p *plan) feedsOf(i int) []feed {
	t, feeds := &p.tanks[i], p.feeds[:0]
	for _, k := range t.senders {
		if moves := p.stages[k].injection.now().moves[t.product]; len(moves) > 0 {
			feeds = append(feeds, feed{moves: moves})
		}
	}
	for _, k := range t.receivers {
		moves := p.stages[k].junction.now().moves[t.product]
		feeds = append(feeds, feed{moves: moves})
		if t.Settling > 0 {
			feeds = append(feeds, feed{moves, t.Settling.Hours()})
		}
	}
	p.feeds = feeds
	return feeds
}

// emptied returns n empty lists, in the memory of some earlier ones.
func emptied[T any](lists [][]T, n int) [][]T {
	if lists == nil {
		return make([][]T, n)
	}
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}
