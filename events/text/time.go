package text

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

var isoTime = regexp.MustCompile(
	`^(\d{4}-\d\d?-\d\d?)(?:(?:T| +)(\d\d?:\d\d)(:\d\d(?:[.,]\d+)?)? *(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$`)

// ParseTime reads RFC 3339 and its looser forms: a space for the T, no
// seconds, a date alone. A time without an offset is read in zone; it is
// refused if zone is nil, or if daylight saving skips or repeats it.
func ParseTime(value string, zone *time.Location) (time.Time, error) {
	if t, err := time.Parse(time.RFC3339, value); err == nil {
		return t, nil
	}
	invalid := fmt.Errorf("%s is not a time such as 2027-03-01T06:00:00-03:00", Quote(value))
	parts := isoTime.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(value)))
	if parts == nil {
		return time.Time{}, invalid
	}
	date, clock, seconds, offset := parts[1], parts[2], parts[3], parts[4]
	wall, err := wallTime(date, clock, seconds)
	switch {
	case err != nil:
		return time.Time{}, invalid
	case offset != "":
		for _, layout := range []string{"Z07:00", "Z0700", "Z07", "UTC"} {
			if sample, err := time.Parse(layout, offset); err == nil {
				_, east := sample.Zone()
				return atOffset(wall, east).In(time.FixedZone("", east)), nil
			}
		}
		return time.Time{}, invalid
	case zone == nil:
		return time.Time{}, fmt.Errorf("%s needs an offset, such as Z or -03:00", Quote(value))
	}
	return inZone(value, wall, zone, clock == "")
}

// wallTime is what the clock on the wall shows, held as if it were UTC.
func wallTime(date, clock, seconds string) (time.Time, error) {
	if seconds == "" {
		seconds = ":00"
	}
	switch {
	case clock == "":
		return time.Parse("2006-1-2", date)
	case clock+seconds == "24:00:00":
		day, err := time.Parse("2006-1-2", date)
		return day.AddDate(0, 0, 1), err
	}
	return time.Parse("2006-1-2 15:04:05", date+" "+clock+seconds)
}

func atOffset(wall time.Time, east int) time.Time {
	return wall.Add(-time.Duration(east) * time.Second)
}

func inZone(value string, wall time.Time, zone *time.Location, wholeDay bool) (time.Time, error) {
	_, before := wall.AddDate(0, 0, -1).In(zone).Zone()
	_, after := wall.AddDate(0, 0, 1).In(zone).Zone()
	first, second := atOffset(wall, before).In(zone), atOffset(wall, after).In(zone)
	_, atFirst := first.Zone()
	_, atSecond := second.Zone()
	switch {
	case atFirst != before && atSecond == after:
		return second, nil
	case wholeDay: // a day has one beginning, even where the clocks change at midnight
		return first, nil
	case atFirst != before:
		return time.Time{}, fmt.Errorf("%s does not exist in %s, where the clocks skip it", Quote(value), zone)
	case atSecond == after && before != after:
		return time.Time{}, fmt.Errorf("%s is ambiguous: it comes twice in %s; write %s or %s",
			Quote(value), zone, first.Format(time.RFC3339), second.Format(time.RFC3339))
	}
	return first, nil
}
