package keeper

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/linefill/linefill/daemon/internal/ledger"
	"github.com/linefill/linefill/daemon/internal/metrics"
	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/reschedule/tactical"
	"github.com/linefill/linefill/state"
)

// refreshIfDue has the tactical plan worked out beside the loop. If that fails,
// the old targets and ship calls stand until the next night.
func (t *term) refreshIfDue(ctx context.Context) {
	if t.options.Tactical == "" || !t.ledger.OwesTactical || t.refreshing {
		return
	}
	t.refreshing = true
	live, previous, label := t.ledger.StateAt(t.now()), t.ledger.Tactical, t.ledger.At.Journal
	t.spawn(func() errand {
		plan, err := t.planQuarter(ctx, live, previous)
		return func(ctx context.Context) error {
			t.refreshing = false
			entry := &ledger.Tactical{}
			if err == nil {
				entry.Refresh, err = t.handOver(plan, label)
			}
			if err == nil {
				entry.Object = t.objectName("tactical.json.gz")
				t.log.Info("tactical plan refreshed", "targets", len(plan.Targets), "ships", len(plan.Ships), "warnings", plan.Warnings)
			} else {
				t.options.Metrics.Failure(t.Name(), metrics.Planner)
				t.log.Error("the tactical plan was not refreshed; the old targets stand", "error", err)
			}
			if err := t.write(ctx, entry); err != nil {
				return err
			}
			return t.sendOutbox(ctx)
		}
	})
}

func (k *Keeper) planQuarter(ctx context.Context, live *state.State, stored json.RawMessage) (plan *tactical.Plan, err error) {
	defer survive(&err, k.log)
	outlook, err := tactical.Load(k.options.Tactical)
	if err != nil {
		return nil, err
	}
	var previous *tactical.Plan
	if stored != nil {
		if err := json.Unmarshal(stored, &previous); err != nil {
			return nil, err
		}
	}
	s := k.options.Settings
	return outlook.Refresh(ctx, live.Export(), previous, tactical.Options{Time: s.Tactical.Time, Seed: s.Seed, Highs: s.Highs})
}

// handOver turns a plan into events, so that it is recorded and explained like any other change.
func (t *term) handOver(plan *tactical.Plan, label uint64) (*ledger.Refresh, error) {
	var changes []events.Event
	targets := new(events.Targets)
	for _, target := range plan.Targets {
		targets.Targets = append(targets.Targets, events.Target{Site: target.Site, Product: target.Product, Target: target.Stock})
	}
	if len(targets.Targets) > 0 {
		changes = append(changes, events.Event{Type: events.TargetChanged, Data: targets})
	}
	for _, id := range plan.Withdrawn {
		changes = append(changes, events.Event{Type: events.ShipCancelled, Data: &events.Cancellation{ID: id}})
	}
	for _, ship := range plan.Ships {
		changes = append(changes, events.Event{Type: events.ShipAnnounced, Data: &events.Ship{
			ID: ship.ID, Site: ship.Site, Product: ship.Product, Operation: ship.Operation,
			Volume: &ship.Volume, Rate: &ship.Rate, ETA: ship.ETA, Laytime: ship.Laytime.String(),
		}})
	}
	stored, err := json.Marshal(plan)
	if err != nil {
		return nil, err
	}
	refresh := &ledger.Refresh{Plan: stored}
	for i, e := range changes {
		e.ID, e.Time, e.By = fmt.Sprintf("tactical-%d-%d", label, i+1), t.now(), "tactical"
		data, err := json.Marshal(e)
		if err != nil {
			return nil, err
		}
		refresh.Events = append(refresh.Events, ledger.Outgoing{ID: e.ID, Type: e.Type, Event: data})
	}
	return refresh, nil
}
