package amend

import (
	"slices"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/internal/moment"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

const (
	timeTolerance   = network.TimeTolerance
	volumeTolerance = network.VolumeTolerance
	// Each round costs a simulation. After the last, everything stops at the first fault.
	salvageRounds = 24
	delayRounds   = 8
	// assignEffort is small, as tanks are fitted for each of those simulations.
	assignEffort = 0.02
)

// Frame is what a plan for the future is judged in.
type Frame struct {
	Scenario *network.Scenario
	// Past is what was done before Now.
	Past *schedule.Schedule
	Now  time.Time
	// Assignments are the physical tanks from Now on, which are fitted to each plan.
	Assignments []schedule.Assignment
}

// Outcome is a plan that can be executed, and what had to be stopped to make it so.
type Outcome struct {
	Plan   Plan
	Report *flow.Report
	Stops  []Stop
	// Lost is the volume that was stopped.
	Lost float64
}

// Stop is an operation that cannot go on as planned from some moment.
type Stop struct {
	ID    string
	Lanes []string
	At    time.Time
	Fault string
}

// Unserved is the shortage and curtailment that the plan leaves.
func (o *Outcome) Unserved() float64 { return o.Report.Totals.Unserved() }

// Whole is the past followed by a plan, with its physical tanks.
func (f Frame) Whole(p Plan) *schedule.Schedule {
	rest := p.Schedule()
	rest.Assignments = f.Assignments
	whole := schedule.Join(f.Past, rest)
	whole.AsOf = f.Now
	return flow.Assign(f.Scenario, whole, flow.AssignOptions{Since: f.Now, Frozen: f.Now.Add(time.Duration(f.Scenario.Freeze)), Effort: assignEffort})
}

// Simulate reports what follows from a plan.
func (f Frame) Simulate(p Plan) *flow.Report { return flow.SimulateFrom(f.Scenario, f.Whole(p), f.Now) }

// Salvage keeps what can be executed of a plan where it stands. It stops the
// operation behind each fault, and then those that this leaves at fault.
func (f Frame) Salvage(p Plan) *Outcome {
	o := &Outcome{Plan: f.Align(p)}
	for round := 0; ; round++ {
		o.Report = f.Simulate(o.Plan)
		if len(o.Report.Faults) == 0 || len(o.Plan) == 0 {
			o.Lost = max(0, p.Volume()-o.Plan.Volume())
			return o
		}
		before := len(o.Stops)
		if round < salvageRounds {
			for _, fault := range primary(o.Report.Faults) {
				f.stopCulprit(o, fault)
			}
		}
		if len(o.Stops) == before {
			f.stopAll(o, o.Report.Faults[0])
		}
	}
}

// primary leaves out the refused assignments, unless nothing else is at fault. One flow that finds no tank
// upsets all the later assignments of its pool, which name no batch and would each take simulations to trace.
func primary(faults []flow.Fault) []flow.Fault {
	others := slices.DeleteFunc(slices.Clone(faults), func(f flow.Fault) bool { return f.Rule == "tank.assignment" })
	if len(others) == 0 {
		return faults[:min(1, len(faults))]
	}
	return others
}

func (f Frame) stopCulprit(o *Outcome, fault flow.Fault) {
	i := f.culprit(o.Plan, fault)
	if i < 0 {
		return
	}
	op := o.Plan[i]
	stopped := network.Period{Since: f.lastEdge(&op, fault.Time), Until: op.End}
	if end, out := f.clears(o.Plan, &op, fault); out {
		stopped.Until = f.NextStep(end)
	}
	o.Stops = append(o.Stops, Stop{ID: op.Batch, Lanes: op.Pipes, At: stopped.Since, Fault: fault.Message})
	o.Plan = slices.Concat(o.Plan[:i], Plan{op}.without(stopped), o.Plan[i+1:])
}

// stopAll ends the plan at a fault, or now if it has ended by then.
func (f Frame) stopAll(o *Outcome, fault flow.Fault) {
	at := f.lastEdge(&schedule.Run{Start: f.Now}, fault.Time)
	if len(o.Plan.From(at)) == 0 {
		at = time.Time{}
	}
	for _, op := range o.Plan.From(at) {
		o.Stops = append(o.Stops, Stop{ID: op.Batch, Lanes: op.Pipes, At: op.Start, Fault: fault.Message})
	}
	o.Plan = o.Plan.Before(at)
}

// culprit finds the operation that is at work at a fault. A fault names only
// batches, so among ships and conversions it is the one without which the fault is gone.
func (f Frame) culprit(p Plan, fault flow.Fault) int {
	var suspects []int
	for i := range p {
		op := &p[i]
		if op.End.After(fault.Time.Add(time.Millisecond)) && !op.Start.After(fault.Time.Add(timeTolerance)) && (fault.Batch == "" || op.Batch == fault.Batch) {
			suspects = append(suspects, i)
		}
	}
	if len(suspects) == 0 {
		return -1
	}
	if fault.Batch != "" || len(suspects) == 1 {
		return suspects[0]
	}
	others := slices.DeleteFunc(slices.Clone(suspects), func(i int) bool { return isRun(&p[i]) })
	runs := slices.DeleteFunc(suspects, func(i int) bool { return !isRun(&p[i]) })
	same := func(other flow.Fault) bool { return other.Rule == fault.Rule && other.Time.Equal(fault.Time) }
	alike := count(f.Simulate(p).Faults, same)
	if alike == 0 {
		return -1 // an earlier stop has mended it
	}
	for _, i := range append(others, runs...) {
		without := slices.Concat(p[:i], p[i:i+1].Before(f.lastEdge(&p[i], fault.Time)), p[i+1:])
		if count(f.Simulate(without).Faults, same) < alike {
			return i
		}
	}
	return append(others, runs...)[0]
}

func count[T any](list []T, test func(T) bool) (n int) {
	for _, item := range list {
		if test(item) {
			n++
		}
	}
	return n
}

// clears is when a fault that only needs waiting out is over.
func (f Frame) clears(p Plan, op *schedule.Run, fault flow.Fault) (end time.Time, known bool) {
	switch fault.Rule {
	case "pipe.outage":
		return f.outageEnd(op, fault)
	case "pipe.reversal":
		for _, before := range slices.Concat(Of(f.Past), p) {
			if Meet(before.Pipes, op.Pipes) && before.Start.Before(op.Start) && before.Batch != op.Batch {
				end = moment.Later(end, before.End)
			}
		}
		end = end.Add(time.Duration(f.Scenario.ReversalPause))
		if !end.After(fault.Time) {
			end = fault.Time.Add(time.Duration(f.Scenario.ReversalPause))
		}
		return end, true
	}
	return end, false
}

func (f Frame) outageEnd(op *schedule.Run, fault flow.Fault) (end time.Time, out bool) {
	at := fault.Time.Add(time.Second)
	for _, o := range f.Scenario.Outages {
		until := o.Until
		if until.IsZero() {
			until = f.Scenario.End()
		}
		if slices.Contains(op.Pipes, o.Pipe) && !o.Since.After(at) && until.After(at) && (!out || until.Before(end)) {
			end, out = until, true
		}
	}
	return end, out
}

// Delay postpones the operation behind each fault by some time, with all that
// stands behind it on its lanes, and salvages what that does not mend.
func (f Frame) Delay(p Plan, by time.Duration, pinned []string) *Outcome {
	by = max(by, time.Duration(f.Scenario.Step))
	volume := p.Volume()
	p = f.Align(f.queue(p, pinned))
	for range delayRounds {
		faults := primary(f.Simulate(p).Faults)
		moved := map[string]bool{}
		for _, fault := range faults {
			i := f.culprit(p, fault)
			// A forbidden peak outlasts any short delay, so what reaches into one is left to be stopped.
			if i < 0 || moved[p[i].Batch] || fault.Rule == "site.peak" {
				continue
			}
			moved[p[i].Batch] = true
			at, wait := f.lastEdge(&p[i], fault.Time), by
			if end, out := f.clears(p, &p[i], fault); out {
				wait = f.NextStep(end).Sub(at)
			}
			head, tail := p[i : i+1].Split(at)
			p = slices.Concat(p[:i], head, tail.shifted(wait), p[i+1:])
		}
		if len(moved) == 0 {
			break
		}
		p = f.Align(f.queue(p, pinned))
	}
	o := f.Salvage(p)
	o.Lost = max(0, volume-o.Plan.Volume())
	return o
}

// NotBefore delays some operations, in the order given, to the first step from t on.
func (f Frame) NotBefore(p Plan, t time.Time, waits func(*schedule.Run) bool, pinned []string) *Outcome {
	p = p.sorted()
	for i := range p {
		if waits(&p[i]) {
			p[i] = p[i : i+1].shifted(f.NextStep(t).Sub(p[i].Start))[0]
		}
	}
	return f.Delay(p, t.Sub(f.Now), pinned)
}

func (p Plan) shifted(by time.Duration) Plan {
	by = (by + time.Second - 1).Truncate(time.Second)
	p = slices.Clone(p)
	for i := range p {
		p[i].Start, p[i].End = p[i].Start.Add(by), p[i].End.Add(by)
	}
	return p
}

// queue starts each operation, in the order given, once it is now and its lanes
// are free. A pinned one keeps its time if it can, and cuts short what is before it.
func (f Frame) queue(p Plan, pinned []string) Plan {
	var fixed, queued Plan
	free, lastFixed := map[string]time.Time{}, map[string]time.Time{}
	for i := range p {
		start, taken, isPinned := moment.Later(p[i].Start, f.Now), free, slices.Contains(pinned, p[i].Batch)
		if isPinned {
			taken = lastFixed
		}
		for _, lane := range p[i].Pipes {
			start = moment.Later(start, taken[lane])
		}
		op := p[i : i+1].shifted(start.Sub(p[i].Start))[0]
		for _, lane := range op.Pipes {
			free[lane], taken[lane] = op.End, op.End
		}
		if isPinned {
			fixed = append(fixed, op)
		} else {
			queued = append(queued, op)
		}
	}
	return queued.With(fixed).Before(f.Scenario.End())
}
