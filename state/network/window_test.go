package network_test

import (
	"strings"
	"testing"
	"time"

	"github.com/linefill/linefill/state/network"
)

func TestOccurrences(t *testing.T) {
	berlin := (&network.Scenario{Timezone: "Europe/Berlin"}).Zone()
	for name, c := range map[string]struct {
		window network.DailyWindow
		day    string // the 24 hours from its midnight in UTC are searched
		want   string // day of the month and time, in UTC
	}{
		"plain":               {network.DailyWindow{Start: "18:00", End: "21:00"}, "2027-03-01", "01 17:00-01 20:00"},
		"to 24:00":            {network.DailyWindow{Start: "18:00", End: "24:00"}, "2027-03-01", "01 17:00-01 23:00"},
		"over midnight":       {network.DailyWindow{Start: "23:00", End: "02:00"}, "2027-03-01", "28 22:00-01 01:00, 01 22:00-02 01:00"},
		"by its starting day": {network.DailyWindow{Start: "23:00", End: "02:00", Days: []string{"sun"}}, "2027-03-01", "28 22:00-01 01:00"},
		"on another day":      {network.DailyWindow{Start: "18:00", End: "21:00", Days: []string{"tue"}}, "2027-03-01", ""},
		"all day":             {network.DailyWindow{Start: "06:00", End: "06:00", Days: []string{"mon"}}, "2027-03-01", "01 05:00-02 05:00"},
		"a skipped hour":      {network.DailyWindow{Start: "01:00", End: "04:00"}, "2027-03-28", "28 00:00-28 02:00, 28 23:00-29 02:00"},
		"a skipped start":     {network.DailyWindow{Start: "02:30", End: "05:00"}, "2027-03-28", "28 01:30-28 03:00"},
		"a repeated start":    {network.DailyWindow{Start: "02:30", End: "05:00"}, "2027-10-31", "31 00:30-31 04:00"},
	} {
		since, err := time.Parse(time.DateOnly, c.day)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, p := range c.window.Occurrences(berlin, since, since.Add(24*time.Hour)) {
			got = append(got, p.Since.UTC().Format("02 15:04-")+p.Until.UTC().Format("02 15:04"))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
