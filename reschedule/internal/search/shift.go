package search

import (
	"math"
	"slices"
)

// shiftBook counts the moments at which a site starts or stops a run during a shift change.
type shiftBook struct {
	weight float64
	site   int32
}

func (k *shiftBook) home() int32 { return k.site }

// postShifts enters a run's edges, tagged so that a seamless continuation cancels out.
func (m *Model) postShifts(l *lot, s *site, run segment) {
	if s.shifts == none {
		return
	}
	tag := l.service.lineUp.path*m.products + m.productOf[l.service.grade]
	for i, t := range [2]second{run.since, run.until} {
		if w := s.shiftWindows.from(t); len(w) > 0 && w[0].since <= t {
			l.own = append(l.own, entry{s.shifts, tag, float64(t), float64(t), w[0].figure * float64(1-2*i)})
		}
	}
}

func (k *shiftBook) price(entries []entry, w *workspace, _ *breach) bill {
	var b bill
	w.values = w.values[:0]
	for _, e := range entries {
		var unmatched float64
		for _, other := range entries {
			if other.since == e.since && other.tag == e.tag {
				unmatched += other.rate
			}
		}
		if unmatched != 0 && !slices.Contains(w.values, e.since) {
			w.values = append(w.values, e.since)
			b.cost += k.weight * math.Abs(e.rate)
		}
	}
	return b
}
