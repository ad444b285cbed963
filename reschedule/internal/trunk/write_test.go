package trunk

import (
	"slices"
	"testing"

	"github.com/linefill/linefill/state/schedule"
)

func TestAMomentThatJoinsARunOpensNoValveForAllOfIt(t *testing.T) {
	moment := func() schedule.Run {
		return schedule.Run{Volume: 0.03, Strips: []schedule.Tap{{Site: "near", Volume: 0.005}, {Site: "far", Volume: 0.015625}}}
	}
	whole := func() schedule.Run {
		return schedule.Run{Volume: 540, Strips: []schedule.Tap{{Site: "far", Volume: 100}}}
	}
	for _, pair := range [][2]schedule.Run{{moment(), whole()}, {whole(), moment()}} {
		extend(&pair[0], &pair[1])
		if want := []schedule.Tap{{Site: "far", Volume: 100.015625}}; !slices.Equal(pair[0].Strips, want) {
			t.Errorf("the strips are %v, want %v", pair[0].Strips, want)
		}
	}
}
