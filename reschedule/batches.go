package reschedule

import (
	"fmt"
	"slices"
	"time"

	"github.com/linefill/linefill/state/schedule"
)

// How long a batch may pause and still be one batch: a new one, and one that is interrupted.
const longestPause, longestInterruption = 6 * time.Hour, 48 * time.Hour

// inlet is where a batch is injected.
type inlet struct{ site, pipe string }

func inletOf(r *schedule.Run) inlet { return inlet{r.From, r.Pipes[0]} }

func sameGoods(a, b *schedule.Run) bool {
	return a.Product == b.Product && a.Nomination == b.Nomination && inletOf(a) == inletOf(b)
}

// nameBatches gives each run of a sorted plan its batch id. An id stays with
// the runs that descend from it, as long as nothing else is injected between
// them. A new run inherits the id of an agreed batch that it replaces, or
// continues the batch before it, or takes the next number. A pinned batch takes in no new run.
func nameBatches(plan, past, agreed *schedule.Schedule, pinned []string, next int) {
	// Labels that the search carried along come first; a free id is one that none of them claims.
	claimed, used := map[string]bool{}, map[string]bool{}
	for i := range plan.Runs {
		claimed[plan.Runs[i].Batch] = true
	}
	last := map[inlet]*schedule.Run{}
	for i := range past.Runs {
		used[past.Runs[i].Batch], last[inletOf(&past.Runs[i])] = true, &past.Runs[i]
	}
	before := map[inlet][]*schedule.Run{}
	for i := range agreed.Runs {
		r := &agreed.Runs[i]
		before[inletOf(r)] = append(before[inletOf(r)], r)
	}
	for i := range plan.Runs {
		r := &plan.Runs[i]
		previous := last[inletOf(r)]
		continues := previous != nil && sameGoods(previous, r)
		old := replaced(before[inletOf(r)], r)
		unchanged := old != nil && old.Batch == r.Batch && !r.Start.Before(old.Start) && !r.End.After(old.End)
		goesOn := continues && previous.Batch == r.Batch && r.Start.Sub(previous.End) <= longestInterruption
		switch {
		case r.Batch != "" && (!used[r.Batch] || slices.Contains(pinned, r.Batch) || unchanged || goesOn):
		case old != nil && !claimed[old.Batch] && !used[old.Batch] && !slices.Contains(pinned, old.Batch):
			r.Batch = old.Batch
		case continues && resumes(previous, r, old) && !slices.Contains(pinned, previous.Batch):
			r.Batch = previous.Batch
		default:
			r.Batch = fmt.Sprintf("B%d", next)
			next++
		}
		used[r.Batch], last[inletOf(r)] = true, r
	}
}

// resumes reports whether r follows previous closely, and replaces no run of another batch.
func resumes(previous, r, old *schedule.Run) bool {
	return previous.Batch != "" && r.Start.Sub(previous.End) <= longestPause && (old == nil || old.Batch == previous.Batch)
}

// replaced is the agreed run of the same goods that overlaps r the longest, or nil.
func replaced(agreed []*schedule.Run, r *schedule.Run) *schedule.Run {
	var found *schedule.Run
	var longest time.Duration
	for _, old := range agreed {
		overlap := min(old.End.Sub(old.Start), old.End.Sub(r.Start), r.End.Sub(old.Start), r.End.Sub(r.Start))
		if overlap > longest && old.Batch != "" && sameGoods(old, r) {
			found, longest = old, overlap
		}
	}
	return found
}

// nextBatch is the number after the highest in the ids of a schedule, which may be nil.
func nextBatch(s *schedule.Schedule) int {
	next := 1
	for i := 0; s != nil && i < len(s.Runs); i++ {
		var number int
		_, _ = fmt.Sscanf(s.Runs[i].Batch, "B%d", &number) // an id of another form has none
		next = max(next, number+1)
	}
	return next
}
