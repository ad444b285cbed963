// Package tuning holds the parameters of the search in one struct. They are
// pure numbers or hours: prices and volumes are given as multiples of the
// scenario's own, so that no parameter depends on a unit or a currency.
//
// [Default] has the values. To try another, change it there and compare the costs of several
// cases over ten seeds or more: one seed differs from the next by more than most changes gain.
package tuning

// Params is every figure that steers the search. None of them changes what a
// schedule costs or whether it can be executed, only which one is found and how soon.
type Params struct {
	Scale      Scale
	Taps       Taps
	Faults     Faults
	Change     Change
	Placing    Placing
	Moves      Moves
	Shares     Shares
	Odds       Odds
	Steps      Steps
	Tries      Tries
	Cooling    Cooling
	Penalties  Penalties
	Smoothing  Smoothing
	Population Population
	Restarts   Restarts
	Windows    Windows
	Puzzle     Puzzle
}

// Scale derives a scenario's own orders of magnitude, of which the other parameters are multiples.
type Scale struct {
	// A typical lot is small enough for LotsPerHorizon to be pumped in the horizon, and for LotsPerTank to fit in a typical tank.
	LotsPerHorizon, LotsPerTank float64
	// Volumes are multiples of a power of ten, of which a typical lot has at least UnitsPerLot.
	UnitsPerLot float64
	// SmallestLot is the least that a move pumps, as a share of a typical lot, unless a plug is smaller.
	SmallestLot float64
	// The price of one decision is the dearest of an interface, a stop, a shift change,
	// Reversal of a reversal, and the pumping of DecisionVolume typical lots.
	Reversal, DecisionVolume float64
	// Where all of those are free, it is at least Shortage of the price of leaving a typical lot unserved.
	Shortage float64
	// FinestPrice bounds the least price worth caring about, as a share of the price of one decision.
	FinestPrice float64
}

// Taps are the strips and injections that each line-up is first offered with. Moves then take them anywhere.
type Taps struct {
	// Gains are tried at one site at a time. A gain is the flow that leaves the site over the flow that reaches it.
	Gains []float64
	// Heights place the flow in each pipe's range of rates, from 0 at its least to 1 at its top, when all sites tap at once.
	Heights []float64
}

// Faults sizes the broken rules that have no volume of their own, so that the search can weigh them.
type Faults struct {
	// Pipe is a barred product or contact, and Berth a ship with no berth, in typical lots.
	Pipe, Berth float64
	// The ship also counts BerthWait of what it could move while it has no berth, for up to BerthHours.
	BerthWait, BerthHours float64
	// CloseCut is the price, in decisions, of a cut that would contaminate a pipe if it were off by Clearance of the least lot.
	CloseCut, Clearance float64
}

// Change prices a departure from the previous schedule.
type Change struct {
	// Share is the price of changing a distant pipe-hour, as a share of what pumping for that hour costs.
	Share float64
	// Nearness is how many times dearer a change is now than far ahead. Half of the excess is gone in HalfHours.
	Nearness, HalfHours float64
	// Frozen multiplies the price inside the freeze window.
	Frozen float64
	// EdgeHours is the price of any new start or stop, as time changed: a
	// batch moved by a minute has to be agreed again like any other.
	EdgeHours float64
	// The orders of the next ShiftHours are in the controllers' hands. Changing one costs Order decisions,
	// also where only its volume changes, by more than the share SameVolume.
	ShiftHours, Order, SameVolume float64
	// SameRate is the share by which a rate may differ and count as agreed.
	SameRate float64
}

// Placing bounds the work of making room for a lot.
type Placing struct {
	// Ripple is how many lots one move may lay out. LongRipple more are allowed to a step that is no guess, and is made only once.
	Ripple, LongRipple int
	// Displaced is how many of them may be other lots, pushed out of the way, while targets are
	// smoothed. A move that pushes more is dear, and the plan is then loose enough to do without it.
	Displaced int
	// A lot that was stopped for a fault is tried again RetryDelay of a typical lot's time later, up to Retries times for each pipe.
	RetryDelay float64
	Retries    int
}

// Moves says where moves are made.
type Moves struct {
	// RegionPipes is about as many pipes as a second of mending can do justice to.
	RegionPipes int
	// PipeShare is how many times more often a move starts from a pipe, which holds many lots, than from a ship or a blender.
	PipeShare int
	// Burst moves stay with BurstLanes lanes, BurstAccounts accounts and BurstTroubled accounts in trouble, where there are over
	// BurstFrom times as many. In a large network that keeps them in the processor's cache, which would otherwise set their cost.
	Burst, BurstLanes, BurstAccounts, BurstTroubled, BurstFrom int
}

