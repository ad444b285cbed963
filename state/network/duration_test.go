package network_test

import (
	"testing"

	"github.com/linefill/linefill/state/network"
)

func TestDurationsAreReadAndWritten(t *testing.T) {
	for typed, want := range map[string]string{
		"0": "0h", "90m": "1h30m", "30d": "720h", "1D 12H": "36h", "1.5h": "1h30m", ".5d": "12h", "61.25s": "1m1.25s",
	} {
		d, err := network.ParseDuration(typed)
		if err != nil || d.String() != want {
			t.Errorf("%s: got %s, %v, want %s", typed, d, err, want)
		}
		if again, err := network.ParseDuration(want); err != nil || again != d {
			t.Errorf("%s is read back as %s, %v", want, again, err)
		}
	}
	for _, typed := range []string{"", "12", "-1h", "1w", "h", "1..5h", "100ms", "999999d"} {
		if d, err := network.ParseDuration(typed); err == nil {
			t.Errorf("%q is read as %s", typed, d)
		}
	}
}
