package network

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/linefill/linefill/events/text"
)

// Duration is a length of time written like 90m, 12h, 30d or 1d12h.
type Duration time.Duration

var (
	durationForm = regexp.MustCompile(`^((\d+\.?\d*|\.\d+)[dhms])+$`)
	durationPart = regexp.MustCompile(`([\d.]+)([dhms])`)
)

// ParseDuration reads a duration in days, hours, minutes and seconds.
func ParseDuration(value string) (Duration, error) {
	compact := strings.ToLower(strings.ReplaceAll(value, " ", ""))
	if compact == "0" {
		return 0, nil
	}
	if len(compact) > maxNameLength || !durationForm.MatchString(compact) {
		return 0, fmt.Errorf("%s is not a duration such as 90m, 12h or 30d", text.Quote(value))
	}
	units := map[string]time.Duration{"d": 24 * time.Hour, "h": time.Hour, "m": time.Minute, "s": time.Second}
	var total float64
	for _, part := range durationPart.FindAllStringSubmatch(compact, -1) {
		count, err := strconv.ParseFloat(part[1], 64)
		total += count * float64(units[part[2]])
		if err != nil || total >= math.MaxInt64 {
			return 0, fmt.Errorf("the duration %s is too long", text.Quote(value))
		}
	}
	return Duration(math.Round(total)), nil
}

// Hours is the duration in hours.
func (d Duration) Hours() float64 { return time.Duration(d).Hours() }

// String writes the duration in hours, minutes and seconds, leaving out zero parts.
func (d Duration) String() string {
	rest := time.Duration(d)
	var written string
	if hours := rest / time.Hour; hours != 0 || rest == 0 {
		written = fmt.Sprintf("%dh", hours)
	}
	if minutes := rest % time.Hour / time.Minute; minutes != 0 {
		written += fmt.Sprintf("%dm", minutes)
	}
	if seconds := rest % time.Minute; seconds != 0 {
		written += strconv.FormatFloat(seconds.Seconds(), 'f', -1, 64) + "s"
	}
	return written
}

// MarshalText implements encoding.TextMarshaler.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(written []byte) error {
	parsed, err := ParseDuration(string(written))
	if err == nil {
		*d = parsed
	}
	return err
}
