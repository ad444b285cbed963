package quarter

import (
	"math"
	"sort"
	"time"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
)

// instant is the tolerance of times, in hours.
const instant = 1e-6

// Span is a stretch of time in hours from the start.
type Span struct{ Since, Until float64 }

// Hours is the span's length.
func (s Span) Hours() float64 { return s.Until - s.Since }

func (s Span) overlap(other Span) float64 {
	return max(0, min(s.Until, other.Until)-max(s.Since, other.Since))
}

// Month is a whole calendar month, so the first may begin before the start.
type Month struct {
	Span
	Name string
}

// Calendar cuts the horizon into months, pipe windows, sub-periods and days. Each is
// counted from the first of its month, so that the cuts stay put as the start rolls.
type Calendar struct {
	Start                     time.Time
	Months                    []Month
	Windows, SubPeriods, Days []Span
}

func newCalendar(start time.Time, months, subPeriodDays, windowDays int) Calendar {
	c := Calendar{Start: start}
	for i := range months {
		c.Months = append(c.Months, c.month(i))
		c.Days = append(c.Days, c.cut(i, 1, 1)...)
		c.SubPeriods = append(c.SubPeriods, c.cut(i, subPeriodDays, 1)...)
		c.Windows = append(c.Windows, c.cut(i, windowDays, (windowDays+1)/2)...)
	}
	return c
}

// midnight is the beginning of a day of the month that lies so many after the start's.
func (c *Calendar) midnight(month, day int) time.Time {
	t := time.Date(c.Start.Year(), c.Start.Month()+time.Month(month), day, 0, 0, 0, 0, c.Start.Location())
	if t.Hour() == 23 { // daylight saving skipped this midnight
		return t.Add(time.Hour)
	}
	return t
}

func (c *Calendar) month(i int) Month {
	first := c.midnight(i, 1)
	return Month{Span{c.Hour(first), c.Hour(c.midnight(i+1, 1))}, first.Format(outlook.MonthLayout)}
}

// cut divides a month into spans of so many days; a shorter tail than minTail joins the one before.
func (c *Calendar) cut(month, days, minTail int) []Span {
	var spans []Span
	length := int(math.Round(c.month(month).Hours() / 24))
	for day := 0; day < length; {
		next := day + days
		if length-next < minTail {
			next = length
		}
		span := Span{max(0, c.Hour(c.midnight(month, day+1))), c.Hour(c.midnight(month, next+1))}
		if span.Until > 0 {
			spans = append(spans, span)
		}
		day = next
	}
	return spans
}

// Hour is a moment in hours from the start.
func (c *Calendar) Hour(t time.Time) float64 { return t.Sub(c.Start).Hours() }

// Time is the moment of an hour, to the second.
func (c *Calendar) Time(hour float64) time.Time {
	return c.Start.Add(time.Duration(hour * float64(time.Hour))).Round(time.Second)
}

// End is the length of the horizon.
func (c *Calendar) End() float64 { return c.Months[len(c.Months)-1].Until }

// MonthOf indexes Months, and is -1 outside them.
func (c *Calendar) MonthOf(hour float64) int {
	hour += instant
	if hour < c.Months[0].Since || hour >= c.End() {
		return -1
	}
	return sort.Search(len(c.Months), func(i int) bool { return hour < c.Months[i].Until })
}
