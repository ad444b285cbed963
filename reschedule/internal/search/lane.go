package search

// lane is whatever serves one lot at a time: a pipe, a pump, a ship's hose.
// Its stays are in time order.
type lane []stay

type stay struct {
	since, until second
	lot          *lot
}

// firstEndingAfter is the index of the first stay that is not over at t.
func (n lane) firstEndingAfter(t second) int {
	if len(n) == 0 {
		return 0
	}
	// Masks stand in for branches, which would be mispredicted half of the time.
	low := 0
	for size := len(n); size > 1; size -= size >> 1 {
		low += size >> 1 & int((n[low+size>>1].until-t-1)>>31)
	}
	return low - int((n[low].until-t-1)>>31)
}

// during returns the stays that overlap a period.
func (n lane) during(since, until second) lane {
	first := n.firstEndingAfter(since)
	last := first
	for last < len(n) && n[last].since < until {
		last++
	}
	return n[first:last]
}

func (n *lane) add(l *lot) {
	stays := append(*n, stay{})
	at := len(stays) - 1
	for ; at > 0 && stays[at-1].since > l.start; at-- {
		stays[at] = stays[at-1]
	}
	stays[at], *n = stay{l.start, l.end, l}, stays
}

func (n *lane) drop(l *lot) {
	stays := *n
	at := len(stays) - 1
	for carried := stays[at]; carried.lot != l; {
		at--
		stays[at], carried = carried, stays[at]
	}
	*n = stays[:len(stays)-1]
}
