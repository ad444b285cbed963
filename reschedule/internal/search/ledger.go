package search

import "slices"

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
