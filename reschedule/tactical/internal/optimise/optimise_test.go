package optimise

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/linefill/linefill/reschedule/internal/highs/highstest"
	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
	"github.com/linefill/linefill/reschedule/tactical/internal/synthetic"
	"github.com/linefill/linefill/state/datafile"
)

func newSearch(t *testing.T, file *outlook.File) *search {
	t.Helper()
	s := &search{
		Options: Options{Time: time.Hour}, q: quarter.New(file, file.Start, file.MonthCount()),
		random: rand.New(rand.NewPCG(1, 0)), deadline: time.Now().Add(time.Hour),
	}
	offers, err := s.q.Offers()
	if err != nil {
		t.Fatal(err)
	}
	for i := range offers {
		s.offers = append(s.offers, &offers[i])
	}
	s.begin()
	return s
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*max(1, math.Abs(b)) }

func TestSyntheticOutlooksAreValidAndOfThePapersSize(t *testing.T) {
	for seed := range uint64(10) {
		data, err := datafile.YAML(synthetic.Generate(seed + 1))
		if err != nil {
			t.Fatal(err)
		}
		file, err := outlook.Parse("synthetic.yaml", data)
		if err != nil {
			t.Fatal(err)
		}
		if days := len(quarter.New(file, file.Start, file.MonthCount()).Days); len(file.Sites) != 16 || days != 92 {
			t.Errorf("%d sites and %d days", len(file.Sites), days)
		}
	}
	if first := synthetic.Generate(1); !reflect.DeepEqual(first, synthetic.Generate(1)) || reflect.DeepEqual(first.Demand, synthetic.Generate(2).Demand) {
		t.Error("the seed does not decide the outlook")
	}
}

// The ledger, both forms of the MILP and Price count the cost in ways of their own.
func TestEveryPriceAgrees(t *testing.T) {
	s := newSearch(t, synthetic.Generate(3))
	a := newAnnealer(s.q, s.offers, s.random)
	for move := range 20_000 {
		if a.propose() && a.try(a.out, a.in, 30_000*s.random.ExpFloat64()) && move%10 == 0 {
			if want := s.q.Price(lotsOf(s.q, a.offers()), s.q.SubPeriods).Total(); !near(a.cost, want) {
				t.Fatalf("move %d: the ledger says %f, Price %f", move, a.cost, want)
			}
		}
	}
	chosen := a.offers()
	for _, cascade := range []bool{false, true} {
		free, fixed := chosen[:len(chosen)/2], chosen[len(chosen)/2:]
		m := newModel(s.q, free, fixed, cascade)
		for i := range free {
			m.SetBounds(milp.Var(i), 1, 1)
		}
		solution, err := highstest.Solver(t).Solve(t.Context(), m.Model, milp.Options{})
		if err != nil || !solution.Found() || !near(solution.Objective, a.cost) {
			t.Errorf("cascade %v: want %f, got %+v, %v", cascade, a.cost, solution, err)
		}
	}
	for resource, used := range usedBy(chosen) {
		if used > s.q.Room(resource)+1e-3 {
			t.Errorf("%v: %f is more than %f", resource, used, s.q.Room(resource))
		}
	}
}

// lane has one lane, five sub-periods and three sizes. B needs 6,000 in each of the last two.
const lane = `
format: 1
name: lane
start: 2027-08-22T00:00:00Z
months: 1
products: [{id: lpg}]
sites: [{id: A}, {id: B}]
tanks: [{site: A, product: lpg, stock: 50000}, {site: B, product: lpg, stock: 18000}]
demand: [{site: B, product: lpg, rate: 125}]
arcs: [{id: ab, mode: rail, from: A, to: B, fixed_cost: 100}]
routes: [{id: ab, from: A, arcs: [ab], lots: [{volume: 12000}, {volume: 3000}, {volume: 6000}]}]
`

func laneSearch(t *testing.T) *search {
	t.Helper()
	file, err := outlook.Parse("lane.yaml", []byte(lane))
	if err != nil {
		t.Fatal(err)
	}
	return newSearch(t, file)
}

func TestNeighbourhoodIsThePapers(t *testing.T) {
	s := laneSearch(t)
	chosen := []*quarter.Offer{s.offers[2*3+1]}
	places := func(offers []*quarter.Offer) (found [][2]int) {
		for _, offer := range offers {
			found = append(found, [2]int{offer.SubPeriod, offer.Size})
		}
		return found
	}
	free, fixed := neighbourhood{stretch: 4, within: s.part(1)}.split(s.offers, chosen)
	if want := [][2]int{{0, 0}, {1, 1}, {2, 0}, {2, 1}, {2, 2}, {3, 1}, {4, 0}}; !slices.Equal(places(free), want) || len(fixed) > 0 {
		t.Errorf("free %v, fixed %v", places(free), places(fixed))
	}
	late := func(offer *quarter.Offer) bool { return offer.SubPeriod > 2 }
	free, fixed = neighbourhood{stretch: 2, within: late}.split(s.offers, chosen)
	if !slices.Equal(places(free), [][2]int{{4, 0}}) || !slices.Equal(fixed, chosen) {
		t.Errorf("confined: free %v, fixed %v", places(free), places(fixed))
	}
}

// Two lots of 6,000 or one of 12,000 cover the need; the rounds must get there from no lots at all.
func TestRoundsGrowAndMergeLots(t *testing.T) {
	s := laneSearch(t)
	s.solver = highstest.Solver(t)
	if err := s.rounds(t.Context()); err != nil {
		t.Fatal(err)
	}
	if !near(s.Cost, 100) || len(s.Lots) != 1 || s.Lots[0].Volume != 12000 || s.Rounds < 3 {
		t.Errorf("cost %f after %d rounds: %+v", s.Cost, s.Rounds, s.Lots)
	}
}

type broken struct{}

var errBroken = errors.New("out of memory")

func (broken) Solve(context.Context, *milp.Model, milp.Options) (*milp.Solution, error) {
	return nil, errBroken
}

func TestEachMethodFindsTheOptimum(t *testing.T) {
	for name, test := range map[string]struct {
		solver  milp.Solver
		method  Method
		bound   float64
		failure error
	}{
		"plain":          {highstest.Solver(t), Plain, 100, nil},
		"neighbourhoods": {highstest.Solver(t), Neighbourhoods, 100, nil},
		"no solver":      {nil, Full, 0, nil},
		"broken solver":  {broken{}, Full, 0, errBroken},
	} {
		result, err := Solve(t.Context(), test.solver, laneSearch(t).q, Options{Time: time.Hour, Method: test.method})
		if err != nil || !near(result.Cost, 100) || math.Abs(result.Bound-test.bound) > 0.1 || !errors.Is(result.Failure, test.failure) {
			t.Errorf("%s: %+v, %v", name, result, err)
		}
	}
}

func TestCancelledSearchKeepsItsStart(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	start := map[string]float64{"tactical-ab-lpg-20270823": 6000, "tactical-ab-lpg-20270825": 6000, "tactical-gone-lpg-20270825": 6000}
	result, err := Solve(ctx, broken{}, laneSearch(t).q, Options{Time: time.Hour, Start: start})
	if err != nil || !near(result.Cost, 200) || result.Failure != nil {
		t.Errorf("%+v, %v", result, err)
	}
}
