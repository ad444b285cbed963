package tactical

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// ample is never used up: the cases are proven optimal in moments.
var ample = Options{Time: 10 * time.Minute}

func load(t *testing.T, source string) *Outlook {
	t.Helper()
	path := filepath.Join(t.TempDir(), "outlook.yaml")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	outlook, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return outlook
}

// june has three sub-periods of ten days. A volume outside a band for one of
// them costs 10, and 110 if it is also outside a physical limit.
const june = `
format: 1
name: test
start: 2027-06-01T00:00:00Z
sub_period: 10d
products: [{id: p}, {id: q}]
`

const (
	oneMonth = "months: 1\n"
	twoSites = "sites: [{id: A}, {id: B}]\n"
	emptyB   = "tanks: [{site: A, product: p, stock: 9000}, {site: B, product: p, stock: 0}]\n"
	needs300 = "demand: [{site: B, product: p, volume: 300}]\n"
	crossed  = `tanks: [{site: A, product: p, stock: 9000}, {site: B, product: p, stock: 0, min: 200},
  {site: B, product: q, stock: 9000}, {site: A, product: q, stock: 0, min: 200}]
routes: [{id: ab, from: A, arcs: [x], products: [p], lots: [{volume: 200}]}, {id: ba, from: B, arcs: [x], products: [q], lots: [{volume: 200}]}]
`
)

// Each answer is worked out in its comment, independently of the code.
var worked = []struct {
	name, source                   string
	transport, operating, physical float64
}{
	// One lot of 300 for 200 beats three of 100 for 90 each.
	{"economy of scale", oneMonth + twoSites + emptyB + needs300 + `
arcs: [{id: x, mode: ship, from: A, to: B}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 100, cost: 90}, {volume: 300, cost: 200}]}]`, 200, 0, 0},

	// Both sizes at once would do, but the first ten days get only 200 of the 300 wanted.
	{"one size at a time", oneMonth + twoSites + `
tanks: [{site: A, product: p, stock: 9000}, {site: B, product: p, stock: 0, min: 300}]
arcs: [{id: x, mode: road, from: A, to: B, cost: 1}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 100}, {volume: 200}]}]`, 300, 1000, 0},

	// Nothing arrives before day 12, so B owes 100 after the first ten days.
	{"transit", oneMonth + twoSites + emptyB + needs300 + `
arcs: [{id: x, mode: barge, from: A, to: B, transit: 12d, cost: 1}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 300}]}]`, 300, 1000, 10000},

	// The railway takes 200 at 1, and the road the other 100 at 5.
	{"arc capacity", oneMonth + twoSites + emptyB + needs300 + `
arcs: [{id: x, mode: rail, from: A, to: B, capacity: 200, cost: 1}, {id: y, mode: road, from: A, to: B, cost: 5}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 100}]}, {id: s, from: A, arcs: [y], lots: [{volume: 100}]}]`, 700, 0, 0},

	// Only one direction fits in the month; the other tank is 200 low three times.
	{"capacity of both directions", oneMonth + twoSites + crossed + `
arcs: [{id: x, mode: rail, from: A, to: B, capacity: 399, cost: 1}]`, 200, 6000, 0},

	// 100 h forward and 200 h back exceed the 240 h of a sub-period, so one lot waits for the next.
	{"hours of a reversible pipe", oneMonth + twoSites + crossed + `
arcs: [{id: x, mode: pipe, from: A, to: B, rate: 2, reverse_rate: 1, cost: 1}]`, 400, 2000, 0},

	// Over the whole month they fit, and the model lets both start at once.
	{"pipe window", oneMonth + twoSites + crossed + `
pipe_window: 30d
arcs: [{id: x, mode: pipe, from: A, to: B, rate: 2, reverse_rate: 1, cost: 1}]`, 400, 0, 0},

	// Three small ships would cost 30, but B takes two: one small and one large.
	{"port calls", oneMonth + emptyB + needs300 + `
sites: [{id: A}, {id: B, max_calls: 2}]
arcs: [{id: x, mode: ship, from: A, to: B}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 100, cost: 10}, {volume: 200, cost: 500}]}]`, 510, 0, 0},

	// The lot at sea is paid for and covers the demand; the other is needless, but agreed.
	{"committed lots", oneMonth + twoSites + emptyB + needs300 + `
arcs: [{id: x, mode: ship, from: A, to: B, transit: 5d, cost: 1}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 100}]}]
committed: [{route: r, product: p, volume: 300, departure: 2027-05-29T00:00:00Z}, {route: r, product: p, volume: 70, departure: 2027-06-15T09:00:00Z}]`, 70, 0, 0},

	// The committed lot leaves room for 100, so B ends 100 short.
	{"committed lots use capacity", oneMonth + twoSites + emptyB + needs300 + `
arcs: [{id: x, mode: rail, from: A, to: B, capacity: 250, cost: 1}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 100}]}]
committed: [{route: r, product: p, volume: 100, departure: 2027-06-02T00:00:00Z}]`, 200, 1000, 10000},

	// A's products together reach 200, 300 and 400: 0, 50 and 150 above max, and at last 50 above capacity.
	{"limits of a group", oneMonth + twoSites + `
tanks: [{site: A, product: p, stock: 0}, {site: A, product: q, stock: 100}, {site: B, product: q, stock: 0}]
groups: [{site: A, products: [p, q], max: 250, capacity: 350}]
production: [{site: A, product: p, volume: 300}]
arcs: [{id: x, mode: road, from: A, to: B, cost: 100}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 100}]}]`, 0, 2000, 5000},

	// At a cost of 1, q leaves to make room for p, and only the last 50 above max remain.
	{"room in a group", oneMonth + twoSites + `
tanks: [{site: A, product: p, stock: 0}, {site: A, product: q, stock: 100}, {site: B, product: q, stock: 0}]
groups: [{site: A, products: [p, q], max: 250, capacity: 350}]
production: [{site: A, product: p, volume: 300}]
arcs: [{id: x, mode: road, from: A, to: B, cost: 1}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 100}]}]`, 100, 500, 0},

	// B's group is well stocked with q, which is no substitute for p.
	{"a deficit inside a group", oneMonth + twoSites + needs300 + `
tanks: [{site: A, product: p, stock: 9000}, {site: B, product: p, stock: 0}, {site: B, product: q, stock: 5000}]
groups: [{site: B, products: [p, q], min: 1000}]
arcs: [{id: x, mode: road, from: A, to: B, cost: 1}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 300}]}]`, 300, 0, 0},

	// July wants 100 in stock and 200 for its demand. Its lots are the cheap ones, but only one fits.
	{"values by month", "months: 2\n" + twoSites + `
tanks: [{site: A, product: p, stock: 9000}, {site: B, product: p, stock: 0, by_month: [{month: 2027-07, min: 100}]}]
demand: [{site: B, product: p, volume: 200, month: 2027-07}]
arcs: [{id: x, mode: rail, from: A, to: B, by_month: [{month: 2027-07, capacity: 100}]}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 100, cost: 50, months: [2027-06]}, {volume: 100, cost: 7, months: [2027-07]}]}]`, 107, 0, 0},
}

