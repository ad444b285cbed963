package trunk

import (
	"math"
	"slices"

	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// SetPools has the search follow the physical tanks of the scenario. It comes before any Read.
func (m *Model) SetPools(pools []*flow.Pool) {
	for i := range m.tanks {
		m.tanks[i].pool = pools[m.tanks[i].index]
	}
	m.moveOdds = moveOdds(slices.ContainsFunc(m.tanks, func(t tank) bool { return t.pool != nil && t.pool.Rest > 0 }))
}

// followPools adds to each tank that has changed what its physical tanks lose beyond their sum. That is slow,
// so it comes last, and ends once the plan has become dearer than allowed. It returns the rise with that.
func (p *plan) followPools(rise, allowed float64) float64 {
	// Those that cost something go first, since the rise so far takes it to be gone.
	for _, dear := range [...]bool{true, false} {
		for i := range p.stocks {
			if t := &p.stocks[i]; t.stale && p.tanks[i].pool != nil && rise <= allowed && t.before().pooled == dear {
				rise -= t.now().steer(t.weight)
				p.followPool(i)
				rise += t.now().steer(t.weight)
			}
		}
	}
	return rise
}

// lossesIn lists what the physical tanks of one tank cannot do, until the next call, and what is drawn within their spare time.
func (p *plan) lossesIn(i int) (losses []flow.PoolFlow, tight float64) {
	t := &p.tanks[i]
	p.flows = append(p.flows[:0], t.outside...)
	for _, f := range p.feedsOf(i) {
		for _, m := range f.moves {
			p.flows = append(p.flows, Exchange{Flow: network.Flow{Rate: m.rate}, Run: true}.poolFlow(window{m.start, m.end}))
		}
	}
	p.losses, tight = t.pool.Losses(p.losses[:0], p.flows)
	return p.losses, tight
}

func (p *plan) followPool(i int) {
	t, s := &p.tanks[i], p.stocks[i].now()
	var short, curtailed, fault, overruns float64
	var worst, overrun need
	losses, tight := p.lossesIn(i)
	s.extra += tight * steer.TightPrice(t.Tank, p.weights)
	for _, l := range losses {
		switch l.Duty {
		case schedule.Sales:
			short += l.Volume()
			received := p.receivedIn(l)
			overrun.note(l.End, -received)
			overruns += p.params.Overrun * received / p.delivery * l.Rate * t.pool.Rest
		case schedule.Production:
			curtailed += l.Volume()
		default:
			if fault <= trace && (s.fault <= trace || l.Start < s.faultFrom) {
				s.faultFrom = l.Start
			}
			fault += l.Volume()
		}
		if l.Fills() {
			worst.note(l.End, -l.Volume())
		} else {
			worst.note(l.End-t.pool.Rest, l.Volume())
		}
	}
	short, curtailed = most(0, short-s.short), most(0, curtailed-s.curtailed)
	s.unserved, s.fault = s.unserved+short+curtailed, most(s.fault, fault)
	s.loss += short*t.shortPrice + curtailed*p.weights[network.Curtailment]
	s.worst.note(worst.at, worst.volume)
	s.pooled = len(losses) > 0 || tight > trace
	if short > trace {
		s.overrun, s.overruns = overrun, overruns
	}
}

// receivedIn is what the pool of the last lossesIn receives during one of its losses.
func (p *plan) receivedIn(loss flow.PoolFlow) (volume float64) {
	for _, f := range p.flows {
		if f.Duty == schedule.Receipt {
			volume += f.Rate * most(0, least(f.End, loss.End)-most(f.Start, loss.Start))
		}
	}
	return volume
}

// poolFlow is an exchange as physical tanks see it.
func (e Exchange) poolFlow(w window) flow.PoolFlow {
	duty, draws := schedule.Made, schedule.Used
	if e.Run {
		duty, draws = schedule.Receipt, schedule.Send
	} else if e.Ship {
		duty, draws = schedule.Discharging, schedule.Loading
	}
	if e.Rate < 0 {
		duty = draws
	}
	return flow.PoolFlow{Duty: duty, Start: w.start, End: w.end, Rate: math.Abs(e.Rate)}
}
