package trunk

import (
	"fmt"
	"testing"

	"github.com/linefill/linefill/state/schedule"
)

func TestADropOpensNoValveAndGoesToTheRunThatHasItOpen(t *testing.T) {
	runs := []schedule.Run{
		{Volume: 400, Strips: []schedule.Tap{{Site: "far", Volume: 50}}},
		{Volume: 540, Strips: []schedule.Tap{{Site: "near", Volume: 0.03125}, {Site: "middle", Volume: 0.01}, {Site: "far", Volume: 100}}},
		{Volume: 700, Strips: []schedule.Tap{{Site: "near", Volume: 200}}},
	}
	returnDrops(runs, func(r *schedule.Run) *[]schedule.Tap { return &r.Strips })
	if got, want := fmt.Sprint(runs[0].Strips, runs[1].Strips, runs[2].Strips), "[{far 50}] [{far 100}] [{near 200.03125}]"; got != want {
		t.Errorf("the strips are %s, want %s", got, want)
	}
}
