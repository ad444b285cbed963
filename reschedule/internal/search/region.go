package search

import "slices"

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
}

// region is a few connected pipes, most often at a site whose ledgers cost much.
func (p *plan) region(size int) []int32 {
	region := []int32{int32(p.dice.below(len(p.pipes)))}
	if pipes := p.sites[p.costlySite()].pipes; len(pipes) > 0 && !p.dice.oneIn(3) {
		region[0] = pick(&p.dice, pipes)
	}
	for tries := 0; len(region) < size && tries < 8*size; tries++ {
		known := &p.pipes[pick(&p.dice, region)]
		next := pick(&p.dice, p.sites[pick(&p.dice, []int32{known.from, known.to})].pipes)
		if !slices.Contains(region, next) {
			region = append(region, next)
		}
	}
	return region
}

func (p *plan) costlySite() int32 {
	var site int32
	var total float64
	for i := range p.ledgers {
		cost := p.penalised(&p.ledgers[i].bill, p.dearest())
		if total += cost; p.dice.unit()*total < cost {
			site = p.home(int32(i))
		}
	}
	return site
}

// graft adds to mine the changes that theirs made to their common base. It is nil if they do not fit together.
func (p *plan) graft(base, mine, theirs *Solution) *Solution {
	counts := map[order]int{}
	for _, o := range base.orders {
		counts[o]--
	}
	both := slices.Concat(mine.orders, theirs.orders)
	for _, o := range both {
		counts[o]++
	}
	orders := slices.DeleteFunc(both, func(o order) bool {
		counts[o]--
		return counts[o] < 0
	})
	p.load(orders)
	p.forget()
	p.remember()
	return p.best.solution()
}
