package search

import (
	"math"
	"slices"

	"github.com/linefill/linefill/state/network"
)

// A ledger is whatever several lots add up to: a tank, a pipe's breaches, a
// port, a site's shift changes, a nomination. Tanks come first and have
// curves. The others are books, which are short and priced whole.

// entry is a lot's flow into a ledger; tag's meaning is the ledger's own.
type entry struct {
	ledger, tag        int32
	since, until, rate float64
}

// bill is a ledger's state. band is in volume-seconds; short, lost and fault are volumes.
type bill struct {
	cost, band, short, lost, fault float64
}

func (b *bill) add(other *bill, sign float64) {
	b.cost += sign * other.cost
	b.band += sign * other.band
	b.short += sign * other.short
	b.lost += sign * other.lost
	b.fault += sign * other.fault
}

// troubled reports whether anyone goes unserved or a rule is broken.
func (b *bill) troubled() bool { return b.short+b.lost+b.fault > trace }

// book prices the entries of a ledger that is not a plain tank.
type book interface {
	// price may reorder entries. With a non-nil first it also notes the earliest fault.
	price(entries []entry, w *workspace, first *breach) bill
	// home is the site that the ledger belongs to.
	home() int32
}

// breach is a fault: lots that post to ledger with this sign at that time cause it.
type breach struct {
	at     float64
	ledger int32
	// sign is 0 for any entry. tag is none for any tag.
	sign float64
	tag  int32
}

// note keeps the earlier of two breaches; b may be nil.
func (b *breach) note(other breach) {
	if b != nil && other.at < b.at {
		*b = other
	}
}

// workspace is scratch memory for books, which all plans of a model share.
type workspace struct {
	edges  []taggedEdge
	values []float64
	stays  []berthStay
	levels []farmLevel
}

type taggedEdge struct {
	t, step   float64
	tag, kind int32
}

func sortEdges(edges []taggedEdge) {
	slices.SortFunc(edges, func(a, b taggedEdge) int {
		switch {
		case a.t < b.t:
			return -1
		case a.t > b.t:
			return 1
		}
		return 0
	})
}

// ledger is the changing side of a tank or book in one plan.
type ledger struct {
	bill, trial bill
	// weight is the search's own price for a volume of trouble here.
	weight  float64
	touched bool
	curve   curve
	// entries are a book's, and proposed those on trial.
	entries, proposed []entry
}

func (m *Model) open(b book) int32 {
	m.books = append(m.books, b)
	return int32(len(m.tanks) + len(m.books) - 1)
}

// Tags of a pipe's entries.
const (
	breached int32 = iota
	cooled
)

// pipeBook holds what may not happen in a pipe, and the time that it stands cold.
type pipeBook struct {
	model *Model
	pipe  int32
}

func (k *pipeBook) home() int32 { return k.model.pipes[k.pipe].from }

func (k *pipeBook) price(entries []entry, _ *workspace, first *breach) bill {
	var b bill
	for _, e := range entries {
		if e.tag == cooled {
			b.cost += k.model.weights[network.CoolingHour] * (e.until - e.since) / hour
		} else {
			b.fault += e.rate
			first.note(breach{e.since, e.ledger, 0, breached})
		}
	}
	return b
}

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
