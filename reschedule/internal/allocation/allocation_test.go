package allocation_test

import (
	"context"
	"errors"
	"testing"

	"github.com/linefill/linefill/reschedule/internal/allocation"
	"github.com/linefill/linefill/reschedule/internal/cases/casetest"
	"github.com/linefill/linefill/reschedule/internal/highs/highstest"
	"github.com/linefill/linefill/reschedule/internal/outlook"
)

// The depot needs 2,000 of jet in the last of 80 hours, through 20 hours of pipe that is full of diesel.
const lateDemand = `horizon: 80h
costs: {shortage: 100, volume: 1}
products: [{id: jet}, {id: diesel}]
sites: [{id: refinery}, {id: depot}]
pipes: [{id: line, from: refinery, to: depot, volume: 2000, rate: {min: 0, max: 100}, linefill: [{product: diesel, volume: 2000}]}]
tanks:
- {site: refinery, product: jet, stock: 9000, capacity: 9000}
- {site: depot, product: jet, stock: 0, capacity: 9000}
- {site: depot, product: diesel, stock: 0, capacity: 9000}
demand: [{site: depot, product: jet, rate: 2000, since: 2027-03-04T07:00:00Z}]
outages: [{pipe: line, until: 2027-03-02T06:00:00Z}]`

func TestSendsAllowForLinefillTransitAndOutages(t *testing.T) {
	plan, err := allocation.Solve(t.Context(), highstest.Solver(t), casetest.Parse(t, lateDemand))
	if err != nil {
		t.Fatal(err)
	}
	var total, inTime float64
	for _, send := range plan.Sends {
		since, until := plan.Edges[send.Period], plan.Edges[send.Period+1]
		if since < 30 || send.Volume > 100*(until-since)+1e-6 {
			t.Errorf("%+v is in the outage or too fast", send)
		}
		if total += send.Volume; until <= 60 {
			inTime += send.Volume
		}
	}
	if total < 3990 || total > 4000 || inTime < 1990 {
		t.Errorf("%.0f is sent, %.0f of it by hour 60; want the demand by then, and as much again to push it", total, inTime)
	}
}

func TestNoTimeIsNoFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := allocation.Solve(ctx, highstest.Solver(t), casetest.Parse(t, lateDemand)); !errors.Is(err, outlook.ErrDeclined) {
		t.Errorf("got %v", err)
	}
}
