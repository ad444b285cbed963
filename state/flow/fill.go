package flow

import (
	"slices"

	"github.com/linefill/linefill/state/network"
)

// fill is the contents of one pipe, from its outlet to its inlet, so that
// pumping appends at one end and takes from the other.
type fill struct {
	parcels []network.Parcel
	forward bool
}

// newFill takes parcels from the pipe's From end to its To end.
func newFill(linefill []network.Parcel) fill {
	return fill{parcels: slices.Clone(linefill)}
}

// linefill lists the parcels from the pipe's From end to its To end.
func (f *fill) linefill() []network.Parcel {
	parcels := slices.Clone(f.parcels)
	if f.forward {
		slices.Reverse(parcels)
	}
	return parcels
}

func (f *fill) face(forward bool) {
	if f.forward != forward {
		slices.Reverse(f.parcels)
		f.forward = forward
	}
}

// inlet is the parcel that the next one to enter will touch.
func (f *fill) inlet() network.Parcel {
	if len(f.parcels) == 0 {
		return network.Parcel{}
	}
	return f.parcels[len(f.parcels)-1]
}

func sameBatch(a, b network.Parcel) bool {
	return a.Product == b.Product && a.Batch == b.Batch && a.Nomination == b.Nomination
}

// push pumps a parcel in, and appends to out what that displaces.
func (f *fill) push(in network.Parcel, out []network.Parcel) []network.Parcel {
	if len(f.parcels) > 0 && sameBatch(f.inlet(), in) {
		f.parcels[len(f.parcels)-1].Volume += in.Volume
	} else {
		f.parcels = append(f.parcels, in)
	}
	for left := in.Volume; left > dust && len(f.parcels) > 0; {
		head := f.parcels[0]
		taken := min(left, head.Volume)
		continued := len(f.parcels) > 1 && f.parcels[1].Product == head.Product
		if continued && left-taken <= dust {
			taken = left
		}
		f.parcels[0].Volume -= taken
		if rest := f.parcels[0].Volume; rest <= dust {
			f.parcels = slices.Delete(f.parcels, 0, 1)
			// Dust is dropped only between products, so that tags never move an interface.
			if continued {
				f.parcels[0].Volume += rest
			}
		}
		left -= taken
		head.Volume = taken
		out = append(out, head)
	}
	return out
}
