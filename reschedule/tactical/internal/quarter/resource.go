package quarter

import (
	"fmt"
	"math"
	"slices"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
)

type resourceKind int

const (
	arcVolume resourceKind = iota // of an arc in a month
	pipeHours                     // of a pipe in a window
	portCalls                     // of a site in a month
)

// Resource is something of which lots may use only so much.
type Resource struct {
	kind          resourceKind
	index, period int
}

// Use is how much of a resource a lot takes.
type Use struct {
	Resource Resource
	Amount   float64
}

// Uses lists what a lot takes of limited resources from the start on.
func (q *Quarter) Uses(lot *Lot) []Use {
	var uses []Use
	month := q.MonthOf(lot.Starts[0])
	for i, stage := range lot.Route.Stages {
		for _, leg := range stage.Legs {
			if month >= 0 && lot.Starts[0] > -instant {
				uses = append(uses, Use{Resource{arcVolume, leg.Arc, month}, lot.Volume})
			}
			if stage.Mode == outlook.Pipe {
				enter := lot.Starts[i] + leg.Enter
				uses = append(uses, q.pumping(leg.Arc, Span{enter, enter + stage.Sending(lot.Volume)}, 1)...)
			}
		}
	}
	for _, call := range lot.Calls() {
		month := q.MonthOf(call.Hour)
		if month >= 0 && call.Hour > -instant && (!lot.Held || !q.Live(call.Site, lot.Product)) {
			uses = append(uses, Use{Resource{portCalls, q.sites[call.Site], month}, 1})
		}
	}
	return q.limited(uses)
}

// limited sums the uses of each resource that has a limit.
func (q *Quarter) limited(uses []Use) []Use {
	var sums []Use
	for _, use := range uses {
		if i := slices.IndexFunc(sums, func(sum Use) bool { return sum.Resource == use.Resource }); i >= 0 {
			sums[i].Amount += use.Amount
		} else if !math.IsInf(q.limit(use.Resource), 1) {
			sums = append(sums, use)
		}
	}
	return sums
}

func (q *Quarter) pumping(arc int, span Span, share float64) []Use {
	var uses []Use
	for w, window := range q.Windows {
		if hours := window.overlap(span); hours > instant {
			uses = append(uses, Use{Resource{pipeHours, arc, w}, hours * share})
		}
	}
	return uses
}

// AddOutage takes a share of a pipe's time over a span.
func (q *Quarter) AddOutage(arc int, span Span, share float64) {
	for _, use := range q.pumping(arc, span, share) {
		q.outages[use.Resource] += use.Amount
	}
}

// limit gives a first month that is under way its share of a monthly limit.
func (q *Quarter) limit(r Resource) float64 {
	if r.kind == pipeHours {
		return max(0, q.Windows[r.period].Hours()-q.outages[r])
	}
	month := q.Months[r.period]
	share := min(1, month.Until/month.Hours())
	if r.kind == arcVolume {
		return outlook.Or(q.File.Arcs[r.index].CapacityIn(month.Name), math.Inf(1)) * share
	}
	calls := q.File.Sites[r.index].MaxCalls
	switch {
	case calls == nil:
		return math.Inf(1)
	case r.period > 0:
		return float64(*calls)
	}
	return max(0, min(math.Ceil(float64(*calls)*share-instant), float64(*calls)-q.earlier[r.index]))
}

// Room is what committed lots leave of a resource.
func (q *Quarter) Room(r Resource) float64 { return max(0, q.limit(r)-q.taken[r]) }

// Overbooked describes each limit that the committed lots and ships exceed on their own.
func (q *Quarter) Overbooked() []string {
	var found []string
	for r, taken := range q.taken {
		if r.period >= 0 && taken > q.limit(r)+instant {
			found = append(found, fmt.Sprintf("what is committed takes %.0f of %.0f %s", taken, q.limit(r), q.describe(r)))
		}
	}
	slices.Sort(found)
	return found
}

func (q *Quarter) describe(r Resource) string {
	switch r.kind {
	case pipeHours:
		since := q.Time(q.Windows[r.period].Since).Format("2006-01-02")
		return fmt.Sprintf("hours of pipe %s in the window from %s", q.File.Arcs[r.index].ID, since)
	case arcVolume:
		return fmt.Sprintf("%s on arc %s in %s", q.File.Unit(), q.File.Arcs[r.index].ID, q.Months[r.period].Name)
	default:
		return fmt.Sprintf("calls at %s in %s", q.File.Sites[r.index].ID, q.Months[r.period].Name)
	}
}
