package quarter

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
)

// example is the pipe of Aizemberg et al.: 8,000 m³ long, 3,000 m³ a sub-period.
const example = `
format: 1
name: example
start: 2027-08-01T00:00:00Z
sub_period: 1d
products: [{id: lpg}]
sites: [{id: A}, {id: B}, {id: C}, {id: D, max_calls: 6}]
tanks:
  - {site: A, product: lpg, stock: 50000}
  - {site: B, product: lpg, stock: 0}
  - {site: C, product: lpg, stock: 0}
  - {site: D, product: lpg, stock: 0}
arcs:
  - {id: ab, mode: pipe, from: A, to: B, volume: 8000, rate: 125, reverse_rate: 100, cost: 1}
  - {id: bc, mode: pipe, from: B, to: C, volume: 1000, rate: 250, fixed_cost: 70}
  - {id: cd, mode: ship, from: C, to: D, transit: 30h, capacity: 31000, cost: 5, product_costs: [{product: lpg, cost: 2}]}
routes:
  - {id: ab, from: A, arcs: [ab], lots: [{volume: 10000}]}
  - {id: ba, from: B, arcs: [ab], lots: [{volume: 1000}]}
  - {id: bc, from: B, arcs: [bc], lots: [{volume: 1000}]}
  - {id: ad, from: A, arcs: [ab, bc, cd], lots: [{volume: 1000}]}
`

func load(t *testing.T, source string) *Quarter {
	t.Helper()
	file, err := outlook.Parse("test.yaml", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return New(file, file.Start, file.MonthCount())
}

func lotAt(t *testing.T, q *Quarter, route string, volume, hour float64) Lot {
	t.Helper()
	lot, possible := q.NewLot(outlook.Committed{Route: route, Product: "lpg", Volume: volume, Departure: q.Time(hour)})
	if !possible {
		t.Fatalf("no lot on %s", route)
	}
	return lot
}

func expect(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestPapersLotOf10000(t *testing.T) {
	q := load(t, example)
	lot := lotAt(t, q, "ab", 10000, 0)
	var sent, received []float64
	for _, sub := range q.SubPeriods[:7] {
		moves := q.Moves(&lot)
		sent, received = append(sent, -moves[0].During(sub)), append(received, moves[1].During(sub))
	}
	expect(t, "sent", sent, 3000, 3000, 3000, 1000, 0, 0, 0)
	expect(t, "received", received, 0, 0, 1000, 3000, 3000, 3000, 0)

	levels := q.Levels(Simulate([]Lot{lot}), Ends(q.Days[:7]))
	expect(t, "stock at A", levels[0], 47000, 44000, 41000, 40000, 40000, 40000, 40000)
	expect(t, "stock at B", levels[1], 0, 0, 1000, 4000, 7000, 10000, 10000)
}

func TestRouteOfSeveralModes(t *testing.T) {
	q := load(t, example)
	lot := lotAt(t, q, "ad", 1000, 0)
	// Both pipes run at 125: 8 h to send and 72 h through their 9,000 m³. Then 30 h at sea.
	expect(t, "send and receipt", []float64{lot.Send().Until, lot.Receipt().Since, lot.Receipt().Until}, 8, 110, 110)
	expect(t, "cost", []float64{lot.Cost}, 1000+70+2000)
	calls := lot.Calls()
	if len(calls) != 2 || calls[0] != (Call{lot.ID + "-load", "C", "load", 80}) || calls[1] != (Call{lot.ID + "-discharge", "D", "discharge", 110}) {
		t.Errorf("calls: %v", calls)
	}
}

func TestLotsQueueForPipes(t *testing.T) {
	q := load(t, example)
	type send struct {
		route        string
		volume, hour float64
	}
	for name, test := range map[string]struct {
		sends []send
		want  []float64
	}{
		"behind one that is being sent":      {[]send{{"ab", 10000, 0}, {"ab", 1000, 24}, {"ab", 1000, 24}}, []float64{0, 80, 88}},
		"against one until it is received":   {[]send{{"ab", 10000, 0}, {"ba", 1000, 24}}, []float64{0, 144}},
		"ahead of one that is far upstream":  {[]send{{"ad", 1000, 0}, {"bc", 1000, 24}}, []float64{0, 24}},
		"behind one that is passing through": {[]send{{"ad", 1000, 0}, {"bc", 1000, 62}}, []float64{0, 72}},
		"not in the past":                    {[]send{{"ab", 10000, -48}, {"ab", 1000, -24}, {"ab", 1000, 0}}, []float64{-48, -24, 32}},
	} {
		var lots []Lot
		for _, s := range test.sends {
			lots = append(lots, lotAt(t, q, s.route, s.volume, s.hour))
		}
		var got []float64
		for _, lot := range Simulate(lots) {
			got = append(got, lot.Starts[0])
		}
		expect(t, name, got, test.want...)
	}
}

func TestADelayInThePipeDelaysTheShip(t *testing.T) {
	q := load(t, example)
	lots := Simulate([]Lot{lotAt(t, q, "ab", 10000, 0), lotAt(t, q, "ad", 1000, 0)})
	expect(t, "stages", lots[1].Starts, 80, 160)
}

func TestCalendar(t *testing.T) {
	if days := len(load(t, example).Days); days != 92 {
		t.Errorf("August to October has %d days", days)
	}
	zone, err := time.LoadLocation("America/Sao_Paulo")
	if err != nil {
		t.Fatal(err)
	}
	// Midnight of 15 October 2017 was skipped there.
	c := newCalendar(time.Date(2017, 10, 10, 6, 0, 0, 0, zone), 1, 7, 14)
	expect(t, "sub-periods", Ends(c.SubPeriods), 114, 281, 449, 521)
	expect(t, "windows", Ends(c.Windows), 114, 521)
	expect(t, "days", Ends(c.Days[3:6]), 90, 114, 137)
}

func TestAMonthUnderWayHasItsShareOfTheLimits(t *testing.T) {
	file := load(t, example).File
	q := New(file, time.Date(2027, 8, 22, 0, 0, 0, 0, time.UTC), 2)
	rooms := func() []float64 {
		return []float64{q.Room(Resource{arcVolume, 2, 0}), q.Room(Resource{arcVolume, 2, 1}), q.Room(Resource{portCalls, 3, 0}), q.Room(Resource{portCalls, 3, 1})}
	}
	expect(t, "10 days of 31", rooms(), 10000, 31000, 2, 6)
	for day := range 5 {
		q.Commit(lotAt(t, q, "ad", 1000, float64(-24*(10+day))))
	}
	expect(t, "after five calls", rooms(), 10000, 31000, 1, 6)
}

func TestOverbookedIsReported(t *testing.T) {
	q := load(t, example)
	q.AddOutage(1, Span{0, 24}, 0.9)
	q.Commit(lotAt(t, q, "bc", 1000, 0))
	if got := q.Overbooked(); len(got) != 1 || !strings.Contains(got[0], "4 of 2 hours of pipe bc") {
		t.Errorf("got %q", got)
	}
}
