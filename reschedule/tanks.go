package reschedule

import (
	"cmp"
	"time"

	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

const (
	// fullEffortAt is the budget, in seconds, from which tanks are chosen with the full effort.
	fullEffortAt   = 8.0
	leastEffort    = 0.1
	movesPerSecond = 300_000
	// Choosing them has this share of a search's time, and needs no more than so long for each.
	assigningShare   = 0.04
	assigningPerTank = time.Millisecond
)

func assigningEffort(o Options) float64 {
	seconds := cmp.Or(o.Time.Seconds(), float64(o.Iterations)/movesPerSecond)
	return min(1, max(leastEffort, seconds/fullEffortAt))
}

func (j *job) assigningTime(sc *network.Scenario) time.Duration {
	return min(time.Duration(assigningShare*float64(j.Time)), assigningPerTank*time.Duration(len(sc.PhysicalTanks)))
}

// pools are the physical tanks of sc as the planners see them.
func (j *job) pools(sc *network.Scenario) []*flow.Pool {
	return flow.Pools(sc, j.assignments, j.assigning)
}

// assign gives a schedule of sc its physical tanks, the agreed ones where it can.
func (j *job) assign(sc *network.Scenario, s *schedule.Schedule) *schedule.Schedule {
	if len(sc.PhysicalTanks) == 0 {
		return s
	}
	agreed := *s
	agreed.Assignments = j.assignments
	return flow.Assign(sc, &agreed, j.assigning)
}

// withTanks is assign for a whole schedule. It also delays or stops what no tank can take or give.
func (j *job) withTanks(live *state.State, whole *schedule.Schedule) *schedule.Schedule {
	sc := live.Scenario()
	whole = j.assign(sc, whole)
	if len(sc.PhysicalTanks) == 0 || len(flow.SimulateFrom(sc, whole, live.Now()).Faults) == 0 {
		return whole
	}
	return live.Unblock(whole)
}

// reassigned is the standing runs with other tanks, if that is all that they need to cost no more than was published.
func (r *revision) reassigned() *schedule.Schedule {
	sc, published := r.live.Scenario(), r.live.Published()
	if len(sc.PhysicalTanks) == 0 || r.basis.Schedule == nil || published == nil {
		return nil
	}
	const rounding = 1e-6
	whole := r.assign(sc, r.basis.Schedule)
	report := flow.SimulateFrom(sc, whole, r.live.Now())
	if len(report.Faults) > 0 || report.Cost > published.Cost*(1+rounding) {
		return nil
	}
	return whole
}
