package search

import (
	"math"

	"github.com/linefill/linefill/state/schedule"
)

// Schedule writes a solution out. A run names a batch only if its lot came from the schedule that was read.
func (m *Model) Schedule(solution *Solution) *schedule.Schedule {
	s := &schedule.Schedule{Format: schedule.Format, Runs: []schedule.Run{}}
	var l lot
	for _, o := range solution.orders {
		if l.order = o; !m.layOut(&l) {
			continue
		}
		for _, run := range l.segments {
			start, end, volume := m.time(run.since), m.time(run.until), tidy(run.volume)
			switch service := o.service; {
			case service.lineUp != nil:
				s.Runs = append(s.Runs, m.run(&o, run))
			case service.ship != "":
				s.Transfers = append(s.Transfers, schedule.Transfer{Ship: service.ship, Start: start, End: end, Volume: volume})
			default:
				s.Conversions = append(s.Conversions, schedule.Conversion{
					Blend: service.conversion[0], Downgrade: service.conversion[1], Start: start, End: end, Volume: volume,
				})
			}
		}
	}
	s.Sort()
	return s
}

func (m *Model) run(o *order, run segment) schedule.Run {
	u := o.service.lineUp
	r := schedule.Run{
		Batch: m.labels[o.label], Product: m.scenario.Products[m.productOf[o.service.grade]].ID,
		From: u.From, Pipes: m.pipeNames(u), Start: m.time(run.since), End: m.time(run.until), Volume: tidy(run.volume),
	}
	if n := m.nominationOf(o.service.grade); n != nil {
		r.Nomination = n.ID
	}
	for _, l := range u.legs {
		tap := schedule.Tap{Site: m.sites[l.exit].ID, Volume: tidy(run.volume * l.share * math.Abs(l.gain-1))}
		if l.gain < 1 {
			r.Strips = append(r.Strips, tap)
		} else if l.gain > 1 {
			r.Injections = append(r.Injections, tap)
		}
	}
	return r
}

// tidy removes the noise of floating point from a round volume.
func tidy(volume float64) float64 {
	if round := math.Round(volume*1e4) / 1e4; math.Abs(round-volume) < 1e-7 {
		return round
	}
	return volume
}
