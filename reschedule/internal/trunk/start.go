package trunk

import (
	"context"
	"math"
	"slices"
)

// begin loads the plan to anneal. What was read, if anything, is extended by cycles from where it ends.
func (c *chain) begin(ctx context.Context, m *meter) {
	base, since := c.newGenes(), 0.0
	if c.start != nil {
		base, since = c.throttled(), c.readUntil
	}
	c.load(base)
	c.remember()
	var cycles []cycle
	for k := range c.segments {
		if s := &c.segments[k]; s.sends && (s.parent == none || slices.Max(c.sendings[k]) > 0) {
			cycles = append(cycles, c.newCycle(k))
		}
	}
	if len(cycles) == 0 || since >= c.horizon {
		return
	}
	share := c.params.CycleShare * (c.horizon - since) / c.horizon
	var best, laid genes
	best.copyFrom(base)
	least := c.value
	price := func(cycles []cycle) float64 {
		c.moves++
		laid.copyFrom(base)
		c.lay(&laid, cycles, since)
		c.load(&laid)
		c.remember()
		if c.value <= least {
			best.copyFrom(&laid)
			least = c.value
		}
		return c.value
	}
	c.chooseCycles(cycles, price, func() float64 { return m.used(ctx) / share })
	c.load(&best)
}

// candidate is a cycle for each source, with its price.
type candidate struct {
	cycles []cycle
	value  float64
}

// chooseCycles draws cycles at random, and then varies the best of them, fewer and fewer.
func (c *chain) chooseCycles(first []cycle, price func([]cycle) float64, used func() float64) {
	const drawing, population = 0.3, 12
	pool := []candidate{{first, price(first)}}
	for done := used(); done < 1; done = used() {
		size := population
		if done > drawing {
			size = int(math.Ceil(math.Pow(population, (1-done)/(1-drawing))))
		}
		pool = pool[:min(size, len(pool))]
		parent, at := c.rand.IntN(len(pool)), c.rand.IntN(len(first))
		cycles := slices.Clone(pool[parent].cycles)
		if done < drawing || c.segments[cycles[at].source].parent != none && c.chance(0.3) {
			cycles[at] = c.newCycle(cycles[at].source)
		} else {
			cycles[at] = c.vary(cycles[at])
		}
		next := candidate{cycles, price(cycles)}
		if done < drawing {
			pool = append(pool, next)
		} else if next.value < pool[parent].value {
			pool[parent] = next
		}
		slices.SortStableFunc(pool, func(a, b candidate) int { return int(math.Copysign(1, a.value-b.value)) })
	}
}

// throttled is the schedule that was read, with its sources slowed or stopped wherever a limit is broken.
func (c *chain) throttled() *genes {
	const attempts = 60
	c.load(c.start)
	if c.sum().fault <= negligible {
		c.replacePatterns(negligible / 10)
	}
	c.remember()
	c.setWeights(c.lastWeight)
	c.wait()
	for n := 0; n < attempts && c.sum().fault > negligible && c.tooFast(); n++ {
		c.try(throttle, 0)
	}
	c.catchUp(0)
	c.waitForTanks()
	c.setWeights(c.firstWeight)
	c.replacePatterns(math.Inf(1))
	c.remember()
	var g genes
	g.copyFrom(&c.genes)
	return &g
}

// tooFast reports whether the plan has a fault that less flow would end.
func (p *plan) tooFast() bool {
	return p.shared.now().breach.excess > 0 ||
		slices.ContainsFunc(p.stages, func(st stage) bool { return st.junction.now().fault > 0 || st.transit.now().breach.excess > 0 })
}
