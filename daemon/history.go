package daemon

import (
	"context"
	"fmt"

	"github.com/linefill/linefill/daemon/internal/archive"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// History is the revisions that are kept of a network.
type History struct{ kept archive.History }

// History reads the record itself, so with an outside server it needs no running daemon.
func (c *Client) History(ctx context.Context) (*History, error) {
	record, err := c.conn.Open(ctx, c.network)
	if err != nil {
		return nil, err
	}
	l, _, err := archive.Load(ctx, record, c.log)
	if err != nil {
		return nil, err
	}
	if len(l.Revisions) == 0 {
		return nil, fmt.Errorf("%s has no revision yet", c.network)
	}
	return &History{kept: archive.History{Record: record, Filed: l.Revisions}}, nil
}

// Newest lists the numbers of the latest revisions, the current one first.
func (h *History) Newest(limit int) []int { return h.kept.Newest(limit) }

// Revision is a schedule as it was published.
func (h *History) Revision(ctx context.Context, number int) (*schedule.Schedule, error) {
	return h.kept.Revision(ctx, number)
}

// Scenario is the state that produced a revision, as a scenario to plan from.
func (h *History) Scenario(ctx context.Context, number int) (*network.Scenario, error) {
	return h.kept.Scenario(ctx, number)
}

// Compare is how the second revision differs from the first, from the later one's AsOf on.
func (h *History) Compare(ctx context.Context, first, second int) (*schedule.Changes, error) {
	before, err := h.Revision(ctx, first)
	if err != nil {
		return nil, err
	}
	after, err := h.Revision(ctx, second)
	if err != nil {
		return nil, err
	}
	sc, err := h.Scenario(ctx, max(first, second))
	if err != nil {
		return nil, err
	}
	since := before.AsOf
	if after.AsOf.After(since) {
		since = after.AsOf
	}
	return schedule.Diff(before, after, since, sc.End()), nil
}
