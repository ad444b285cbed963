package search

import "math"

// weather is the search's settings at one point of an anneal.
type weather struct {
	temperature, bandShare, leastWeight float64
}

var (
	tUp    = tune("up", 1.1)
	tDown  = tune("down", 0.98)
	tEvery = tune("every", 10)
	tBand  = tune("band", 0.02)
	tLeast = tune("least", 1)
	tCold  = tune("cold", 0.1)
	tClut  = tune("clutter", 0.5)
	tRamp  = tune("ramp", 0.7)
)

// weatherAt is for an anneal that began at heat, with progress from 0 to 1.
func (m *Model) weatherAt(heat, progress float64) weather {
	cold := min(heat, tCold*m.scale.fine)
	w := weather{temperature: heat * math.Pow(cold/heat, progress), bandShare: 1, leastWeight: tLeast * m.scale.weight}
	if progress < tRamp && heat > m.scale.coarse/10 {
		w.bandShare = math.Pow(tBand, 1-progress/tRamp)
	}
	// Towards the end trouble takes its true price, so that the plan comes to rest executable.
	if dearest := max(m.prices.shortage, m.prices.curtailment); progress > 0.9 && dearest > w.leastWeight {
		w.leastWeight *= math.Pow(dearest/w.leastWeight, min(1, (progress-0.9)/0.08))
	}
	return w
}

// sweep tries one batch of moves, then adjusts the weights. It returns how many it tried.
func (p *plan) sweep(w weather) int64 {
	p.bandShare, p.clutter = w.bandShare, tClut*min(w.temperature, p.scale.fine)
	moves := max(200, int(tEvery)*len(p.watched))
	for range moves {
		op := p.propose()
		before := p.total
		tried := len(p.journal) > 0 && !p.spoilt
		ok := p.settle(w.temperature * p.dice.exponential())
		if ok && p.territory == nil {
			p.remember()
		}
		if Stats != nil {
			s := Stats[op.name]
			s[0]++
			if tried {
				s[1]++
			}
			if ok {
				s[2]++
				if math.Abs(before-p.total) > 1e-3 {
					s[3]++
				}
			}
			Stats[op.name] = s
		}
	}
	p.reweigh(w.leastWeight)
	return int64(moves)
}

var Stats map[string][4]int

// reweigh raises the weight of each ledger that is in trouble and lets the
// others relax. The search can then cross a shortage, but not settle in one.
func (p *plan) reweigh(least float64) {
	dearest := max(p.prices.shortage, p.prices.curtailment, least)
	p.troubled = p.troubled[:0]
	for _, index := range p.watched {
		g := &p.ledgers[index]
		if !g.bill.troubled() {
			g.weight = max(least, g.weight*tDown)
			continue
		}
		most := dearest
		if g.bill.fault > trace {
			most *= 1e4
		}
		g.weight = max(least, min(most, g.weight*tUp))
		p.troubled = append(p.troubled, index)
	}
}
