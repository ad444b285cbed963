package model

import (
	"math"

	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/schedule"
)

// Pool prices what the physical tanks behind one tank cannot take or give. Following them one by
// one is slow, so a plan prices their sum first, and asks the pool only about a move that may yet be kept.
type Pool struct {
	*flow.Pool
	Tank int32
	site int32
	// tightPrice is that of a volume drawn within a tank's spare time.
	tightPrice float64
}

// Home is the tanks' site.
func (k *Pool) Home() int32 { return k.site }

func (m *Model) indexPools() {
	m.FirstPool = int32(len(m.Tanks) + len(m.Pricers))
	for i, pool := range flow.Pools(m.Scenario, nil, flow.AssignOptions{}) {
		if t := &m.Tanks[i]; pool != nil {
			t.Pool, m.HasSlowTanks = m.addPricer(&Pool{pool, int32(i), t.SiteIndex, steer.TightPrice(t.Tank, m.weights)}), m.HasSlowTanks || pool.Slow
		}
	}
}

// SetPools replaces the pools, which know of no assignment, by the scenario's with those that are agreed.
func (m *Model) SetPools(pools []*flow.Pool) {
	for _, pricer := range m.Pricers {
		if k, is := pricer.(*Pool); is {
			k.Pool = pools[k.Tank]
		}
	}
}

// duties are by an entry's tag, for filling and for drawing.
var duties = [...][2]schedule.Duty{
	ByPipe: {schedule.Receipt, schedule.Send}, byShip: {schedule.Discharging, schedule.Loading}, byBlender: {schedule.Made, schedule.Used},
}

// Losses lists what the tanks cannot do, in the workspace, and what is drawn within their spare time.
func (k *Pool) Losses(entries []Entry, w *Workspace) (losses []flow.PoolFlow, tight float64) {
	w.flows = w.flows[:0]
	for _, e := range entries {
		duty := duties[e.Tag][0]
		if e.Rate < 0 {
			duty = duties[e.Tag][1]
		}
		w.flows = append(w.flows, flow.PoolFlow{Duty: duty, Start: e.Since / Hour, End: e.Until / Hour, Rate: math.Abs(e.Rate) * Hour})
	}
	w.losses, tight = k.Pool.Losses(w.losses[:0], w.flows)
	return w.losses, tight
}

// Price counts all losses, also those that the sum has.
func (k *Pool) Price(entries []Entry, w *Workspace, first *Breach) Bill {
	losses, tight := k.Losses(entries, w)
	b := Bill{Cost: k.tightPrice * tight}
	for _, l := range losses {
		switch {
		case l.Duty == schedule.Sales:
			b.Short += l.Volume()
		case l.Duty == schedule.Production:
			b.Lost += l.Volume()
		case l.Fills():
			b.addFault(l.Volume(), first, Breach{l.Start * Hour, k.Tank, 1, None})
		default:
			b.addFault(l.Volume(), first, Breach{l.Start * Hour, k.Tank, -1, None})
		}
	}
	return b
}
