package synthetic

import (
	"slices"

	"github.com/linefill/linefill/state/network"
)

// parcel is a volume in a pipe, and the line-up that it was sent through; nil
// for the linefill at the start.
type parcel struct {
	product    string
	volume     float64
	home       *network.LineUp
	nomination string
}

// trial is what pumping a lot would do to its pipes.
type trial struct {
	fills     [][]parcel
	delivered []parcel
	// clash says that a product would enter a pipe that it may not, or touch one that it must not.
	clash bool
	// stray is a parcel that would go astray on leaving the pipe strayIn:
	// a nominated one off its way, or any into a site with no tank for it.
	stray   *parcel
	strayIn int
}

func (t *trial) blocked() bool { return t.clash || t.stray != nil }

func (d *dispatcher) try(l lot) trial {
	var t trial
	moving := []parcel{{l.product, l.volume, l.lineUp, l.nomination}}
	for n, leg := range l.lineUp.Legs {
		fill := facing(d.fills[leg.Pipe], leg)
		for _, p := range moving {
			t.clash = t.clash || !d.admits(&d.sc.Pipes[leg.Pipe], fill, p.product)
			fill = slices.Insert(fill, 0, p)
		}
		fill, moving = drain(fill, l.volume)
		t.fills = append(t.fills, facing(fill, leg))
		for i := range moving {
			if t.stray == nil && d.astray(moving[i], l.lineUp, n) {
				t.stray, t.strayIn = &moving[i], leg.Pipe
			}
		}
	}
	t.delivered = moving
	return t
}

// facing copies a fill, turned so that a leg's inlet comes first; and back again.
func facing(fill []parcel, leg network.Leg) []parcel {
	fill = slices.Clone(fill)
	if !leg.Forward {
		slices.Reverse(fill)
	}
	return fill
}

func (d *dispatcher) admits(pipe *network.Pipe, fill []parcel, product string) bool {
	depth := 0.0
	for i, p := range fill {
		if i == 0 && p.product == product || i > 0 && depth >= pipe.PlugVolume {
			break
		}
		if d.clashes[[2]string{product, p.product}] {
			return false
		}
		depth += p.volume
	}
	return pipe.Allows(product)
}

// drain takes a volume from the far end of a fill.
func drain(fill []parcel, volume float64) (left, out []parcel) {
	const dust = 1e-6
	for volume > dust && len(fill) > 0 {
		head := &fill[len(fill)-1]
		taken := *head
		taken.volume = min(volume, head.volume)
		out, volume = append(out, taken), volume-taken.volume
		if head.volume -= taken.volume; head.volume <= dust {
			fill = fill[:len(fill)-1]
		}
	}
	return fill, out
}

// astray reports whether a parcel that leaves the nth leg of a line-up goes where it should not.
func (d *dispatcher) astray(p parcel, l *network.LineUp, n int) bool {
	last := n == len(l.Legs)-1
	if p.nomination == "" {
		return last && !d.hasTank(l.To, p.product)
	}
	at := slices.Index(p.home.Legs, l.Legs[n])
	switch {
	case at < 0:
		return true
	case at == len(p.home.Legs)-1:
		return !last
	}
	return last || l.Legs[n+1] != p.home.Legs[at+1]
}
