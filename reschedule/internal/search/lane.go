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
	low, high := 0, len(n)
	for low < high {
		if mid := (low + high) >> 1; n[mid].until <= t {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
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
	at := n.firstEndingAfter(l.start)
	*n = append(*n, stay{})
	copy((*n)[at+1:], (*n)[at:])
	(*n)[at] = stay{l.start, l.end, l}
}

func (n *lane) drop(l *lot) {
	at := n.firstEndingAfter(l.start)
	*n = append((*n)[:at], (*n)[at+1:]...)
}
