package flow

import (
	"sort"
	"time"

	"github.com/linefill/linefill/state/network"
)

// pipeLog is all that happened to the contents of one pipe.
type pipeLog struct {
	initial []network.Parcel
	entries []entry
}

// entry is a parcel that entered a pipe or, with measured, a survey of it.
type entry struct {
	passage
	forward  bool
	measured []network.Parcel
}

// Linefill is the contents of every pipe at t, in the scenario's order, each
// from its From end to its To end.
func (r *Report) Linefill(t time.Time) [][]network.Parcel {
	now := t.Sub(r.start).Hours()
	all := make([][]network.Parcel, len(r.logs))
	for i := range r.logs {
		all[i] = r.logs[i].replay(now)
	}
	return all
}

func (l *pipeLog) replay(now float64) []network.Parcel {
	f := newFill(l.initial)
	var displaced []network.Parcel
	for _, e := range l.entries {
		switch {
		case e.measured != nil && e.start <= now+instant:
			f = newFill(e.measured)
		case e.measured == nil && e.start < now:
			p := e.passage
			if now < p.end {
				if p, _ = p.split(now); p.Volume <= dust {
					continue
				}
			}
			f.face(e.forward)
			displaced = f.push(p.Parcel, displaced[:0])
		}
	}
	return f.linefill()
}

// At is the level at t: after a reading taken at that very moment, and that
// of the nearer end outside the horizon.
func (s *Stock) At(t time.Time) float64 {
	next := sort.Search(len(s.Curve), func(i int) bool { return s.Curve[i].Time.After(t.Add(time.Microsecond)) })
	switch {
	case len(s.Curve) == 0:
		return 0
	case next == 0:
		return s.Curve[0].Level
	case next == len(s.Curve):
		return s.Curve[next-1].Level
	}
	a, b := s.Curve[next-1], s.Curve[next]
	share := max(0, float64(t.Sub(a.Time))/float64(b.Time.Sub(a.Time)))
	return a.Level + (b.Level-a.Level)*share
}
