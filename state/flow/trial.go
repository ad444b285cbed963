package flow

import (
	"slices"
	"sync"

	"github.com/linefill/linefill/state/internal/tankage"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Pool is the physical tanks of one product at one site, for a planner that tries many
// flows on them. Several goroutines may use it at once.
type Pool struct {
	// Rest is the longest that any of its tanks must rest, in hours.
	Rest float64
	// Slow says that one of them has a limit on its rates.
	Slow   bool
	trials sync.Pool
}

// PoolFlow is a steady rate for a duty. Its times are hours from the scenario's start.
type PoolFlow struct {
	Duty             schedule.Duty
	Start, End, Rate float64
}

// Pools has one for each of the scenario's tanks, or nil where physical tanks can do all that their sum can.
// They choose tanks as Assign would with the agreed assignments and those options.
func Pools(sc *network.Scenario, agreed []schedule.Assignment, o AssignOptions) []*Pool {
	pools := make([]*Pool, len(sc.Tanks))
	if len(sc.PhysicalTanks) == 0 {
		return pools
	}
	sim := replay(sc, &schedule.Schedule{Assignments: agreed}, sc.Start)
	for index, p := range sim.pools {
		own, closes := &Pool{}, false
		for _, i := range p.physical {
			t := &sc.PhysicalTanks[i]
			own.Rest, own.Slow = max(own.Rest, t.Rest().Hours()), own.Slow || t.FillRate+t.DrawRate > 0
			closes = closes || len(t.OutOfService)+len(t.OffSpec) > 0 || t.Stock < t.Heel-volumeTolerance || t.Stock > t.Capacity+volumeTolerance
		}
		if own.Rest > 0 || own.Slow || closes {
			frozen := o.prepare(sim, index)
			own.trials.New = func() any { return p.NewTrial(p.assignments, frozen) }
			pools[index] = own
		}
	}
	return pools
}

// Losses appends to lost what no tank would take or give of some flows and of the forecast, in time order.
// Assign can do at least as well. Tight is the volume that is drawn within a tank's spare time.
func (p *Pool) Losses(lost, flows []PoolFlow) (all []PoolFlow, tight float64) {
	trial, _ := p.trials.Get().(*tankage.Trial)
	defer p.trials.Put(trial)
	for _, f := range flows {
		trial.Add(tankage.Flow{Span: tankage.Span{Start: f.Start, End: f.End}, Duty: dutyOf(f.Duty), Rate: f.Rate})
	}
	losses, tight := trial.Losses()
	for _, l := range losses {
		lost = append(lost, PoolFlow{dutyNames[l.Duty], l.Start, l.End, l.Rate})
	}
	return lost, tight
}

// Fills reports whether the duty brings product in.
func (f *PoolFlow) Fills() bool { return dutyOf(f.Duty).Fills() }

// Volume is all that flows.
func (f *PoolFlow) Volume() float64 { return f.Rate * (f.End - f.Start) }

func dutyOf(name schedule.Duty) tankage.Duty { return tankage.Duty(slices.Index(dutyNames[:], name)) }
