package keeper

import (
	"errors"
	"slices"
	"testing"
	"time"

	dt "github.com/linefill/linefill/daemon/internal/daemontest"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/network"
)

func TestBeforeItsStartAScenarioStandsAtTheStart(t *testing.T) {
	r := newRig(t)
	r.onWallClock(60 * 24 * time.Hour)
	start := r.start().file.Load().Start
	answer := r.answerTo(dt.Event("now", "tank.measured", time.Now(), `"site":"B","product":"diesel","stock":1200`))
	if level := r.books().State.Projection().Stocks[4].At(start.Add(time.Second)); !answer.AsOf.Equal(start) || level < 1199 || level > 1201 {
		t.Errorf("as of %s with stock %v", answer.AsOf, level)
	}
	r.send(dt.Failure("then", "RA", start.Add(time.Hour), 1))
	r.output.Await(t, "too far ahead")
}

func TestAfterItsStartAScenarioIsPlannedFromNow(t *testing.T) {
	r := newRig(t)
	r.onWallClock(-10 * time.Hour)
	began := time.Now().Add(-time.Second)
	plan := r.start().Live().Published
	if len(plan.Runs) == 0 || plan.AsOf.Before(began) || plan.Runs[0].Start.Before(plan.AsOf) {
		t.Errorf("as of %s: %v", plan.AsOf, plan.Runs)
	}
}

func TestAnExpiredScenarioIsRefused(t *testing.T) {
	r := newRig(t)
	r.onWallClock(-7 * 24 * time.Hour)
	r.launch()
	if err := <-r.ended; !errors.Is(err, errHorizonOver) {
		t.Errorf("ended with %v", err)
	}
}

func TestTimeAloneBringsARevisionWhenThePlanStopsHolding(t *testing.T) {
	r := newRig(t)
	r.onWallClock(-time.Minute)
	// All that is in the tank is needed, so a reading a little lower leaves a later run short.
	sc := r.file.Load()
	sc.Production, sc.Demand, sc.Tanks[0].Stock, sc.Tanks[4].Stock = nil, sc.Demand[2:], 3000, 1000
	sc.Tanks[2].Target, sc.Outages = nil, []network.Outage{{Pipe: "RB", Period: network.Period{Since: sc.Start, Until: sc.Start.Add(10 * time.Hour)}}}
	r.start()
	r.send(dt.Event("low", "tank.measured", time.Now(), `"site":"R","product":"diesel","stock":2850`))
	l := r.books()
	faults := l.State.Projection().Faults
	if l.Published.Revision != 0 || len(faults) == 0 {
		t.Fatalf("the reading brought revision %d and faults %v", l.Published.Revision, faults)
	}
	r.ahead.Store(int64(time.Until(faults[0].Time) - 5*time.Hour))
	r.revisionFor(causeTime)
	if faults := r.books().State.Projection().Faults; len(faults) > 0 {
		t.Errorf("still %v", faults)
	}
}

func TestTheNightlyJobRollsOnceAndCatchesUp(t *testing.T) {
	r := newRig(t)
	r.onWallClock(-time.Minute)
	r.settings.Nightly.Cron = "0 0 * * *"
	r.start()
	const day = 24 * time.Hour
	for _, away := range []time.Duration{2 * day, 12 * day} { // the second lies beyond the horizon's end
		r.stop()
		r.ahead.Store(int64(away))
		r.start()
		r.books()
		r.restart()
		l := r.books()
		if reach := l.State.Scenario().End().Sub(l.Rolled); reach != 6*day || l.OwesOverhaul || time.Until(l.Rolled) < away-day {
			t.Errorf("after %v: rolled at %s, reaching %v", away, l.Rolled, reach)
		}
	}
	nights := 0
	for _, revision := range dt.Must(r.Revisions(t.Context(), 100))(t) {
		if slices.Contains(revision.Causes, state.Nightly) {
			nights++
		}
	}
	if nights != 2 {
		t.Errorf("%d nightly revisions", nights)
	}
}
