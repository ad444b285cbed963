package model

import (
	"slices"

	"github.com/linefill/linefill/state/flow"
)

// Entry is a lot's flow into an account; tag's meaning is the account's own.
type Entry struct {
	Account, Tag       int32
	Since, Until, Rate float64
}

// Bill is an account's state. band is in volume-seconds; short, lost and fault are volumes.
type Bill struct {
	Cost, Band, Short, Lost, Fault float64
}

// Add adds another bill, or with sign -1 takes it off.
func (b *Bill) Add(other *Bill, sign float64) {
	b.Cost += sign * other.Cost
	b.Band += sign * other.Band
	b.Short += sign * other.Short
	b.Lost += sign * other.Lost
	b.Fault += sign * other.Fault
}

// Troubled reports whether anyone goes unserved or a rule is broken.
func (b *Bill) Troubled() bool { return b.Short+b.Lost+b.Fault > Trace }

// Pricer prices the entries of an account that is not a plain tank.
type Pricer interface {
	// Price may reorder entries. With a non-nil first it also notes the earliest fault.
	Price(entries []Entry, w *Workspace, first *Breach) Bill
	// Home is the site that the account belongs to.
	Home() int32
}

// Breach is a fault: lots that post to account with this sign at that time cause it.
type Breach struct {
	At      float64
	Account int32
	// Sign is 0 for any entry. tag is none for any tag.
	Sign float64
	Tag  int32
}

// Note keeps the earlier of two breaches; b may be nil.
func (b *Breach) Note(other Breach) {
	if b != nil && other.At < b.At {
		*b = other
	}
}

// Workspace is scratch memory for pricers, which all plans of a model share and so hold no state.
type Workspace struct {
	edges  []taggedEdge
	stays  []berthStay
	levels []farmLevel

	flows, losses []flow.PoolFlow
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

func (m *Model) addPricer(b Pricer) int32 {
	m.Pricers = append(m.Pricers, b)
	return int32(len(m.Tanks) + len(m.Pricers) - 1)
}

// Home is the site that an account belongs to.
func (m *Model) Home(account int32) int32 {
	if int(account) < len(m.Tanks) {
		return m.Tanks[account].SiteIndex
	}
	return m.Pricers[int(account)-len(m.Tanks)].Home()
}
