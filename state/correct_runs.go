package state

import (
	"slices"
	"time"

	"github.com/linefill/linefill/state/internal/moment"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// correctRuns gives the runs up to now as the facts say that they went, and
// those still to come. An adopted revision has the corrections in it, so
// making them again must change nothing. Those for which that cannot be so are
// made only while their event is pending.
func (s *State) correctRuns(sc *network.Scenario, published []schedule.Run) (past, rest []schedule.Run) {
	reported := s.reportedBatches()
	plan := slices.Clone(published)
	for _, id := range reported {
		plan = s.alignBatch(plan, id)
	}
	_, rest = splitRuns(plan, s.assumedUntil())
	for i := range sc.Outages {
		if o := &sc.Outages[i]; o.Since.Before(s.assumedUntil()) {
			plan = throttle(plan, o.Period, func(r *schedule.Run) float64 { return s.catalog.allowedBy(o, r) })
		}
	}
	past, _ = splitRuns(plan, s.assumedUntil())
	for _, id := range reported {
		past = replaceBatch(past, id, s.meterBatch(runsOf(past, id), id))
	}
	return s.makeWay(past), rest
}

// reportedBatches lists those of which the field has told, in the order of their reported starts.
func (s *State) reportedBatches() []string {
	ids := sortedKeys(s.kept.Meters)
	for id, known := range s.facts.Batches {
		if known.Started.given() || known.Completed.given() {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	slices.SortStableFunc(ids, func(a, b string) int { return s.facts.Batches[a].Started.At.Compare(s.facts.Batches[b].Started.At) })
	return ids
}

// alignBatch moves a batch to when it started, and ends it when it was completed.
func (s *State) alignBatch(plan []schedule.Run, id string) []schedule.Run {
	known, own := s.facts.Batches[id], runsOf(plan, id)
	start, moved := s.startOf(id)
	if moved {
		own = s.scheduledRuns(id)
		delay := start.Sub(own[0].Start)
		for i := range own {
			own[i].Start, own[i].End = own[i].Start.Add(delay), own[i].End.Add(delay)
		}
		own, _ = splitRuns(own, s.kept.Base.End())
	}
	if moved && len(own) > 0 {
		// What was in its pipes has ended. What is to follow is for the planner to delay.
		plan = throttle(plan, network.Period{Since: start}, func(r *schedule.Run) float64 {
			return shareUnless(!r.Metered && r.Start.Before(start) && sharePipe(r, &own[0]))
		})
	}
	if end := known.Completed.At; known.Completed.given() {
		if own, _ = splitRuns(own, end); len(own) > 0 && s.isPending(known.Completed.Event) {
			own = prolong(own, end)
		}
	}
	return replaceBatch(plan, id, own)
}

func shareUnless(stopped bool) float64 {
	if stopped {
		return 0
	}
	return 1
}

// startOf is when a batch began, if the published schedule does not know of
// that yet. One that is metered before it was to begin must have begun early.
func (s *State) startOf(id string) (time.Time, bool) {
	known, runs := s.facts.Batches[id], s.scheduledRuns(id)
	if len(runs) == 0 || known.Pumped > 0 {
		return time.Time{}, false
	}
	if s.isPending(known.Started.Event) {
		return known.Started.At, true
	}
	for _, point := range s.checkpoints(id) {
		if point.Value > volumeTolerance {
			return s.backFrom(point.At, point.Value, &runs[0]), !runs[0].Start.Before(point.At)
		}
	}
	return time.Time{}, false
}

// backFrom is when a run must start to have moved a volume by end, within the history that is kept.
func (s *State) backFrom(end time.Time, volume float64, like *schedule.Run) time.Time {
	hours := volume / like.Rate()
	if start := s.kept.Base.Start; hours >= end.Sub(start).Hours() {
		return start
	}
	return end.Add(-fromHours(hours))
}

// prolong keeps the last of a batch's runs going until end.
func prolong(own []schedule.Run, end time.Time) []schedule.Run {
	switch last := &own[len(own)-1]; {
	case !last.End.Before(end):
	case last.Metered:
		more := retimed(*last, last.End, end)
		more.Metered = false
		return append(own, more)
	default:
		*last = retimed(*last, last.Start, end)
	}
	return own
}

// checkpoints are the volumes that a batch is known to have reached, in time
// order. A reading above a later one was wrong, and is left out.
func (s *State) checkpoints(id string) []sample[float64] {
	known, points := s.facts.Batches[id], slices.Clone(s.kept.Meters[id].Samples)
	if end := known.Completed.At; known.Completed.given() {
		points = keep(points, func(p *sample[float64]) bool { return p.At.Before(end) })
		total := known.Pumped + volumeOf(s.scheduledRuns(id))
		if known.Volume != nil {
			total = *known.Volume
		} else if len(points) > 0 {
			total = max(total, points[len(points)-1].Value)
		}
		points = append(points, sample[float64]{end, total})
	}
	for i := len(points) - 2; i >= 0; i-- {
		if points[i].Value > points[i+1].Value {
			points = slices.Delete(points, i, i+1)
		}
	}
	return points
}

// meterBatch gives a batch's runs, from each checkpoint to the next, the volume between them.
func (s *State) meterBatch(own []schedule.Run, id string) []schedule.Run {
	scheduled := s.scheduledRuns(id)
	if len(scheduled) == 0 {
		return own
	}
	var metered []schedule.Run
	last := sample[float64]{s.kept.Base.Start, s.facts.Batches[id].Pumped}
	for _, point := range s.checkpoints(id) {
		var part []schedule.Run
		part, own = splitRuns(own, point.At)
		volume := point.Value - last.Value
		if volume > dust && len(part) == 0 {
			if start := moment.Later(last.At, s.backFrom(point.At, volume, &scheduled[0])); start.Before(point.At) {
				part = []schedule.Run{retimed(scheduled[0], start, point.At)}
			}
		}
		if volume > dust {
			for _, r := range part {
				r.Metered = true
				metered = append(metered, scaled(r, volume/volumeOf(part)))
			}
		}
		last = sample[float64]{point.At, max(last.Value, point.Value)}
	}
	return append(metered, own...)
}

// allowedBy is the share of an assumed run's rate that an outage let through.
func (c *catalog) allowedBy(o *network.Outage, r *schedule.Run) float64 {
	leg := slices.Index(r.Pipes, o.Pipe)
	if r.Metered || leg < 0 || o.From != "" && (leg > 0 || o.From != r.From) {
		return 1
	}
	volume := r.Volume
	if stops, err := c.stops(r.From, r.Pipes[:leg]); err == nil {
		volume += tapped(r.Injections, stops[1:]) - tapped(r.Strips, stops[1:])
	}
	length := r.End.Sub(r.Start)
	if volume/(length+timeTolerance).Hours()*(1-rateTolerance) <= o.MaxRate {
		return 1
	}
	share := o.MaxRate * length.Hours() / volume
	if share*r.Rate() < c.leastRate(r)*(1-rateTolerance) {
		return 0
	}
	return share
}

func tapped(taps []schedule.Tap, sites []string) float64 {
	volume := 0.0
	for _, tap := range taps {
		if slices.Contains(sites, tap.Site) {
			volume += tap.Volume
		}
	}
	return volume
}

// leastRate is the slowest that a run's pipes can be pumped.
func (c *catalog) leastRate(r *schedule.Run) float64 {
	least := dust
	stops, _ := c.stops(r.From, r.Pipes)
	for i := range len(stops) - 1 {
		if pipe := c.pipes[r.Pipes[i]]; pipe.From == stops[i] || pipe.ReverseRate == nil {
			least = max(least, pipe.Rate.Min)
		} else {
			least = max(least, pipe.ReverseRate.Min)
		}
	}
	return least
}

// makeWay stops a run while its pipe carried one that is better attested:
// metered goes before reported as started, and that before assumed.
func (s *State) makeWay(past []schedule.Run) []schedule.Run {
	evidence := func(r *schedule.Run) int {
		switch {
		case r.Metered:
			return 2
		case s.facts.Batches[r.Batch].Started.given():
			return 1
		}
		return 0
	}
	for _, level := range []int{2, 1} {
		for _, sure := range keep(slices.Clone(past), func(r *schedule.Run) bool { return evidence(r) == level }) {
			past = throttle(past, network.Period{Since: sure.Start, Until: sure.End}, func(r *schedule.Run) float64 {
				return shareUnless(evidence(r) < level && sharePipe(r, &sure))
			})
		}
	}
	return past
}
