package network

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Duration is a length of time written like 90m, 12h, 30d or 1d12h.
type Duration time.Duration

var (
	durationForm = regexp.MustCompile(`^(\d+(\.\d+)?[dhms])+$`)
	durationPart = regexp.MustCompile(`([\d.]+)([dhms])`)
)

// ParseDuration reads a duration in days, hours, minutes and seconds.
func ParseDuration(text string) (Duration, error) {
	compact := strings.ToLower(strings.ReplaceAll(text, " ", ""))
	if compact == "0" {
		return 0, nil
	}
	if !durationForm.MatchString(compact) {
		return 0, fmt.Errorf("%q is not a duration such as 90m, 12h or 30d", text)
	}
	units := map[string]time.Duration{"d": 24 * time.Hour, "h": time.Hour, "m": time.Minute, "s": time.Second}
	var total float64
	for _, part := range durationPart.FindAllStringSubmatch(compact, -1) {
		count, err := strconv.ParseFloat(part[1], 64)
		total += count * float64(units[part[2]])
		if err != nil || total >= math.MaxInt64 {
			return 0, fmt.Errorf("the duration %q is too long", text)
		}
	}
	return Duration(math.Round(total)), nil
}

// Hours is the duration in hours.
func (d Duration) Hours() float64 { return time.Duration(d).Hours() }

// String writes the duration in hours, minutes and seconds, leaving out zero parts.
func (d Duration) String() string {
	rest := time.Duration(d)
	var text string
	if hours := rest / time.Hour; hours != 0 || rest == 0 {
		text = fmt.Sprintf("%dh", hours)
	}
	if minutes := rest % time.Hour / time.Minute; minutes != 0 {
		text += fmt.Sprintf("%dm", minutes)
	}
	if seconds := rest % time.Minute; seconds != 0 {
		text += strconv.FormatFloat(seconds.Seconds(), 'f', -1, 64) + "s"
	}
	return text
}

// MarshalText implements encoding.TextMarshaler.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) error {
	parsed, err := ParseDuration(string(text))
	if err == nil {
		*d = parsed
	}
	return err
}
