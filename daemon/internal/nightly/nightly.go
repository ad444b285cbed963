// Package nightly says when the nightly job is due. It keeps no timer: the
// daemon asks with whichever clock it goes by, which also catches up downtime.
package nightly

import (
	"time"

	"github.com/robfig/cron/v3"
)

// Due reports whether the job should run at now, given when it last ran or
// the network began. It runs at most once for each date in the zone, however
// many dates were missed.
//
// The cron line is read against wall-clock times as if they were UTC, so that
// an hour which daylight saving skips or repeats is neither lost nor doubled.
func Due(line cron.Schedule, zone *time.Location, last, now time.Time) bool {
	next := line.Next(wall(last, zone).Truncate(24 * time.Hour).Add(24*time.Hour - time.Second))
	return !next.IsZero() && !next.After(wall(now, zone))
}

func wall(t time.Time, zone *time.Location) time.Time {
	_, offset := t.In(zone).Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}
