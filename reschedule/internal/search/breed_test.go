package search

import (
	"context"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/synthetic"
)

func smallestBred(t *testing.T) *Model {
	m := NewModel(generate(t, synthetic.Options{Seed: 6, Pipes: 12, Horizon: network.Duration(14 * 24 * time.Hour), Step: network.Duration(4 * time.Hour)}))
	if m.size() < breedFrom {
		t.Fatalf("a plan of size %.0f is not bred", m.size())
	}
	return m
}

func TestBreedingIsReproducibleAndSpendsItsBudget(t *testing.T) {
	m := smallestBred(t)
	budget := Budget{Evaluations: 4 * m.fullAnneal()}
	s := New(m, 2, 1)
	found := s.breed(t.Context(), &Draft{fresh: true}, budget)
	if spent := float64(s.Evaluations()) / float64(budget.Evaluations); math.Abs(spent-1) > 0.02 {
		t.Errorf("it spent %.3f of its budget", spent)
	}
	plan := m.Schedule(found)
	if report := flow.Simulate(m.scenario, plan); len(report.Faults) > 0 || found.Unserved > 0 || math.Abs(report.Cost-found.Cost) > 1e-6*found.Cost {
		t.Errorf("%+v; the simulator prices %.2f, with the faults %v", found, report.Cost, report.Faults)
	}
	if again := New(m, 2, 1).breed(t.Context(), &Draft{fresh: true}, budget); !reflect.DeepEqual(plan, m.Schedule(again)) {
		t.Errorf("the same seed gives %.2f and %.2f", found.Cost, again.Cost)
	}
}

func TestInterruptedBreedingReturnsTheBestPlanSoFar(t *testing.T) {
	m := smallestBred(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, announced := New(m, 2, 1), math.Inf(1)
	s.Improved = func(cost, _ float64) {
		if announced = cost; s.Evaluations() > m.fullAnneal()/4 {
			cancel()
		}
	}
	found := s.breed(ctx, &Draft{fresh: true}, Budget{Evaluations: 8 * m.fullAnneal()})
	if ctx.Err() == nil || found.Cost != announced || len(flow.Simulate(m.scenario, m.Schedule(found)).Faults) > 0 {
		t.Errorf("got %.2f after %.2f was announced; interrupted: %v", found.Cost, announced, ctx.Err())
	}
}

func TestAStrainIsHandedOnWhole(t *testing.T) {
	m := NewModel(loadCase(t, "cases/light-9.json"))
	s := New(m, 2, 1)
	parent, child := s.chains[0], s.chains[1]
	s.cool(t.Context(), parent, course{building, 0, 0.5}, s.slice(Budget{}, 20_000))
	child.bandShare = parent.bandShare
	child.inherit(new(parent.strain(0)))
	if got, want := child.guide(), parent.guide(); math.Abs(got-want) > 1e-6*want || len(child.orders()) != len(parent.orders()) {
		t.Errorf("%d lots at %.2f became %d at %.2f", len(parent.orders()), want, len(child.orders()), got)
	}
}

func TestAllotting(t *testing.T) {
	s := &Search{chains: make([]*plan, 2)}
	for _, c := range []struct {
		room     float64
		g, turns int
		share    float64
		ample    bool
	}{
		{room: 20, g: 10, turns: 1, share: 1.0 / 20},
		// Twelve generations of eight, and past the knee eight of two.
		{room: 112, g: 10, turns: 8, share: 8.0 / 112},
		{room: 16, g: 22, turns: 2, share: 1.0 / 8},
		{room: 1000, g: 10, turns: 16, share: 16.0 / 224, ample: true},
	} {
		if turns, share, ample := s.allot(c.room, c.g); turns != c.turns || math.Abs(share-c.share) > 1e-9 || ample != c.ample {
			t.Errorf("%+v: got %d, %g, %v", c, turns, share, ample)
		}
	}
}
