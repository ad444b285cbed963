package amend

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/schedule"
)

const (
	// longestDrift is the most pumping that a batch makes up. More than that is no error of a pump, and is for a search.
	longestDrift = 30 * time.Minute
	// mostSuspects bounds the simulations.
	mostSuspects = 3
)

// MakeUp gives a batch under way the volume that it was ordered with again, where that ends a fault. A batch
// goes on by the clock, so it gains or loses what its meter is off. That is harmless, but for a plug or an exact
// cut: a plug that is a drop short would cost the batch behind it, and all that depends on that one.
func (f Frame) MakeUp(p, ordered Plan, pinned []string) Plan {
	if f.Scenario.Step > 0 {
		return p
	}
	missing := f.drifts(p, ordered)
	if len(missing) == 0 {
		return p
	}
	faults, suspects := f.Simulate(p).Faults, 0
	for _, id := range slices.Sorted(maps.Keys(missing)) {
		near := func(fault flow.Fault) bool {
			return fault.Rule != "pipe.outage" && Meet(p.Named(fault.Batch).Lanes(), p.Named(id).Lanes())
		}
		if suspects == mostSuspects || !slices.ContainsFunc(faults, near) {
			continue
		}
		suspects++
		for _, other := range f.withVolume(p, id, missing[id], pinned) {
			if left := f.Simulate(other).Faults; len(left) < len(faults) {
				p, faults = other, left
				break
			}
		}
	}
	return p
}

// drifts is what each batch that goes on lacks of its order; less than nothing if it is ahead.
func (f Frame) drifts(p, ordered Plan) map[string]float64 {
	const dust = 0.01
	missing, done, orders := map[string]float64{}, byID(Of(f.Past)), byID(ordered)
	for id, own := range byID(p) {
		volume := orders[id].Volume() - done[id].Volume() - own.Volume()
		// Runs of a stripping line follow each other without a gap, so making one wait would move them all.
		tapped := len(own[0].Strips)+len(own[0].Injections) > 0
		if isRun(&own[0]) && !tapped && len(done[id]) > 0 && math.Abs(volume) > dust && math.Abs(volume) < own[0].Rate()*longestDrift.Hours() {
			missing[id] = volume
		}
	}
	return missing
}

// withVolume lists the ways for a batch to pump more, those that change least first: a little faster,
// for longer, or for longer at its end, as its next pause may be one that cannot wait.
func (f Frame) withVolume(p Plan, id string, more float64, pinned []string) (ways []Plan) {
	p = p.sorted()
	first := slices.IndexFunc(p, func(op schedule.Run) bool { return op.Batch == id })
	last := first
	for i := range p {
		if p[i].Batch == id {
			last = i
		}
	}
	for _, i := range slices.Compact([]int{first, last}) {
		factor := 1 + more/p[i].Volume
		if factor <= 0 {
			continue
		}
		faster, longer := slices.Clone(p), slices.Clone(p)
		faster[i] = p[i].Scaled(factor)
		if i == first && math.Abs(factor-1) <= forgone {
			ways = append(ways, faster)
		}
		longer[i] = faster[i]
		longer[i].End = f.NextStep(p[i].Start.Add(time.Duration(factor * float64(p[i].End.Sub(p[i].Start)))))
		ways = append(ways, f.queue(longer, pinned))
	}
	return ways
}
