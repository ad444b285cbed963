package timing_test

import (
	"testing"
	"time"

	"github.com/linefill/linefill/reschedule/internal/highs/highstest"
	"github.com/linefill/linefill/reschedule/internal/timing"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/synthetic"
)

// The simulator would refuse every step of a model that got a rule wrong, and then there would be no gain.
func TestGeneratedSchedulesGetCheaper(t *testing.T) {
	for _, o := range []synthetic.Options{
		{Seed: 1, Ships: 2},
		{Seed: 2, Tight: true},
		{Seed: 3, Barrels: true, Ships: 1},
		{Seed: 4, CostScale: 0.001},
	} {
		o.Pipes, o.Horizon = 6, network.Duration(7*24*time.Hour)
		sc, hidden, err := synthetic.Generate(o)
		if err != nil {
			t.Fatal(err)
		}
		s, _, err := timing.Improve(t.Context(), highstest.Solver(t), sc, hidden, timing.Options{Rounds: 4, Hold: sc.Start.Add(10 * time.Hour)})
		before, after := flow.Simulate(sc, hidden), flow.Simulate(sc, s)
		if err != nil || len(after.Faults) > 0 || after.Cost > 0.997*before.Cost {
			t.Errorf("%+v: from %.0f to %.0f; %v %v", o, before.Cost, after.Cost, err, after.Faults)
		}
	}
}
