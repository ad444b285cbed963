package nightly

import (
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/robfig/cron/v3"
)

func parse(t *testing.T, line, zone string) (cron.Schedule, *time.Location) {
	t.Helper()
	parsed, err := cron.ParseStandard(line)
	if err != nil {
		t.Fatal(err)
	}
	location, err := time.LoadLocation(zone)
	if err != nil {
		t.Fatal(err)
	}
	return parsed, location
}

func TestOnceForEachDateOfAYear(t *testing.T) {
	for _, c := range [][2]string{
		{"30 2 * * *", "Europe/Berlin"},    // skipped in March, repeated in October
		{"30 1 * * *", "America/New_York"}, // repeated in November
		{"0 0 * * *", "America/Santiago"},  // midnight is skipped in September
		{"0 * * * *", "Asia/Kolkata"},
	} {
		line, zone := parse(t, c[0], c[1])
		last := time.Date(2026, 12, 31, 12, 0, 0, 0, zone)
		runs := map[string]int{}
		for now := last; now.Year() < 2028; now = now.Add(10 * time.Minute) {
			if Due(line, zone, last, now) {
				last = now
				runs[now.Format(time.DateOnly)]++
			}
		}
		for date, count := range runs {
			if count != 1 {
				t.Errorf("%v ran %d times on %s", c, count, date)
			}
		}
		if len(runs) != 365 {
			t.Errorf("%v ran on %d dates", c, len(runs))
		}
	}
}

func TestDowntimeIsCaughtUpOnce(t *testing.T) {
	line, zone := parse(t, "0 2 * * *", "America/Sao_Paulo")
	last := time.Date(2027, 3, 1, 2, 0, 0, 0, zone)
	back := time.Date(2027, 3, 5, 15, 0, 0, 0, zone)
	if Due(line, zone, last, last.Add(24*time.Hour-time.Second)) {
		t.Error("due before its hour")
	}
	if !Due(line, zone, last, back) || Due(line, zone, back, back.Add(time.Hour)) {
		t.Error("four missed nights should make one run")
	}
}
