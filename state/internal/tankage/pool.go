// Package tankage follows the physical tanks that hold one product at one
// site, and chooses which of them does what.
//
// Runs, ships and forecasts fix how much flows into and out of such a pool at
// each moment, for each duty. Follow shares those flows among the tanks. It
// obeys the assignments that it is given, and notes those that it cannot.
// Where there is none it does as an operator would: it stays on a tank until
// that is full or empty, and then takes the best of the others. It never looks
// ahead, so a pool that is cut and resumed goes on in the same way. What no
// tank can take or give is lost, and the caller says whether that is a
// shortage or a fault.
//
// Assign looks ahead. It may close a tank before it is full, so that it is
// certified before the others run out. And it searches by rollout: at each of
// the operator's decisions it tries the other tanks, follows the pool to the
// horizon, and keeps what does best. A Trial looks ahead without that search,
// which is quick enough for a planner to ask about every plan that it keeps.
//
// Times are hours from the scenario's start.
package tankage

import "github.com/linefill/linefill/state/network"

// Duty is what a tank is filled or drawn for.
type Duty uint8

// The duties, in the order in which they get their tanks. Sales and
// production come last, since only they may be given up.
const (
	Receipt Duty = iota
	Discharge
	Made
	Send
	Load
	Used
	Sales
	Production
	Duties
)

// Fills reports whether the duty brings product in.
func (d Duty) Fills() bool { return d <= Made || d == Production }

// Scheduled reports whether a schedule orders the duty, and so must not fail in it.
func (d Duty) Scheduled() bool { return d < Sales }

// Span is a stretch of time.
type Span struct{ Start, End float64 }

func (s Span) holds(t float64) bool { return s.Start <= t && t < s.End }

// Obstacle is why a tank cannot do a duty.
type Obstacle uint8

// The obstacles.
const (
	None Obstacle = iota
	OtherProduct
	OutOfService
	OffSpec
	// Resting is being filled, settling or awaiting its certificate.
	Resting
	BeingDrawn
	Full
	Empty
	TooSlow
)

// Tank is one physical tank, for as long as it holds the pool's product.
type Tank struct {
	Heel, Capacity, Stock float64
	// FillRate and DrawRate are infinite for no limit.
	FillRate, DrawRate float64
	// Rest is the time from filling to drawing; with none it can do both at once. Filled is when filling last ended.
	Rest, Filled float64
	// Tenure is when it holds the product, and Stock what it holds when that or the horizon begins.
	Tenure                Span
	OutOfService, OffSpec []Span
}

func (t *Tank) closure(now float64) Obstacle {
	if !t.Tenure.holds(now) {
		return OtherProduct
	}
	for _, s := range t.OutOfService {
		if s.holds(now) {
			return OutOfService
		}
	}
	for _, s := range t.OffSpec {
		if s.holds(now) {
			return OffSpec
		}
	}
	return None
}

// Period is a time in which the rate of each duty is steady, no tank opens or closes, and nothing is measured.
type Period struct {
	Span
	Rates [Duties]float64
	// Readings hold from its start.
	Readings []Reading
}

// Reading is the measured volume of one tank, or of the Whole pool.
type Reading struct {
	Tank  int
	Stock float64
}

// Whole stands for all the tanks of a pool.
const Whole = -1

// Pool is the tanks of one product at one site, and what is asked of them.
type Pool struct {
	Tanks []Tank
	// Periods cover the horizon, in order.
	Periods []Period
	// Since is the end of the past, which can be neither faulted nor chosen. No period spans it.
	Since float64
	// Spare is how long before it is drawn a tank should be certified, where that loses nothing.
	Spare float64
}

// Assignment lines a tank up for a duty.
type Assignment struct {
	Span
	Tank int
	Duty Duty
}

// Use is an assignment as it is carried out.
type Use struct {
	Assignment
	Volume float64
}

// Loss is a rate that no tank takes or gives.
type Loss struct {
	Span
	Duty Duty
	Rate float64
}

// Refusal is an assignment that cannot be carried out from At on.
type Refusal struct {
	Assignment
	At       float64
	Obstacle Obstacle
}

// Point is a level at a moment.
type Point struct{ At, Level float64 }

// Outcome is what follows from a pool's assignments.
type Outcome struct {
	// Uses are in the order of their start, and can be given to Follow as assignments.
	Uses     []Use
	Losses   []Loss
	Refusals []Refusal
	// Switches counts, from Since on, each time that a duty takes another tank.
	Switches int
	// Levels has a curve for each tank, which is linear between its points.
	Levels [][]Point
	// Filled is, at Since, when the filling of each tank last ended.
	Filled []float64
	// Floor is the part of the pool's stock that cannot be drawn, and Totals its stock wherever that jumps.
	Floor, Totals []Point
}

// Tolerances, as those of the simulator.
const (
	volumeTolerance = network.VolumeTolerance
	timeTolerance   = network.TimeToleranceHours
	touching        = 1e-6
	instant         = 1e-9
	// earlySwitch is the share of its capacity by which a tank may be full or empty before its
	// assignment ends. The time of such a switch is a projection, which every reading moves.
	earlySwitch = 0.05
	// remnant is the share of a tank that is not worth a switch while another tank will do.
	remnant = 0.02
	// unplannedRise is the share of its capacity by which a tank must rise to have been filled: more than warmth and noise can do.
	unplannedRise = 0.02
)
