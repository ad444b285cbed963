package document

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/linefill/linefill/events/text"
)

// The years in which a time may lie. Any two are less than a time.Duration apart.
const (
	firstYear = 1970
	lastYear  = 2200
)

// CheckTime refuses a time that no schedule can mean.
func CheckTime(t time.Time) error {
	if year := t.Year(); year < firstYear || year > lastYear {
		return fmt.Errorf("the year %d is outside the limits of %d to %d", year, firstYear, lastYear)
	}
	if _, offset := t.Zone(); max(offset, -offset) >= 24*60*60 { // Go reads such an offset, but cannot write it
		return errors.New("its offset is a day or more")
	}
	return nil
}

func setScalar(into reflect.Value, value string, zone *time.Location) (err error) {
	switch target := into.Addr().Interface().(type) {
	case *time.Time:
		if *target, err = text.ParseTime(value, zone); err != nil {
			return err
		}
		return CheckTime(*target)
	case encoding.TextUnmarshaler:
		return target.UnmarshalText([]byte(value))
	case *float64:
		*target, err = parseNumber(value)
	case *int:
		*target, err = parseCount(value)
	case *bool:
		*target, err = parseBool(value)
	default:
		into.SetString(value)
	}
	return err
}

func parseNumber(value string) (float64, error) {
	number, err := strconv.ParseFloat(value, 64)
	switch {
	case math.IsNaN(number) || math.IsInf(number, 0):
		return 0, fmt.Errorf("%s is not a finite number", text.Quote(value))
	case err != nil:
		return 0, fmt.Errorf("%s is not a number such as 1500 or 0.5", text.Quote(value))
	}
	return number, nil
}

func parseCount(value string) (int, error) {
	number, err := parseNumber(value)
	if err != nil || number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
		return 0, fmt.Errorf("%s is not a whole number of at most %d", text.Quote(value), math.MaxInt32)
	}
	return int(number), nil
}

func parseBool(value string) (bool, error) {
	switch strings.ToLower(value) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("%s is neither true nor false", text.Quote(value))
}
