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
	// least are the losses of the first pass.
	least []Loss
}

// edge is the start of a flow, or with a negative step its end.
type edge struct {
	at, step float64
	duty     Duty
}

// NewTrial takes the assignments that are agreed, and the moment before which they should stay.
func (p *Pool) NewTrial(agreed []Assignment, frozen float64) *Trial {
	return &Trial{
		follower: newFollower(&Pool{Tanks: p.Tanks, Since: p.Since, Spare: p.Spare}),
		forecast: p.Periods, agreed: agreed, kept: keptUntil(agreed, frozen, p.Since),
	}
}

// Add enters a flow for the next call of Losses.
func (t *Trial) Add(f Flow) {
	t.edges = append(t.edges, edge{f.Start, f.Rate, f.Duty}, edge{f.End, -f.Rate, f.Duty})
}

// Losses is what no tank takes or gives of the pool's own flows and those added since the last call, and tight
// what is drawn within the spare time. Its passes are among those that Assign begins with, so Assign does
// no worse. The next call reuses the list.
func (t *Trial) Losses() (losses []Loss, tight float64) {
	t.divide()
	t.sumDraws()
	t.lossesOnly, t.rule = true, rule{true, t.Spare}
	t.run(t.kept, nil, math.Inf(1))
	least, tight := t.cost(), t.tight
	t.least, t.Outcome.Losses = t.Outcome.Losses, t.least
	if least > 0 && len(t.agreed) > 0 {
		t.rule = rule{}
		t.run(t.agreed, nil, least)
		if t.cost() < least {
			return t.Outcome.Losses, t.tight
		}
	}
	return t.least, tight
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
