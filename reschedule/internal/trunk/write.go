package trunk

import (
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/schedule"
)

// Schedule derives the runs of a plan: a new one begins whenever any flow in its line-up changes.
// A run has the id of its batch if that was read or is in the linefill, and otherwise none.
func (m *Model) Schedule(s *Solution) *schedule.Schedule {
	p := newPlan(m)
	p.load(&s.genes)
	clock := p.newClock()
	written := &schedule.Schedule{Format: schedule.Format, Runs: []schedule.Run{}}
	for k := range p.segments {
		var last []float64
		first := len(written.Runs)
		for _, sent := range p.stages[k].injection.now().spans {
			for now := sent.start; now < sent.end-instant; {
				path, rates, until := p.lineUpAt(k, now)
				until = least(until, sent.end)
				r := p.newRun(int(sent.batch), path, rates, until-now)
				r.Start, r.End = clock.time(now), clock.time(until)
				if n := len(written.Runs) - 1; last != nil && continues(&written.Runs[n], &r, last, rates) {
					if brief(&written.Runs[n]) {
						last = rates
					}
					extend(&written.Runs[n], &r)
				} else if r.End.After(r.Start) {
					written.Runs, last = append(written.Runs, r), rates
				}
				now = until
			}
		}
		returnDrops(written.Runs[first:], func(r *schedule.Run) *[]schedule.Tap { return &r.Strips })
		returnDrops(written.Runs[first:], func(r *schedule.Run) *[]schedule.Tap { return &r.Injections })
	}
	for i := range written.Runs {
		trim(&written.Runs[i])
	}
	written.Sort()
	return written
}

// lineUpAt follows a run from its first segment at a moment, and finds how long its flows hold.
func (p *plan) lineUpAt(first int, now float64) (path []int, rates []float64, until float64) {
	until = p.horizon
	for next := []int{first}; len(next) > 0; {
		outlets := next
		next = nil
		for _, k := range outlets {
			in := p.stages[k].transit.now().in
			at := slices.IndexFunc(in, func(s span) bool { return s.end > now+instant })
			switch {
			case at == none:
			case in[at].start > now+instant || int(in[at].origin) != first:
				until = least(until, nextEdge(&in[at], now))
			default:
				path, rates, until = append(path, k), append(rates, in[at].rate), least(until, in[at].end)
				next = p.segments[k].children
			}
		}
	}
	return path, rates, until
}

func nextEdge(s *span, now float64) float64 {
	if s.start > now+instant {
		return s.start
	}
	return s.end
}

func (p *plan) newRun(b int, path []int, rates []float64, hours float64) schedule.Run {
	r := schedule.Run{Product: p.sc.Products[p.batches[b].product].ID, From: p.segments[path[0]].from.ID, Volume: rates[0] * hours}
	if b < len(p.names) {
		r.Batch = p.names[b]
	}
	if n := p.batches[b].nomination; n != none {
		r.Nomination = p.nominations[n].ID
	}
	for n, k := range path {
		r.Pipes = append(r.Pipes, p.segments[k].pipe.ID)
		if n == 0 {
			continue
		}
		if taken := rates[n-1] - rates[n]; taken > sameRate*rates[n] {
			r.Strips = append(r.Strips, schedule.Tap{Site: p.segments[k].from.ID, Volume: taken * hours})
		} else if taken < -sameRate*rates[n] {
			r.Injections = append(r.Injections, schedule.Tap{Site: p.segments[k].from.ID, Volume: -taken * hours})
		}
	}
	return r
}

// sameRate is the share by which two rates may differ through rounding alone.
const sameRate = 1e-8

// continues reports whether two runs can be written as one: their flows are the same, or one is
// only the moment between two changes that all but coincide.
func continues(last, next *schedule.Run, lastRates, nextRates []float64) bool {
	same := func(a, b float64) bool { return math.Abs(a-b) <= sameRate*a }
	return last.End.Equal(next.Start) && last.Batch == next.Batch && last.Product == next.Product && last.Nomination == next.Nomination &&
		slices.Equal(last.Pipes, next.Pipes) && (brief(last) || brief(next) || slices.EqualFunc(lastRates, nextRates, same))
}

