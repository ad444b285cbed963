package search

import (
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/network"
)

// window is a period with a figure: the rate allowed in it, or how many times it counts.
type window struct {
	since, until second
	figure       float64
}

// calendar is windows in order, none overlapping, with an index that finds one in constant time.
type calendar struct {
	windows []window
	index   []int32
}

const bucketShift = 14

// from returns the windows that end after t, which lies within the horizon.
func (c *calendar) from(t second) []window {
	if len(c.windows) == 0 {
		return nil
	}
	rest := c.windows[c.index[t>>bucketShift]:]
	for len(rest) > 0 && rest[0].until <= t {
		rest = rest[1:]
	}
	return rest
}

// newCalendar flattens windows; join gives the figure where two overlap.
func (m *Model) newCalendar(windows []window, join func(a, b float64) float64) calendar {
	var c calendar
	if len(windows) == 0 {
		return c
	}
	slices.SortFunc(windows, func(a, b window) int { return int(a.since - b.since) })
	edges := make([]second, 0, 2*len(windows))
	for _, w := range windows {
		edges = append(edges, w.since, w.until)
	}
	slices.Sort(edges)
	edges = slices.Compact(edges)
	for i := 0; i+1 < len(edges); i++ {
		for len(windows) > 0 && windows[0].until <= edges[i] {
			windows = windows[1:]
		}
		piece, covered := window{since: edges[i], until: edges[i+1]}, false
		for _, w := range windows {
			if w.since > piece.since {
				break
			}
			if w.until > piece.since && covered {
				piece.figure = join(piece.figure, w.figure)
			} else if w.until > piece.since {
				piece.figure, covered = w.figure, true
			}
		}
		if last := len(c.windows) - 1; covered && last >= 0 && c.windows[last].until == piece.since && c.windows[last].figure == piece.figure {
			c.windows[last].until = piece.until
		} else if covered {
			c.windows = append(c.windows, piece)
		}
	}
	c.index = make([]int32, m.horizon>>bucketShift+1)
	next := 0
	for bucket := range c.index {
		for next < len(c.windows) && c.windows[next].until <= second(bucket)<<bucketShift {
			next++
		}
		c.index[bucket] = int32(next)
	}
	return c
}

// windows lists the occurrences of daily windows; the figure is 1 for a forbidden one.
func (m *Model) windows(rules []network.DailyWindow, zone *time.Location) []window {
	var all []window
	for _, rule := range rules {
		for _, p := range rule.Occurrences(zone, m.scenario.Start, m.scenario.End()) {
			w := window{since: second(math.Round(m.at(p.Since))), until: second(math.Round(m.at(p.Until)))}
			if rule.Forbidden {
				w.figure = 1
			}
			all = append(all, w)
		}
	}
	return all
}

// shiftCalendar holds the seconds at which a start or stop counts as inside a shift change.
func (m *Model) shiftCalendar(shifts []window) calendar {
	var inner []window
	for _, w := range shifts {
		inner = append(inner, window{w.since + slack + 1, w.until - slack, 1})
	}
	return m.newCalendar(inner, sum)
}

// closure is a period of lowered rate, widened to the step grid.
func (m *Model) closure(since, until, rate float64) (window, bool) {
	since, until = max(since, 0), min(until, float64(m.horizon))
	if since >= until {
		return window{}, false
	}
	return window{m.onOrBefore(second(math.Floor(since))), m.onOrAfter(second(math.Ceil(until))), rate}, true
}

func sum(a, b float64) float64 { return a + b }
