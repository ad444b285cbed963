package model

import "math"

// Parcel is a volume of one grade in a pipe.
type Parcel struct {
	Grade  Grade
	Volume float64
}

// Linefill is a pipe as a lot leaves it.
type Linefill struct {
	// parcels[head:] run from the end where they leave to the end where they enter.
	parcels         []Parcel
	head            int
	Forward, Pumped bool
	IdleSince       Second
	// Batch is the volume so far of the batch being injected, and BatchOf its product.
	BatchOf int32
	Batch   float64
	Progress
}

// Progress is what a pipe's rules remember of earlier lots, beyond its contents.
type Progress struct {
	// Stood is the standing time, in seconds, that no real displacement has
	// cleared, and Displaced the volume pumped since the pipe last stood.
	Stood, Displaced float64
	// Position and Injected are how far its sequence has come.
	Position int
	Injected float64
	// JustLeft is one more than the product that has only just left it, or 0.
	JustLeft int32
}

// Contents are the parcels, from the end where they leave.
func (n *Linefill) Contents() []Parcel { return n.parcels[n.head:] }

// Resume takes over the contents of before, to pump in the given direction.
func (n *Linefill) Resume(before *Linefill, forward bool) {
	n.parcels, n.head, n.Forward = n.parcels[:0], 0, forward
	from := before.Contents()
	for i := range from {
		if forward != before.Forward {
			i = len(from) - 1 - i
		}
		n.parcels = append(n.parcels, from[i])
	}
}

// Admit adds a volume at the end where the pumping enters.
func (n *Linefill) Admit(g Grade, volume float64) {
	if last := len(n.parcels) - 1; last >= n.head && n.parcels[last].Grade == g {
		n.parcels[last].Volume += volume
	} else {
		n.parcels = append(n.parcels, Parcel{g, volume})
	}
}

// Expel appends to out what a volume pushes out of the far end.
func (n *Linefill) Expel(volume float64, out []Parcel) []Parcel {
	for volume > Dust && n.head < len(n.parcels) {
		first := &n.parcels[n.head]
		taken := min(volume, first.Volume)
		if last := len(out) - 1; last >= 0 && out[last].Grade == first.Grade {
			out[last].Volume += taken
		} else {
			out = append(out, Parcel{first.Grade, taken})
		}
		volume -= taken
		first.Volume -= taken
		if first.Volume <= Dust && n.head < len(n.parcels)-1 {
			n.head++
		} else if taken <= 0 {
			break
		}
	}
	return out
}

// HoldsSame reports whether the next lot would fare the same after either line.
func (n *Linefill) HoldsSame(other *Linefill) bool {
	a, b := n.Contents(), other.Contents()
	if len(a) != len(b) || n.BatchOf != other.BatchOf || math.Abs(n.Batch-other.Batch) > Rounding {
		return false
	}
	if n.Progress != other.Progress {
		return false
	}
	for i := range a {
		if a[i].Grade != b[i].Grade || math.Abs(a[i].Volume-b[i].Volume) > Rounding {
			return false
		}
	}
	return true
}