const briefVolume = negligible / 10

// brief says that a run is too small for its strips to matter if they are spread over the one beside it.
func brief(r *schedule.Run) bool { return r.Volume < briefVolume && r.End.Sub(r.Start) < time.Second }

func extend(last, next *schedule.Run) {
	last.End, last.Volume = next.End, last.Volume+next.Volume
	last.Strips, last.Injections = addTaps(last.Strips, next.Strips), addTaps(last.Injections, next.Injections)
}

func addTaps(taps, more []schedule.Tap) []schedule.Tap {
	for _, tap := range more {
		if at := tapAt(taps, tap.Site); at != none {
			taps[at].Volume += tap.Volume
		} else {
			taps = append(taps, tap)
		}
	}
	return taps
}

func tapAt(taps []schedule.Tap, site string) int {
	return slices.IndexFunc(taps, func(t schedule.Tap) bool { return t.Site == site })
}

// returnDrops takes from each run the taps that only a brief one has brought to it, since they would open a valve for all of its
// time. They go to a run beside it that has the valve open, so that no interface moves. The runs must be of one source.
func returnDrops(runs []schedule.Run, tapsOf func(*schedule.Run) *[]schedule.Tap) {
	for i := range runs {
		taps := tapsOf(&runs[i])
		*taps = slices.DeleteFunc(*taps, func(tap schedule.Tap) bool {
			if tap.Volume >= briefVolume || runs[i].Volume < negligible {
				return false
			}
			for _, n := range [...]int{i + 1, i - 1} {
				if n >= 0 && n < len(runs) && tapped(*tapsOf(&runs[n]), tap.Site) >= briefVolume {
					addTaps(*tapsOf(&runs[n]), []schedule.Tap{tap})
					break
				}
			}
			return true
		})
	}
}

// trim drops the digits that only floating point made. The rest place each interface exactly.
func trim(r *schedule.Run) {
	const places = 1e7
	r.Volume = math.Round(r.Volume*places) / places
	for _, taps := range []*[]schedule.Tap{&r.Strips, &r.Injections} {
		for i := range *taps {
			(*taps)[i].Volume = math.Round((*taps)[i].Volume*places) / places
		}
		*taps = slices.DeleteFunc(*taps, func(t schedule.Tap) bool { return t.Volume == 0 })
	}
}

// clock gives each moment at which some flow changes a whole second, unless the next is too near.
// Volumes are written exactly, so that rounding a time moves no interface.
type clock struct {
	start   time.Time
	moments []float64
	times   []time.Duration
}

func (p *plan) newClock() *clock {
	c := &clock{start: p.sc.Start}
	for k := range p.stages {
		for _, in := range p.stages[k].transit.now().in {
			c.moments = append(c.moments, in.start, in.end)
		}
		for _, sent := range p.stages[k].injection.now().spans {
			c.moments = append(c.moments, sent.start, sent.end)
		}
	}
	slices.Sort(c.moments)
	distinct := c.moments[:0]
	for _, t := range c.moments {
		if len(distinct) == 0 || t > distinct[len(distinct)-1]+instant {
			distinct = append(distinct, t)
		}
	}
	c.moments = distinct
	exact := func(n int) time.Duration { return time.Duration(c.moments[n] * float64(time.Hour)) }
	// A second is a tenth of a per cent of some minutes, which would count as a change of rate or a peak of power.
	apart := time.Second
	if slices.ContainsFunc(p.segments, func(s segment) bool { return s.ratePrice > 0 || s.pumping != nil }) {
		apart = time.Hour
	}
	for n := range c.moments {
		t := exact(n).Round(time.Second)
		if n > 0 && exact(n)-exact(n-1) < apart || n+1 < len(c.moments) && exact(n+1)-exact(n) < apart {
			t = exact(n).Round(time.Microsecond)
		}
		c.times = append(c.times, t)
	}
	return c
}

func (c *clock) time(t float64) time.Time {
	at, _ := slices.BinarySearch(c.moments, t-instant)
	return c.start.Add(c.times[min(at, len(c.times)-1)])
}
