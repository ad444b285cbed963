package synthetic

import "math"

// interval is a stretch of time, in seconds from the scenario's start.
type interval struct{ start, end int }

// diary is something that can be taken a limited number of times at once: a
// site's pumps or, with a limit of one, the hours in which a pipe may run.
type diary struct {
	limit int
	taken []interval
}

// fullUntil is the earliest end of what fills the diary at t, or t if there is room.
func (d *diary) fullUntil(t int) int {
	count, until := 0, math.MaxInt32
	for _, booking := range d.taken {
		if booking.start <= t && t < booking.end {
			count, until = count+1, min(until, booking.end)
		}
	}
	if count < d.limit {
		return t
	}
	return until
}

// nextFull is the first moment after t, and before until, at which the diary fills up.
func (d *diary) nextFull(t, until int) int {
	for _, booking := range d.taken {
		if t < booking.start && booking.start < until && d.fullUntil(booking.start) > booking.start {
			until = booking.start
		}
	}
	return until
}

// clock places work on the step grid, inside the horizon.
type clock struct{ grid, offset, horizon int }

func (c clock) down(t int) int { return t - ((t-c.offset)%c.grid+c.grid)%c.grid }
func (c clock) up(t int) int   { return c.down(t + c.grid - 1) }

// fit finds the earliest intervals from t on, of seconds in all, in which
// every diary has room. It returns nil if the horizon ends first.
func (c clock) fit(diaries []*diary, t, seconds int) []interval {
	const shortestRun = 1800
	var found []interval
	for seconds > 0 {
		if t = c.up(t); t+seconds > c.horizon {
			return nil
		}
		free, end := t, t+seconds
		for _, d := range diaries {
			free, end = max(free, d.fullUntil(t)), d.nextFull(t, end)
		}
		if free > t {
			t = free
			continue
		}
		if length := c.down(end) - t; length >= min(shortestRun, seconds) {
			found, seconds = append(found, interval{t, t + length}), seconds-length
		}
		t = end
	}
	return found
}
