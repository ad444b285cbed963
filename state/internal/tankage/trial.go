package tankage

import (
	"math"
	"slices"
)

// Flow is a steady rate for one duty.
type Flow struct {
	Span
	Duty Duty
	Rate float64
}

// Trial follows one pool under many sets of flows, for a planner. It is for one goroutine at a time.
type Trial struct {
	*follower
	// forecast is the pool's periods with no flow added.
	forecast     []Period
	agreed, kept []Assignment
	edges        []edge
	spare        []Loss
}

// edge is the start of a flow, or with a negative step its end.
type edge struct {
	at, step float64
	duty     Duty
}

// NewTrial takes the assignments that are agreed, and the moment before which they should stay.
func (p *Pool) NewTrial(agreed []Assignment, frozen float64) *Trial {
	return &Trial{
		follower: newFollower(&Pool{Tanks: p.Tanks, Since: p.Since}),
		forecast: p.Periods, agreed: agreed, kept: keptUntil(agreed, frozen, p.Since),
	}
}

// Add enters a flow for the next call of Losses.
func (t *Trial) Add(f Flow) {
	t.edges = append(t.edges, edge{f.Start, f.Rate, f.Duty}, edge{f.End, -f.Rate, f.Duty})
}

// Losses is what no tank takes or gives of the pool's own flows and those added since the last call.
// It makes two of the passes that Assign begins with, so Assign loses no more. The next call reuses the list.
func (t *Trial) Losses() []Loss {
	t.divide()
	t.sumDraws()
	t.timely, t.lossesOnly = true, true
	t.run(t.kept, nil, math.Inf(1))
	if t.lost == 0 || len(t.agreed) == 0 {
		return t.Outcome.Losses
	}
	byRule := t.lost
	t.spare, t.Outcome.Losses = t.Outcome.Losses, t.spare
	t.timely = false
	t.run(t.agreed, nil, lossPrice*byRule)
	if t.lost < byRule {
		return t.Outcome.Losses
	}
	return t.spare
}

// divide cuts the forecast's periods at the edges, and uses those up.
func (t *Trial) divide() {
	slices.SortFunc(t.edges, func(a, b edge) int {
		if a.at < b.at {
			return -1
		}
		return 1
	})
	var rates [Duties]float64
	edges, periods := t.edges, t.Periods[:0]
	for i := range t.forecast {
		for next := t.forecast[i]; next.Start < t.forecast[i].End; next.Start, next.Readings = next.End, nil {
			// Rounding leaves hairline gaps between flows, and a residue of those that have ended.
			for ; len(edges) > 0 && edges[0].at < next.Start+touching; edges = edges[1:] {
				rate := &rates[edges[0].duty]
				*rate += edges[0].step
				if math.Abs(*rate) < touching {
					*rate = 0
				}
			}
			next.End = t.forecast[i].End
			if len(edges) > 0 && edges[0].at < next.End {
				next.End = edges[0].at
			}
			for d := range rates {
				next.Rates[d] = t.forecast[i].Rates[d] + rates[d]
			}
			periods = append(periods, next)
		}
	}
	t.Periods, t.edges = periods, t.edges[:0]
}
