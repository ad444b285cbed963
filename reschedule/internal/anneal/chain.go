package anneal

import (
	"math"

	"github.com/linefill/linefill/reschedule/internal/model"
	"github.com/linefill/linefill/reschedule/internal/moves"
	"github.com/linefill/linefill/reschedule/internal/plan"
)

// chain is one thread's Markov chain: a plan and the moves on it.
type chain struct {
	*moves.Mover
	smooths bool
}

func newChain(m *plan.Problem, seed uint64) *chain {
	return &chain{moves.New(plan.New(m), seed), m.Smoothable()}
}

// buildTemperature is the first of an anneal from nothing.
func (p *chain) buildTemperature() float64 {
	if p.smooths {
		return p.Params.Cooling.SmoothedBuild
	}
	return p.Params.Cooling.Build
}

// conditions is the search's settings at one point of an anneal.
type conditions struct {
	temperature, bandShare, leastWeight, smoothing float64
	stage                                          int
	// moves is the length of the sweep.
	moves int64
}

// conditionsAt is for an anneal of so many moves that began at the temperature first, with progress from 0 to 1.
func (p *chain) conditionsAt(length, first, progress float64) conditions {
	cooling, penalties := &p.Params.Cooling, &p.Params.Penalties
	hot := first * p.Scale.Decision
	cold := min(hot, cooling.Final*p.Scale.Finest)
	kneeTemperature := cooling.KneeTemperature
	if p.smooths {
		kneeTemperature = cooling.SmoothedKnee
	}
	knee := max(cold, min(kneeTemperature*p.Scale.Decision, hot*cooling.KneeShare))
	w := conditions{temperature: between(hot, knee, progress/cooling.Knee), bandShare: 1, leastWeight: penalties.Least * p.Scale.Weight}
	if progress >= cooling.Knee {
		w.temperature, w.stage = between(knee, cold, (progress-cooling.Knee)/(1-cooling.Knee)), moves.Polishing
	}
	if first > penalties.RelaxAbove {
		w.bandShare = between(penalties.FirstBand, 1, progress/penalties.FullBand)
	}
	if by := &p.Params.Smoothing; first > penalties.RelaxAbove && p.smooths {
		w.smoothing = by.Width * w.temperature * max(0, min(1, (by.FadeUntil-progress)/(by.FadeUntil-by.FadeFrom)))
	}
	// Were a short anneal to keep the usual sweep, its weights would stay near nothing. It would end in faults that can only be cut out.
	w.moves = int64(max(cooling.MinSweep, cooling.SweepPerAccount*p.WatchedCount()))
	ramp := penalties.Ramp
	if short := max(cooling.ShortSweep, length/cooling.MinSweeps); short < float64(w.moves) {
		w.moves, ramp = int64(short), penalties.ShortRamp
	}
	if progress > ramp.From && p.UnservedPrice() > w.leastWeight {
		w.leastWeight = between(w.leastWeight, p.UnservedPrice(), (progress-ramp.From)/(ramp.Until-ramp.From))
	}
	return w
}

// between goes geometrically from a to b as share goes from 0 to 1, and stays there.
func between(a, b, share float64) float64 { return a * math.Pow(b/a, min(share, 1)) }

// sweep tries some moves under the same conditions.
func (p *chain) sweep(w conditions) {
	p.BandShare, p.LotPenalty = w.bandShare, min(w.temperature, p.Scale.Finest)*p.Params.Penalties.Lot
	p.Smoothing = w.smoothing
	for move := range w.moves {
		if move%int64(p.Params.Moves.Burst) == 0 {
			p.NextBurst()
		}
		p.Propose(w.stage)
		kept := p.Settle(w.temperature * p.Rand.Exponential())
		if kept {
			p.Remember()
		}
	}
}

// reweigh raises the weight of each account that is in trouble and lets the
// others relax. The search can then cross a shortage, but not settle in one.
func (p *chain) reweigh(least, pace float64) {
	dearest, up, down := max(p.UnservedPrice(), least), math.Pow(p.Params.Penalties.Rise, pace), math.Pow(p.Params.Penalties.Fall, pace)
	for index := range int32(len(p.Accounts)) {
		g := &p.Accounts[index]
		if !g.Bill.Troubled() {
			g.Weight = max(least, g.Weight*down)
			continue
		}
		most := dearest
		if g.Bill.Fault > model.Trace {
			most *= p.Params.Penalties.MaxFault
		}
		g.Weight = max(least, min(most, g.Weight*up))
	}
	p.UpdateMultipliers(pace * p.Params.Smoothing.Rate)
	p.FindTrouble()
}

// begin loads a draft and readies the plan for an anneal. It stops what lies
// in the frozen part and cannot be executed, since no move could save that, and
// tries each blocked order a little later.
func (p *chain) begin(d *plan.Draft) {
	p.Smoothing = 0
	p.Load(d.Orders)
	p.RemoveFaults(p.FrozenUntil, false)
	for _, o := range d.Blocked {
		for _, how := range [...]plan.Placement{plan.Squeezing, plan.Waiting} {
			p.Put(o, how)
			kept := p.Settle(0)
			if kept {
				break
			}
		}
	}
	p.Forget()
	p.Remember()
	if d.Fresh {
		p.Dispatch()
	}
	for i := range p.Accounts {
		p.Accounts[i].Multiplier = 0
		// Trouble that outlasted an earlier anneal keeps the weight that it earned.
		if g := &p.Accounts[i]; !g.Bill.Troubled() || d.Fresh {
			g.Weight = p.Scale.Weight
		}
	}
	p.SetFocus(nil)
	p.reweigh(p.Scale.Weight, 0)
}