func TestWorkedCases(t *testing.T) {
	for _, test := range worked {
		t.Run(test.name, func(t *testing.T) {
			plan, err := load(t, june+test.source).Solve(t.Context(), ample)
			if err != nil {
				t.Fatal(err)
			}
			want := Cost{test.transport + test.operating + test.physical, test.transport, test.operating, test.physical}
			if plan.Model != want || len(plan.Warnings) > 0 {
				t.Errorf("got %+v, want %+v; warnings %q", plan.Model, want, plan.Warnings)
			}
			// The bound is the MILP's own word, so this tests its rows apart from the annealer.
			if math.Abs(plan.Bound-want.Total) > 1e-3*want.Total {
				t.Errorf("the bound is %f, want %f", plan.Bound, want.Total)
			}
		})
	}
}

// The lot of Aizemberg et al. is the only way to bring B to 10,000 m³, and the sooner the better.
func TestPapersLotIsPlannedAndSimulated(t *testing.T) {
	plan, err := load(t, strings.Replace(june, "10d", "1d", 1)+oneMonth+twoSites+`
tanks: [{site: A, product: p, stock: 10000}, {site: B, product: p, stock: 0, min: 10000}]
arcs: [{id: x, mode: pipe, from: A, to: B, volume: 8000, rate: 125, cost: 1}]
routes: [{id: r, from: A, arcs: [x], lots: [{volume: 10000}]}]`).Solve(t.Context(), ample)
	if err != nil {
		t.Fatal(err)
	}
	if want := (Cost{Total: 48000, Transport: 10000, Operating: 10000 + 10000 + 9000 + 6000 + 3000}); plan.Model != want || plan.Simulated != want || len(plan.Lots) != 1 {
		t.Fatalf("got %+v and %+v with %d lots, want %+v", plan.Model, plan.Simulated, len(plan.Lots), want)
	}
	lot := plan.Lots[0]
	hours := func(t time.Time) float64 { return t.Sub(plan.Start).Hours() }
	if got := [4]float64{hours(lot.Departure), hours(lot.Sent), hours(lot.Arrival), hours(lot.Received)}; got != [4]float64{0, 80, 64, 144} {
		t.Errorf("times: %v", got)
	}
	if got := [7]float64(plan.Stocks[1].Levels); got != [7]float64{0, 0, 0, 1000, 4000, 7000, 10000} {
		t.Errorf("stock at B: %v", got)
	}
	if b := plan.Breaches; len(b) != 1 || b[0].Site != "B" || b[0].Limit != "min" || b[0].Days != 5 || b[0].Worst != 10000 || !b[0].First.Equal(plan.Start) {
		t.Errorf("breaches: %+v", b)
	}
}
