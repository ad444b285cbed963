package network

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// DailyWindow recurs in the network's time zone. Start and End are HH:MM, and
// an End that is not after Start falls on the next day.
type DailyWindow struct {
	Start string `json:"start"`
	End   string `json:"end"`
	// Days are those on which the window starts, mon to sun; empty means all.
	Days []string `json:"days,omitempty"`
	// Forbidden, on a peak, bars sending altogether.
	Forbidden bool `json:"forbidden,omitempty"`
}

const minutesADay = 24 * 60

var weekdays = []string{"sun", "mon", "tue", "wed", "thu", "fri", "sat"}

// Occurrences lists, in order, each time the window overlaps since..until.
func (w *DailyWindow) Occurrences(zone *time.Location, since, until time.Time) []Period {
	var found []Period
	opens, _ := minuteOfDay(w.Start)
	closes, _ := minuteOfDay(w.End)
	for closes <= opens {
		closes += minutesADay
	}
	year, month, date := since.In(zone).Date()
	for day := time.Date(year, month, date-1, 0, 0, 0, 0, time.UTC); ; day = day.AddDate(0, 0, 1) {
		p := Period{Since: wallClock(day, opens, zone), Until: wallClock(day, closes, zone)}
		if !p.Since.Before(until) {
			return found
		}
		onDay := len(w.Days) == 0 || slices.Contains(w.Days, weekdays[day.Weekday()])
		if onDay && p.Until.After(since) && p.Until.After(p.Since) {
			found = append(found, p)
		}
	}
}

func minuteOfDay(clock string) (minute int, valid bool) {
	if strings.Count(clock, ":") == 2 {
		clock = strings.TrimSuffix(clock, ":00")
	}
	if clock == "24:00" {
		return minutesADay, true
	}
	t, err := time.Parse("15:04", clock)
	return t.Hour()*60 + t.Minute(), err == nil
}

func (w *DailyWindow) respell() {
	for _, clock := range []*string{&w.Start, &w.End} {
		if minute, valid := minuteOfDay(*clock); valid {
			*clock = fmt.Sprintf("%02d:%02d", minute/60, minute%60)
		}
	}
	for i, word := range w.Days {
		for day, short := range weekdays {
			if strings.EqualFold(word, short) || strings.EqualFold(word, time.Weekday(day).String()) {
				w.Days[i] = short
			}
		}
	}
}

// wallClock resolves a time that daylight saving skips or repeats with the
// offset from before the change; time.Date leaves that choice unspecified.
func wallClock(day time.Time, minute int, zone *time.Location) time.Time {
	wall := day.Add(time.Duration(minute) * time.Minute)
	var candidates [2]time.Time
	for i, probe := range [2]time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(probe).In(zone).Zone()
		candidates[i] = wall.Add(-time.Duration(offset) * time.Second).In(zone)
		if _, actual := candidates[i].Zone(); actual == offset {
			return candidates[i]
		}
	}
	return candidates[0]
}
