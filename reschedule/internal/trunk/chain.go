package trunk

import (
	"math"
	"math/rand/v2"
)

// chain is a plan that one thread anneals.
type chain struct {
	*plan
	rand  *rand.Rand
	best  Solution
	moves int64
	// odds is scratch for drawing.
	odds []float64
}

// Solution is the best plan of a search.
type Solution struct {
	genes genes
	price price
	// kept counts the plans that have been the best.
	kept int
}

// Unchanged reports whether the plan is the one that the search began with.
func (s *Solution) Unchanged() bool { return s.kept <= 1 }

// Cost is the plan's price, without the price of change, and Unserved its shortage plus curtailment.
func (s *Solution) Cost() (cost, unserved float64) {
	if s.price.unserved > negligible {
		unserved = s.price.unserved
	}
	return s.price.cost + s.price.loss, unserved
}

// Sound reports whether the plan has no fault.
func (s *Solution) Sound() bool { return s.price.fault <= negligible }

// beats prefers a plan without a fault, and otherwise the cheaper.
func (m *Model) beats(p, other *price) bool {
	if p.fault > negligible != (other.fault > negligible) {
		return p.fault < other.fault
	}
	return m.merit(p)+m.slip(p) < m.merit(other)+m.slip(other)
}

// slip is the extra price of a loss in a plan that owes nothing to an earlier one.
func (m *Model) slip(p *price) float64 {
	if p.unserved <= negligible || m.patterns != nil {
		return 0
	}
	return min(m.params.SlipBonus*p.cost, m.params.SlipWeight*p.loss)
}

// merit is the figure by which plans are compared, whatever their weights.
func (m *Model) merit(p *price) float64 {
	merit := p.cost + p.extra + p.loss + p.fault*m.lastWeight
	if p.unserved+p.fault > negligible {
		merit += m.params.ServiceBonus * p.cost
	}
	return merit
}

// remember keeps the plan if it is the best so far.
func (c *chain) remember() {
	sum, toBeat := c.sum(), c.best.price
	if c.best.Unchanged() {
		// Any change to a schedule has to be worth the telling.
		toBeat.extra -= c.detailPrice
	}
	if c.best.kept == 0 || c.beats(&sum, &toBeat) {
		c.best.genes.copyFrom(&c.genes)
		c.best.price, c.best.kept = sum, c.best.kept+1
	}
}

// rememberSoundPart remembers the plan up to its first fault. That is better than nothing, should the fault never go.
func (c *chain) rememberSoundPart() {
	const attempts = 8
	var whole genes
	whole.copyFrom(&c.genes)
	for n, until := 0, c.horizon; n < attempts && c.sum().fault > negligible; n++ {
		until = min(c.firstFault(), until*(1-float64(n)/(attempts-1)))
		c.stopSources(window{until, c.horizon})
	}
	c.load(&whole)
}

// firstFault is no later than the worst fault of any segment or tank.
func (p *plan) firstFault() float64 {
	first := min(p.horizon, p.firstTankFault())
	if shared := p.shared.now(); shared.breach.volume > 0 {
		first = min(first, shared.breach.start)
	}
	for k := range p.stages {
		st := &p.stages[k]
		for _, t := range []*tally{&st.injection.now().tally, &st.transit.now().tally, &st.junction.now().tally} {
			if t.fault > 0 {
				first = min(first, t.breach.start)
			}
		}
	}
	return first
}

// try makes one move, and keeps it by the Metropolis rule.
func (c *chain) try(change func(*chain) bool, temperature float64) bool {
	if !change(c) || !c.evaluate(temperature*c.rand.ExpFloat64()) {
		c.undo()
		return false
	}
	c.commit()
	c.remember()
	return true
}

// reweigh raises the weight of each part that has a loss or a fault, and lowers the others to no less than floor.
func (c *chain) reweigh(floor float64) {
	next := func(weight float64, p price) float64 {
		if p.fault+p.unserved > negligible/10 {
			return min(c.lastWeight, max(floor, weight*c.params.Tighten))
		}
		return max(floor, weight*c.params.Relax)
	}
	for k := range c.stages {
		c.stages[k].weight = next(c.stages[k].weight, c.stages[k].price())
	}
	for i := range c.stocks {
		c.stocks[i].weight = next(c.stocks[i].weight, c.stocks[i].now().price)
	}
	c.sharedWeight = next(c.sharedWeight, c.shared.now().price)
	c.review()
}

// dropSpareLots forgets the lots that lie far beyond the last that is pumped. Moves push them there, and would never end.
func (c *chain) dropSpareLots() {
	const spare = 16
	for k := range c.sources {
		if src := &c.sources[k]; c.segments[k].order == nil && len(src.lots) > c.stages[k].injection.now().reached+spare && src.profile[len(src.profile)-1].rate > 0 {
			src.lots = src.lots[:c.stages[k].injection.now().reached+spare]
		}
	}
}

func (c *chain) chance(p float64) bool { return c.rand.Float64() < p }

func (c *chain) sign() float64 { return float64(2*c.rand.IntN(2) - 1) }

func (c *chain) logUniform(low, high float64) float64 {
	return low * math.Exp(c.rand.Float64()*math.Log(high/low))
}

// draw picks an index in proportion to its odds, or none if all are 0.
func (c *chain) draw(odds []float64) int {
	total := 0.0
	for _, one := range odds {
		total += one
	}
	left := total * c.rand.Float64()
	for i, one := range odds {
		left -= one
		if left < 0 {
			return i
		}
	}
	return none
}