// Cooling is the schedule of temperatures. They are multiples of the price of
// one decision, and points in an anneal are shares of its length.
type Cooling struct {
	// Build, Rework and Mend are the first temperatures of those searches.
	Build, Rework, Mend float64
	// Most of the time goes to the temperatures at which batches still come and go: until Knee, and down to
	// KneeTemperature or to KneeShare of the first temperature, whichever is lower.
	Knee, KneeTemperature, KneeShare float64
	// SmoothedBuild and SmoothedKnee replace Build and KneeTemperature where targets are smoothed, which leaves lower barriers to cross.
	SmoothedBuild, SmoothedKnee float64
	// Final is the last temperature, as a multiple of the finest price.
	Final float64
	// A sweep is the moves between two changes of temperature: SweepPerAccount for each account, and at least MinSweep.
	MinSweep, SweepPerAccount int
	// A short anneal shortens its sweeps so as to have MinSweeps of them, but not below ShortSweep moves.
	MinSweeps, ShortSweep float64
}

// Penalties are the search's own prices, which let it cross plans that it may not end with.
type Penalties struct {
	// Initial is the first weight of an account, in decisions for a typical lot unserved. It may fall to the share Least of that.
	Initial, Least float64
	// A weight is multiplied by Rise after a sweep that leaves its account in trouble, and otherwise by Fall.
	Rise, Fall float64
	// An anneal of fewer than Sweeps sweeps moves its weights faster, by up to MaxPace times.
	Sweeps, MaxPace float64
	// Fault makes a fault dearer than the shortage that it could hide. It must in the end
	// outweigh whatever it saves, so its weight may rise to MaxFault times the price of shortage.
	Fault, MaxFault float64
	// During Ramp all weights rise to the true price, so that the plan comes to rest executable.
	// An anneal with short sweeps has ShortRamp, which leaves it more moves to mend its faults.
	Ramp, ShortRamp Stretch
	// The band is nearly a hard limit, which would trap a young plan. Its price rises from the share FirstBand to all of it at the point FullBand.
	FirstBand, FullBand float64
	// RelaxAbove is the first temperature above which an anneal discounts the band, and smooths the targets.
	RelaxAbove float64
	// Lot is a price on each lot, which keeps a warm plan from crumbling: a share of the temperature or of the finest price, whichever is lower.
	Lot float64
}

// Stretch is a part of an anneal, whose progress goes from 0 to 1.
type Stretch struct{ From, Until float64 }

// Smoothing rounds off the price of missing a tank's target while a plan is warm; plan/smoothing.go says why.
type Smoothing struct {
	// Width is how far it reaches, as the price of the miss, in temperatures.
	Width float64
	// From the point FadeFrom the width shrinks, to nothing at FadeUntil.
	FadeFrom, FadeUntil float64
	// Rate is how far a multiplier moves after a sweep, for a miss of one width.
	Rate float64
}

// Population sizes the anneals that run side by side. A plan's size is about how many lots it has room for.
type Population struct {
	// An anneal of Moves × size^Growth moves is full: past that, more anneals do better than longer ones.
	Moves, Growth float64
	// SmoothedMoves replaces Moves in a population whose targets are smoothed, where an anneal goes on gaining for longer.
	SmoothedMoves float64
	// MinMoves leaves the weights of even a single pipe time to find their level, and a pipe has room for at least MinLots.
	MinMoves int64
	MinLots  float64
	// MinSize is the least size worth a population. A smaller plan hangs on a few
	// early decisions whose worth shows late, and does better with fresh starts.
	MinSize float64
	// Generations is how often the better half takes the place of the rest.
	Generations int
	// MinLength is the share of a full anneal below which a generation is too short to choose by.
	MinLength float64
	// MaxMembers is the population past which it is better to begin again. That is done if the budget is Ample times what they need.
	MaxMembers, Ample float64
	// ColdShare of the members go on past the knee, where the order of merit no longer changes.
	ColdShare float64
}

// Restarts divides the budget of a plan from nothing.
type Restarts struct {
	// Until is the share of the budget by which a fresh start must be half done; the last one is cut to fit.
	Until float64
	// Reheating is the share kept back for reheats. Among many tanks an anneal may
	// leave one in trouble, which a reheat of the pipes around it soon mends.
	Reheating float64
	// A reheat takes ReheatLength of a full anneal, from between the temperature of Rework and the share Coolest of it.
	ReheatLength, Coolest float64
	// While someone is unserved, one reheat in Elsewhere takes a region at random, and the others the one around the trouble.
	Elsewhere int
}

// Windows plans a long horizon piece by piece.
type Windows struct {
	// A window is Hours long, or as long as Lots typical lots take if that is more. The share Kept of its plan stands.
	Hours, Lots, Kept float64
	// A horizon is long from MinCount windows on.
	MinCount float64
	// Share is their part of the budget. The rest goes to the plan as a whole.
	Share float64
}

// Puzzle bounds the beam search.
type Puzzle struct {
	// A scenario with more cells in its pipes than MaxCells, or more tanks than MaxTanks, is no puzzle.
	MaxCells, MaxTanks int
	// The beam's width doubles from MinWidth to MaxWidth, and it keeps at most MaxPushes. Those two bound its memory.
	MinWidth, MaxWidth, MaxPushes int
	// Share is its part of the budget.
	Share float64
}
