package search

import (
	"cmp"
	"slices"
)

// attend points the moves at some pipes and at the sites that they join, or at the whole network for nil.
func (p *plan) attend(pipes []int32) {
	p.focus, p.watched = p.focus[:0], p.watched[:0]
	inside := make([]bool, len(p.sites))
	for _, i := range pipes {
		inside[p.pipes[i].from], inside[p.pipes[i].to] = true, true
	}
	for n, services := range p.servicesOn {
		switch {
		case len(services) == 0:
		case n >= len(p.pipes):
			if pipes == nil || inside[p.home(services[0].postings[0].ledger)] {
				p.focus = append(p.focus, int32(n))
			}
		case pipes == nil || slices.Contains(pipes, int32(n)):
			// A pipe holds many lots, and a ship one or two.
			for range 6 {
				p.focus = append(p.focus, int32(n))
			}
		}
	}
	for i := range int32(len(p.ledgers)) {
		if pipes != nil && !inside[p.home(i)] {
			continue
		}
		if int(i) < len(p.tanks) {
			p.watched = append(p.watched, i)
		} else if _, passive := p.books[int(i)-len(p.tanks)].(*shiftBook); !passive {
			p.watched = append(p.watched, i)
		}
	}
	p.narrow()
}

// burst is how many moves stay with the same few lanes and ledgers.
const burst = 256

// narrow picks the part of the focus for the next burst of moves. In a large
// network that keeps them in the processor's cache, which would otherwise set their cost.
func (p *plan) narrow() {
	some := func(all []int32, count int) []int32 {
		if len(all) <= 8*count {
			return all
		}
		first := p.dice.below(len(all)+count-1) - count + 1
		return all[max(0, first):min(len(all), first+count)]
	}
	p.near.lanes, p.near.ledgers, p.near.troubled = some(p.focus, 32), some(p.watched, 20), some(p.troubled, 3)
}

// disturbed is the pipes around a draft's blocked orders and around its dearest
// ledgers, so that mending a large network takes no longer than a small one.
func (p *plan) disturbed(d *Draft) []int32 {
	if len(p.pipes) <= regionPipes {
		return nil
	}
	var region []int32
	for _, o := range d.blocked {
		region = p.withSite(region, p.home(o.service.postings[0].ledger))
	}
	ranked := make([]int32, len(p.ledgers))
	for i := range ranked {
		ranked[i] = int32(i)
	}
	cost := func(i int32) float64 { return p.penalised(&p.ledgers[i].bill, p.dearest()) }
	slices.SortStableFunc(ranked, func(a, b int32) int { return cmp.Compare(cost(b), cost(a)) })
	for _, i := range ranked {
		if !p.ledgers[i].bill.troubled() && len(region) >= regionPipes/2 {
			break
		}
		region = p.withSite(region, p.home(i))
	}
	return p.widened(region)
}

// anyRegion is the pipes around a random one, or nil if the whole network is no more than a region.
func (p *plan) anyRegion() []int32 {
	if len(p.pipes) <= regionPipes {
		return nil
	}
	return p.widened([]int32{int32(p.dice.below(len(p.pipes)))})
}

// widened adds the nearest pipes until a region has its full size.
func (m *Model) widened(region []int32) []int32 {
	for i := 0; i < len(region) && len(region) < regionPipes; i++ {
		pipe := &m.pipes[region[i]]
		region = m.withSite(m.withSite(region, pipe.from), pipe.to)
	}
	return region
}

func (m *Model) withSite(region []int32, site int32) []int32 {
	for _, pipe := range m.sites[site].pipes {
		if !slices.Contains(region, pipe) {
			region = append(region, pipe)
		}
	}
	return region
}

// regionPipes is about as many pipes as a second of mending can do justice to.
const regionPipes = 32
