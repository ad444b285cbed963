package search

import "math"

// The course of an anneal. Temperatures are multiples of the price of one
// decision, and points in it are shares of its length.
const (
	// Most of the time goes to the temperatures at which batches still come and
	// go: down to setting, which is reached at knee.
	setting = 0.18
	knee    = 0.72
	// freezing is the last temperature, as a multiple of the finest price.
	freezing = 0.1
	// The band is nearly a hard limit, which would trap a young plan. Its price
	// rises from a share of firstBand to all of it at fullBand.
	firstBand = 0.01
	fullBand  = 0.72
	// From closing to closed, trouble rises to its true price, so that the plan comes to rest executable.
	closing = 0.9
	closed  = 0.98
	// A ledger's weight is multiplied by rise after a sweep that leaves it in
	// trouble, and otherwise by fall. An anneal of fewer than sweeps moves them faster.
	rise   = 1.02
	fall   = 0.99
	sweeps = 1500
	// lenient is how far a weight may fall, as a share of its first value.
	lenient = 0.35
)

// weather is the search's settings at one point of an anneal.
type weather struct {
	temperature, bandShare, leastWeight float64
	stage                               int
}

// weatherAt is for an anneal that began at heat, with progress from 0 to 1.
func (m *Model) weatherAt(heat, progress float64) weather {
	hot := heat * m.scale.coarse
	cold := min(hot, freezing*m.scale.fine)
	set := max(cold, min(setting*m.scale.coarse, hot/3))
	w := weather{temperature: between(hot, set, progress/knee), bandShare: 1, leastWeight: lenient * m.scale.weight}
	if progress >= knee {
		w.temperature, w.stage = between(set, cold, (progress-knee)/(1-knee)), polishing
	}
	if heat > setting {
		w.bandShare = between(firstBand, 1, progress/fullBand)
	}
	if progress > closing && m.dearest() > w.leastWeight {
		w.leastWeight = between(w.leastWeight, m.dearest(), (progress-closing)/(closed-closing))
	}
	return w
}

// between goes geometrically from a to b as share goes from 0 to 1, and stays there.
func between(a, b, share float64) float64 { return a * math.Pow(b/a, min(share, 1)) }

// dearest is the true price of leaving a volume unserved.
func (m *Model) dearest() float64 { return max(m.prices.shortage, m.prices.curtailment) }

// sweep tries enough moves to reach each watched ledger, and returns how many.
func (p *plan) sweep(w weather) int64 {
	p.stage, p.bandShare, p.clutter = w.stage, w.bandShare, min(w.temperature, p.scale.fine)/2
	moves := max(200, 10*len(p.watched))
	for move := range moves {
		if move%burst == 0 {
			p.narrow()
		}
		if p.propose(); p.settle(w.temperature * p.dice.exponential()) {
			p.remember()
		}
	}
	return int64(moves)
}

// reweigh raises the weight of each ledger that is in trouble and lets the
// others relax. The search can then cross a shortage, but not settle in one.
func (p *plan) reweigh(least, pace float64) {
	dearest, up, down := max(p.dearest(), least), math.Pow(rise, pace), math.Pow(fall, pace)
	p.troubled = p.troubled[:0]
	for index := range int32(len(p.ledgers)) {
		g := &p.ledgers[index]
		if !g.bill.troubled() {
			g.weight = max(least, g.weight*down)
			continue
		}
		most := dearest
		if g.bill.fault > trace {
			// A fault must in the end outweigh whatever it saves.
			most *= 1e4
		}
		g.weight = max(least, min(most, g.weight*up))
		p.troubled = append(p.troubled, index)
	}
	p.narrow()
}
