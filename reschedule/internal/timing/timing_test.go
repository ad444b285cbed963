package timing_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/linefill/linefill/reschedule/internal/cases/casetest"
	"github.com/linefill/linefill/reschedule/internal/highs/highstest"
	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/reschedule/internal/timing"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// oneLine leaves its tanks at the depot, and anything else, to each test.
const oneLine = `horizon: 48h
products: [{id: jet}, {id: diesel}, {id: petrol}]
incompatible: [[diesel, petrol]]
sites: [{id: refinery}, {id: depot}]
pipes: [{id: line, from: refinery, to: depot, volume: 1000, rate: {min: 50, max: 200}, plug_volume: 300, linefill: [{product: diesel, volume: 1000}]}]
costs: {shortage: 100, volume: 1, target: 5, band: 1, demurrage_hour: 1000}
tanks:
- {site: refinery, product: jet, stock: 9000, capacity: 9000}
- {site: refinery, product: diesel, stock: 9000, capacity: 9000}
- {site: refinery, product: petrol, stock: 9000, capacity: 9000}
`

func at(hour float64) time.Time {
	return time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(hour * float64(time.Hour)))
}

func run(product string, since, until, volume float64) schedule.Run {
	return schedule.Run{Batch: "B-" + product, Product: product, From: "refinery", Pipes: []string{"line"}, Start: at(since), End: at(until), Volume: volume}
}

func TestKnownOptima(t *testing.T) {
	for name, c := range map[string]struct {
		rest      string
		runs      []schedule.Run
		transfers []schedule.Transfer
		want      float64
	}{
		"a target behind the linefill": {
			"- {site: depot, product: diesel, stock: 0, capacity: 9000}\n- {site: depot, product: jet, stock: 0, capacity: 9000, target: 1234}",
			[]schedule.Run{run("jet", 5, 15, 2000)}, nil, 2234,
		},
		"a plug shrinks to its least": {
			"- {site: depot, product: diesel, stock: 0, capacity: 9000}\n- {site: depot, product: jet, stock: 0, capacity: 9000}\n" +
				"- {site: depot, product: petrol, stock: 0, capacity: 9000, target: 500}",
			[]schedule.Run{run("jet", 0, 4, 800), run("petrol", 4, 12, 1600)}, nil, 300 + 1500,
		},
		"a tank with no ullage needs a lower rate": {
			"- {site: depot, product: diesel, stock: 50, capacity: 100}\ndemand: [{site: depot, product: diesel, rate: 100}]",
			[]schedule.Run{run("diesel", 0, 48, 4320)}, nil, 4750,
		},
		"an outage holds the rate": {
			"- {site: depot, product: diesel, stock: 0, capacity: 9000, target: 9000}\noutages: [{pipe: line, max_rate: 100}]",
			[]schedule.Run{run("diesel", 2, 44, 3800)}, nil, 4800 + 5*4200,
		},
		"an early start keeps the band": {
			"- {site: depot, product: diesel, stock: 1000, capacity: 9000, min: 800}\ndemand: [{site: depot, product: diesel, rate: 20, until: 2027-03-02T16:00:00Z}]",
			[]schedule.Run{run("diesel", 14, 22, 900)}, nil, 600,
		},
		"a ship loads sooner": {
			"- {site: depot, product: diesel, stock: 0, capacity: 9000}\n" +
				"ships: [{id: s, site: depot, product: diesel, operation: load, volume: 2000, rate: 1000, eta: 2027-03-01T00:00:00Z, laytime: 11h}]",
			[]schedule.Run{run("diesel", 3, 13, 2000)}, []schedule.Transfer{{Ship: "s", Start: at(13), End: at(15), Volume: 2000}}, 2000,
		},
	} {
		s := &schedule.Schedule{Runs: c.runs, Transfers: c.transfers}
		given := s.Clone()
		got, report, err := timing.Improve(t.Context(), highstest.Solver(t), casetest.Parse(t, oneLine+c.rest), s, timing.Options{})
		if err != nil || len(report.Faults) > 0 || math.Abs(report.Cost-c.want) > 1 {
			t.Errorf("%s: cost %v, want %v; %v %v\n%+v", name, report.Cost, c.want, err, report.Faults, got.Runs)
		}
		if !reflect.DeepEqual(s, given) || got.Runs[0].Batch != s.Runs[0].Batch {
			t.Errorf("%s: the given schedule was changed, or a batch lost its id", name)
		}
	}
}

const spareDiesel = oneLine + "- {site: depot, product: diesel, stock: 0, capacity: 9000}\n"

func TestNothingChangesBeforeTheHold(t *testing.T) {
	s := &schedule.Schedule{Runs: []schedule.Run{run("diesel", 0, 4, 400), run("diesel", 6, 16, 1000), run("diesel", 20, 24, 400)}}
	got, report, err := timing.Improve(t.Context(), highstest.Solver(t), casetest.Parse(t, spareDiesel), s, timing.Options{Hold: at(9)})
	if want := []schedule.Run{s.Runs[0], run("diesel", 6, 9, 300)}; err != nil || !reflect.DeepEqual(got.Runs, want) {
		t.Errorf("got %+v at %v, %v; want only what was held", got.Runs, report.Cost, err)
	}
}

// broken is a solver that fails, or else gives every variable a wild value.
type broken struct{ err error }

func (b broken) Solve(_ context.Context, m *milp.Model, _ milp.Options) (*milp.Solution, error) {
	values := make([]float64, len(m.Columns))
	for i := range values {
		values[i] = -30
	}
	return &milp.Solution{Status: milp.Optimal, Values: values}, b.err
}

func TestTheIncumbentOutlivesAnyFailure(t *testing.T) {
	over, cancel := context.WithCancel(t.Context())
	cancel()
	trap := errors.New("trap")
	for name, c := range map[string]struct {
		ctx    context.Context
		solver milp.Solver
		more   string
		want   error
	}{
		"failure":    {t.Context(), broken{trap}, "", trap},
		"nonsense":   {t.Context(), broken{}, "", nil},
		"no time":    {over, highstest.Solver(t), "", nil},
		"step grid":  {t.Context(), highstest.Solver(t), "step: 2h", outlook.ErrDeclined},
		"nomination": {t.Context(), highstest.Solver(t), "nominations: [{id: n, product: diesel, volume: 100, from: refinery, to: depot}]", outlook.ErrDeclined},
	} {
		s := &schedule.Schedule{Runs: []schedule.Run{run("diesel", 2, 6, 400)}}
		got, report, err := timing.Improve(c.ctx, c.solver, casetest.Parse(t, spareDiesel+c.more), s, timing.Options{})
		if got != s || report.Totals[network.Volume] != 400 || !errors.Is(err, c.want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestRefineRemovesAStopAndAShiftChange(t *testing.T) {
	sc := casetest.Parse(t, oneLine+"- {site: depot, product: diesel, stock: 0, capacity: 9000, target: 800}")
	sc.Costs[network.Stop], sc.Costs[network.ShiftChange] = 50, 70
	sc.Sites[1].ShiftChanges = []network.DailyWindow{{Start: "06:15", End: "06:45"}}
	s := &schedule.Schedule{Runs: []schedule.Run{run("diesel", 2, 4, 400), run("diesel", 4.5, 6.5, 400)}}
	_, report, err := timing.Refine(t.Context(), highstest.Solver(t), sc, s, timing.Options{})
	if err != nil || len(report.Faults) > 0 || math.Abs(report.Cost-800) > 1 {
		t.Errorf("got %v, want only 800 of volume; %v %v", report.Costs, err, report.Faults)
	}
}
