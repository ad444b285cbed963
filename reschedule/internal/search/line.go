package search

import "math"

// parcel is a volume of one grade in a pipe.
type parcel struct {
	grade  grade
	volume float64
}

// line is a pipe as a lot leaves it.
type line struct {
	// parcels[head:] run from the end where they leave to the end where they enter.
	parcels         []parcel
	head            int
	forward, pumped bool
	idleSince       second
	// batch is the volume so far of the batch being injected, and batchOf its product.
	batchOf int32
	batch   float64
}

func (n *line) contents() []parcel { return n.parcels[n.head:] }

// resume takes over the contents of before, to pump in the given direction.
func (n *line) resume(before *line, forward bool) {
	n.parcels, n.head, n.forward = n.parcels[:0], 0, forward
	from := before.contents()
	for i := range from {
		if forward != before.forward {
			i = len(from) - 1 - i
		}
		n.parcels = append(n.parcels, from[i])
	}
}

func (n *line) admit(g grade, volume float64) {
	if last := len(n.parcels) - 1; last >= n.head && n.parcels[last].grade == g {
		n.parcels[last].volume += volume
	} else {
		n.parcels = append(n.parcels, parcel{g, volume})
	}
}

// expel appends to out what a volume pushes out of the far end.
func (n *line) expel(volume float64, out []parcel) []parcel {
	for volume > dust && n.head < len(n.parcels) {
		first := &n.parcels[n.head]
		taken := min(volume, first.volume)
		if last := len(out) - 1; last >= 0 && out[last].grade == first.grade {
			out[last].volume += taken
		} else {
			out = append(out, parcel{first.grade, taken})
		}
		volume -= taken
		if first.volume -= taken; first.volume <= dust && n.head < len(n.parcels)-1 {
			n.head++
		} else if taken <= 0 {
			break
		}
	}
	return out
}

// holdsSame reports whether the next lot would fare the same after either line.
func (n *line) holdsSame(other *line) bool {
	a, b := n.contents(), other.contents()
	if len(a) != len(b) || n.batchOf != other.batchOf || math.Abs(n.batch-other.batch) > 1e-7 {
		return false
	}
	for i := range a {
		if a[i].grade != b[i].grade || math.Abs(a[i].volume-b[i].volume) > 1e-7 {
			return false
		}
	}
	return true
}
