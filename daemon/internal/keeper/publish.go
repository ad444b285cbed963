package keeper

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/linefill/linefill/daemon/internal/bus"
	"github.com/linefill/linefill/daemon/internal/kpi"
	"github.com/linefill/linefill/daemon/internal/ledger"
	"github.com/linefill/linefill/daemon/internal/metrics"
	"github.com/linefill/linefill/daemon/internal/packing"
	"github.com/linefill/linefill/daemon/internal/web"
	"github.com/linefill/linefill/state/flow"
)

// write is the one way into the journal. It tries the entry on a copy of the
// ledger first, because one that cannot be folded would spoil the record.
func (t *term) write(ctx context.Context, e ledger.Entry) error {
	head := e.Heading()
	head.Format, head.Network, head.Through, head.Recorded = ledger.Format, t.Name(), t.ledger.At.Events, t.options.Clock().UTC()
	last, next := t.ledger.At.Journal, t.ledger.Clone()
	if err := next.Enter(last+1, e); err != nil {
		return refusal{fmt.Errorf("%w: %w", web.ErrInvalid, err)}
	}
	data, err := json.Marshal(e)
	if err != nil {
		return err
	}
	if object, content := e.Attachment(); object != "" {
		err = t.store(ctx, object, content)
	}
	if err == nil {
		_, err = t.record.Append(ctx, e.Kind(), data, last)
	}
	if err != nil {
		t.options.Metrics.Failure(t.Name(), metrics.Publish)
		return err
	}
	*t.ledger = *next
	return nil
}

func (t *term) store(ctx context.Context, object string, content any) error {
	data, err := json.Marshal(content)
	if err != nil {
		return err
	}
	if strings.HasSuffix(object, ".gz") {
		data = packing.Compress(data)
	}
	return t.record.Put(ctx, object, data)
}

func (t *term) objectName(label string) string { return bus.ObjectName(t.ledger.At.Journal, label) }

func (t *term) locate(label, route string) ledger.Location {
	return ledger.Location{Bucket: bus.Bucket(t.Name()), Object: t.objectName(label + ".json"), Path: "/api/v1/networks/" + t.Name() + "/" + route}
}

// release publishes a revision, or in approval mode proposes it. The first has
// no schedule to replace, and needs no approval.
func (t *term) release(ctx context.Context, c *checked) error {
	if t.settings.Approval.Required && len(t.ledger.Revisions) > 0 {
		return t.propose(ctx, c)
	}
	return t.publish(ctx, c, "", "")
}

func (t *term) publish(ctx context.Context, c *checked, proposal, by string) error {
	r, due := c.revision, t.ledger.Due
	entry := &ledger.Revision{
		Head:     ledger.Head{By: by},
		Summary:  ledger.Summarise(r, t.locate(fmt.Sprintf("revision-%d", r.Revision), fmt.Sprintf("revisions/%d", r.Revision))),
		Scenario: t.objectName(fmt.Sprintf("scenario-%d.json.gz", r.Revision)), Proposal: proposal,
	}
	if err := t.store(ctx, entry.Scenario, c.live.Export()); err != nil {
		t.options.Metrics.Failure(t.Name(), metrics.Publish)
		return err
	}
	defer t.expect()()
	if err := t.write(ctx, entry); err != nil {
		return err
	}
	t.stale = false
	t.show(t.record, t.ledger)
	var lag time.Duration
	if !due.IsZero() && len(t.ledger.Revisions) > 1 {
		lag = max(0, time.Since(due))
	}
	t.options.Metrics.Revision(c.indicators(lag))
	t.log.Info("revision published", "revision", r.Revision, "as_of", r.AsOf, "causes", entry.Causes[:min(len(entry.Causes), 5)],
		"cost", int64(r.Cost), "alerts", len(r.Alerts), "lag", lag.Round(time.Millisecond))
	return t.alert(ctx, ledger.NewAlerts(r, nil))
}

func (t *term) propose(ctx context.Context, c *checked) error {
	id := fmt.Sprintf("%d-%s", c.revision.Revision, strings.ToLower(rand.Text()[:8]))
	defer t.expect()()
	if err := t.write(ctx, &ledger.Proposal{ID: id, Summary: ledger.Summarise(c.revision, t.locate("proposal", "proposal"))}); err != nil {
		return err
	}
	t.stale = false
	t.show(t.record, t.ledger)
	t.log.Info("revision proposed", "proposal", id, "cost", int64(c.revision.Cost), "alerts", len(c.revision.Alerts))
	alerts := ledger.NewAlerts(c.revision, c.live.Projection().Faults)
	alerts.Revision, alerts.Proposal = c.live.Published().Revision, id
	return t.alert(ctx, alerts)
}

// alert sends the alerts that stand, and once more when the last is over.
func (t *term) alert(ctx context.Context, alerts *ledger.Alerts) error {
	standing := len(alerts.Alerts)+len(alerts.Faults) > 0
	if !standing && !t.alerted {
		return nil
	}
	t.alerted = standing
	return t.write(ctx, alerts)
}

// recall writes the current revision's KPIs again, in case a crash lost them.
func (t *term) recall() {
	live := t.ledger.State.Clone()
	if published := live.Published(); published != nil {
		t.alerted = len(published.Alerts) > 0 || t.ledger.Proposal != nil
		if len(live.Pending()) == 0 {
			report := flow.SimulateFrom(live.Scenario(), live.Schedule(), published.AsOf)
			t.options.Metrics.Revision(kpi.Revision{Scenario: live.Scenario(), Schedule: published, Report: report})
		}
	}
}

var errNotOpen = errors.New("that proposal is not open; a newer one may have replaced it")

// Decide accepts or declines the open proposal, if it still has this id.
func (k *Keeper) Decide(ctx context.Context, proposal string, accept bool, by string) error {
	return k.order(ctx, func(ctx context.Context, t *term) error {
		// An event that is stored may overturn the proposal, so it is heard first.
		if err := t.catchUp(ctx); err != nil {
			return err
		}
		open := t.ledger.Proposal
		if open == nil || open.ID != proposal || t.owing() {
			return refusal{fmt.Errorf("%w: %w", web.ErrConflict, errNotOpen)}
		}
		t.preempt()
		t.searches.repairDue = false
		t.log.Info("proposal decided", "proposal", proposal, "accepted", accept, "by", by)
		if !accept {
			return t.write(ctx, &ledger.Decline{Head: ledger.Head{By: by}, Proposal: proposal})
		}
		c, err := check(t.ledger.StateAt(t.now()), open.Schedule)
		if err != nil {
			t.stale = true
			return refusal{fmt.Errorf("%w: the proposal no longer holds, and a new one follows: %w", web.ErrConflict, err)}
		}
		c.revision.Causes = open.Schedule.Causes
		return t.publish(ctx, c, proposal, by)
	})
}
