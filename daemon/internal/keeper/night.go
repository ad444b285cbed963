package keeper

import (
	"context"

	"github.com/linefill/linefill/daemon/internal/ledger"
	"github.com/linefill/linefill/daemon/internal/nightly"
)

// rollIfDue starts the nightly job. Its steps follow from the ledger, so a
// restart takes it up where it was: an answer for the new horizon, the
// tactical refresh, then the long search.
func (t *term) rollIfDue(ctx context.Context) error {
	now := t.now()
	if t.nightly == nil || len(t.ledger.Revisions) == 0 || !nightly.Due(t.nightly, t.ledger.Location(), t.ledger.Rolled, now) {
		return nil
	}
	t.preempt()
	t.searches.overhauled = 0
	t.log.Info("nightly job started", "now", now)
	return t.write(ctx, &ledger.Roll{Now: now})
}

// sendOutbox may send an event twice; its id sees to it that it is applied once.
func (t *term) sendOutbox(ctx context.Context) error {
	for _, out := range t.ledger.Outbox {
		if _, err := t.options.Conn.Send(ctx, t.Name(), out.Type, out.Event); err != nil {
			return err
		}
	}
	if len(t.ledger.Outbox) == 0 {
		return nil
	}
	return t.catchUp(ctx)
}
