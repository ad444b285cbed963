package table

import (
	"strconv"
	"time"

	"github.com/linefill/linefill/events/text"
)

// Table is what is written. A value is a string, a float64, a bool, a time.Time
// in the zone in which it is to be shown, or nil. A string always stays text.
type Table struct {
	// Name names the sheet. Titles are lines above the header, in text and xlsx.
	Name   string
	Titles []string
	Header []string
	Rows   [][]any
}

// plain writes a value for people, with a time in the given layout.
func plain(value any, layout string) string {
	switch value := value.(type) {
	case string:
		return text.Printable(value)
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	case bool:
		return strconv.FormatBool(value)
	case time.Time:
		return value.Format(layout)
	}
	return ""
}

// wallClockSuffices reports whether a time can be told without its offset,
// which is not so in the hour that daylight saving repeats.
func wallClockSuffices(t time.Time) bool {
	_, err := text.ParseTime(t.Format(time.DateTime), t.Location())
	return err == nil
}
