package quarter

import (
	"cmp"
	"slices"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
)

// passage is a lot in a pipe: when its head enters, its tail enters, and its tail leaves.
type passage struct {
	forward               bool
	enter, entered, clear float64
}

// delay is how much later p must be to keep out of the way of another.
func (p passage) delay(other passage) float64 {
	own, taken := Span{p.enter, p.entered}, Span{other.enter, other.entered}
	if p.forward != other.forward {
		own.Until, taken.Until = p.clear, other.clear
	}
	if own.overlap(taken) <= instant {
		return 0
	}
	return taken.Until - own.Since
}

// ready is a lot that waits to enter a stage.
type ready struct {
	hour       float64
	lot, stage int
}

func (r ready) compare(other ready) int {
	return cmp.Or(cmp.Compare(r.hour, other.hour), cmp.Compare(r.lot, other.lot))
}

// Simulate returns the lots with the times at which they really move. The
// model lets lots share a pipe within a window; here they queue, first come
// first served. A lot follows one of its own direction as soon as that is
// sent, and one of the other direction once that is received.
func Simulate(lots []Lot) []Lot {
	lots = slices.Clone(lots)
	var queue []ready
	for i := range lots {
		lots[i].Starts = slices.Clone(lots[i].Starts)
		queue = append(queue, ready{hour: lots[i].Starts[0], lot: i})
	}
	slices.SortFunc(queue, ready.compare)
	pipes := map[int][]passage{}
	for len(queue) > 0 {
		next := queue[0]
		queue = queue[1:]
		lot := &lots[next.lot]
		stage := &lot.Route.Stages[next.stage]
		start, sending := next.hour, stage.Sending(lot.Volume)
		if stage.Mode == outlook.Pipe {
			start = pump(stage, start, sending, pipes)
		}
		lot.Starts[next.stage] = start
		if next.stage+1 < len(lot.Starts) {
			onward := ready{start + sending + stage.Transit, next.lot, next.stage + 1}
			at, _ := slices.BinarySearchFunc(queue, onward, ready.compare)
			queue = slices.Insert(queue, at, onward)
		}
	}
	return lots
}

// pump takes the stage's pipes at the first hour from which a lot passes all
// of them without a stop. What began before the start is a fact, and is not delayed.
func pump(stage *Stage, hour, sending float64, pipes map[int][]passage) float64 {
	through := func(leg Leg) passage {
		return passage{leg.Forward, hour + leg.Enter, hour + leg.Enter + sending, hour + leg.Leave + sending}
	}
	for blocked := hour > -instant; blocked; {
		blocked = false
		for _, leg := range stage.Legs {
			for _, other := range pipes[leg.Arc] {
				if delay := through(leg).delay(other); delay > 0 {
					hour, blocked = hour+delay, true
				}
			}
		}
	}
	for _, leg := range stage.Legs {
		pipes[leg.Arc] = append(pipes[leg.Arc], through(leg))
	}
	return hour
}
