package search

import "math"

// weather is the search's settings at one point of an anneal.
type weather struct {
	temperature, bandShare, leastWeight float64
	stage                               int
}

var (
	tSet   = tune("set", 0.1)
	tKnee  = tune("knee", 0.75)
	tUp    = tune("up", 1.04)
	tDown  = tune("down", 0.988)
	tEvery = tune("every", 10)
	tBand  = tune("band", 0.01)
	tLeast = tune("least", 1)
	tCold  = tune("cold", 0.1)
	tClut  = tune("clutter", 0.5)
	tRamp  = tune("ramp", 0.7)
)

// weatherAt is for an anneal that began at heat, with progress from 0 to 1.
func (m *Model) weatherAt(heat, progress float64) weather {
	cold := min(heat, tCold*m.scale.fine)
	w := weather{bandShare: 1, leastWeight: tLeast * m.scale.weight}
	// Most of the time goes to the temperatures at which batches still come and go.
	if setting := max(cold, min(tSet*m.scale.coarse, heat/3)); progress < tKnee {
		w.temperature = heat * math.Pow(setting/heat, progress/tKnee)
	} else {
		w.temperature = setting * math.Pow(cold/setting, (progress-tKnee)/(1-tKnee))
		w.stage = polishing
	}
	if progress < tRamp && heat > m.scale.coarse/10 {
		w.bandShare = math.Pow(tBand, 1-progress/tRamp)
	}
	// Towards the end trouble takes its true price, so that the plan comes to rest executable.
	if dearest := m.dearest(); progress > 0.9 && dearest > w.leastWeight {
		w.leastWeight *= math.Pow(dearest/w.leastWeight, min(1, (progress-0.9)/0.08))
	}
	return w
}

// dearest is the true price of leaving a volume unserved.
func (m *Model) dearest() float64 { return max(m.prices.shortage, m.prices.curtailment) }

// sweep tries one batch of moves and returns how many it tried.
func (p *plan) sweep(w weather) int64 {
	p.stage = w.stage
	p.bandShare, p.clutter = w.bandShare, tClut*min(w.temperature, p.scale.fine)
	moves := max(200, int(tEvery)*len(p.watched))
	for move := range moves {
		if move%burst == 0 {
			p.narrow()
		}
		op := p.propose()
		before := p.total
		tried := len(p.journal) > 0 && !p.spoilt
		ok := p.settle(w.temperature * p.dice.exponential())
		if ok {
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
	return int64(moves)
}

var Stats map[string][4]int

// reweigh raises the weight of each ledger that is in trouble and lets the
// others relax. The search can then cross a shortage, but not settle in one.
func (p *plan) reweigh(least, pace float64) {
	dearest, rise, fall := max(p.dearest(), least), math.Pow(tUp, pace), math.Pow(tDown, pace)
	p.troubled = p.troubled[:0]
	for index := range int32(len(p.ledgers)) {
		g := &p.ledgers[index]
		if !g.bill.troubled() {
			g.weight = max(least, g.weight*fall)
			continue
		}
		most := dearest
		if g.bill.fault > trace {
			most *= 1e4
		}
		g.weight = max(least, min(most, g.weight*rise))
		p.troubled = append(p.troubled, index)
	}
	p.narrow()
}
