package web

import (
	"context"
	"slices"
	"time"

	"github.com/linefill/linefill/state/schedule"
)

const (
	// causeImproved is the only cause of a revision that betters the one before it.
	causeImproved = "improved"
	// maxImprovements is how far back the revision that they better is looked for.
	maxImprovements = 20
)

func improves(s *schedule.Schedule) bool { return slices.Equal(s.Causes, []string{causeImproved}) }

// netChanges explains an improvement together with the answer that it betters.
// The two may come a second apart, and an operator wants to know what the
// event changed, not what the search did next. It returns the number of the
// revision that the changes are counted from. Where the history cannot be had,
// the revision keeps its own changes.
func netChanges(ctx context.Context, n Network, current *schedule.Schedule, until time.Time) (schedule.Explanation, int) {
	own, previous := current.Explanation, current.Revision-1
	if !improves(current) {
		return own, previous
	}
	history, err := n.Revisions(ctx, maxImprovements)
	history = slices.DeleteFunc(slices.Clone(history), func(s *schedule.Schedule) bool { return s.Revision > current.Revision })
	i := slices.IndexFunc(history, func(s *schedule.Schedule) bool { return !improves(s) })
	if err != nil || i < 0 || i+1 == len(history) {
		return own, previous
	}
	before, err := n.Revision(ctx, history[i+1].Revision)
	if err != nil {
		return own, previous
	}
	changes := schedule.Diff(before, current, history[i].AsOf, until)
	for _, step := range history[:i+1] {
		if step.Changes != nil {
			changes.Frozen = append(changes.Frozen, step.Changes.Frozen...)
			changes.Corrected = append(changes.Corrected, step.Changes.Corrected...)
		}
	}
	return schedule.Explanation{Causes: history[i].Causes, Changes: changes, Alerts: own.Alerts}, before.Revision
}
