// Package reschedule proposes schedules: Plan for a scenario, Revise for a
// live state. Every proposal is executable; what cannot be served is left as
// shortage or curtailment.
package reschedule

import (
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/schedule"
)

// Mode is how freely Revise may change the previous schedule.
type Mode int

const (
	// Repair prices each change, the nearer the dearer.
	Repair Mode = iota
	// Overhaul is Repair with a long search's reach, for a newly rolled horizon.
	Overhaul
	// Afresh plans all that lies beyond the freeze window from nothing.
	Afresh
	// DelayOnly postpones or drops what is blocked, and searches for nothing.
	DelayOnly
)

// Options is the budget and manner of one search. Cancelling the context ends
// the search early with the best schedule so far, and is no error.
type Options struct {
	// Time limits the whole call. With Iterations and no Time, the same seed
	// gives the same schedule on any machine.
	Time       time.Duration
	Iterations int64
	Seed       uint64
	// Threads is how many cores search; 0 means two, or one on a single core.
	Threads int
	Mode    Mode
	// ChangePrice scales the price of change in Revise; 0 means 1.
	ChangePrice float64
	// Provisional says that a longer search follows. Revise then leaves it to
	// that one to open the freeze window for a shortage that lies beyond it.
	Provisional bool
	Steering    Steering
	// From, if set, is a schedule for a first plan to start from. Plan never returns a dearer one,
	// unless From has a fault.
	From *schedule.Schedule
	// Highs is the folder of the npm package highs, for a binary built without it.
	Highs string
	// NoSolver keeps HiGHS out of the search.
	NoSolver bool
	// NoRounding leaves volumes, rates and starts as the search found them.
	NoRounding bool
	// Progress, if set, is called from one goroutine at a time as the best plan improves.
	Progress func(Progress)
	// Notice, if set, is told what was left out, such as a missing or failed solver.
	Notice func(string)
}

// Progress is the best executable plan so far. In Revise it covers the horizon from now on.
type Progress struct {
	Elapsed     time.Duration
	Evaluations int64
	Cost        float64
	// Unserved is shortage plus curtailment.
	Unserved float64
}

// Result is a schedule that the simulator has found free of faults.
type Result struct {
	Schedule    *schedule.Schedule
	Report      *flow.Report
	Evaluations int64
	Elapsed     time.Duration
	// Stranded names, by pipe, a product that the schedule leaves there and that could never be brought
	// into a tank. Only Plan sets it. A search with any Steering strands none.
	Stranded map[string]string
}
