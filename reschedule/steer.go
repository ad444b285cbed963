package reschedule

import (
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/reschedule/internal/tuning"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Steering is what a search seeks beside a low cost, so that its plan does well
// when it is carried out and revised. None of it is in the published cost. The zero value seeks nothing.
type Steering struct {
	// Margins scales the margin that each tank keeps from its limits.
	Margins float64 `json:"margins,omitempty"`
	// Rolling says that the network goes on after the horizon's end, so that a plan must not live off its stocks.
	Rolling bool `json:"rolling,omitempty"`
}

// Cost is the cost that such a search sees in a schedule of a live state, given its report.
func (s Steering) Cost(live *state.State, plan *schedule.Schedule, report *flow.Report) float64 {
	return s.of(live).Cost(live.Scenario(), plan, report, live.Now())
}

func (s Steering) of(live *state.State) steer.Steering { return steer.New(live, s.Margins, s.Rolling) }

// steerFrom works out the steering of a live state, which also gives physical tanks their spare time.
func (j *job) steerFrom(live *state.State) {
	j.steering = j.Steering.of(live)
	j.assigning.Spare = j.steering.Spare
}

// steeredProblem is what the annealer is given for sc, which is the scenario of that state or its rest.
func (j *job) steeredProblem(sc *network.Scenario) *plan.Problem {
	j.steered = j.steering.Scenario(sc)
	return j.problemOf(j.steered, func(i int) int { return i })
}

// problemOf prices the stocks of a steered scenario, or of a part of it. Whole maps its tanks to those of the whole.
func (j *job) problemOf(sc *network.Scenario, whole func(tank int) int) *plan.Problem {
	problem := plan.NewProblem(sc, tuning.Default())
	problem.SetPools(j.pools(sc))
	problem.SteerSoon(j.steering.Soon)
	if j.Steering.Margins > 0 {
		problem.KeepClearance(j.steering.Soon.Within)
	}
	for i := 0; j.steering.Ends != nil && i < len(sc.Tanks); i++ {
		problem.Tanks[i].End = j.steering.Ends[whole(i)]
	}
	for i := 0; j.steering.Reserves != nil && i < len(sc.Tanks); i++ {
		problem.SteerReserve(i, j.steering.Reserves[whole(i)])
	}
	return problem
}
