package trunk

import (
	"math"
	"slices"
)

// readSplits notes what the plan does with each batch at each junction.
func (m *Model) readSplits(p *plan) {
	patterns := make([][]part, len(m.known)*len(m.segments))
	for k := range m.segments {
		s, t := &m.segments[k], p.stages[k].transit.now()
		if len(s.children) == 0 {
			continue
		}
		onward := slices.Clone(p.stages[k].junction.now().onward)
		for _, out := range t.out {
			at := int(out.batch)*len(m.segments) + k
			for end := out.end; out.start < end; out.start = out.end {
				var next part
				next, out.end = partAt(onward, &out, end)
				patterns[at] = appendPart(patterns[at], next, out.volume())
			}
		}
		for b := range m.known {
			arrived, _ := t.arrived(b)
			if arrived <= trace {
				continue
			}
			p.splitsOf(b)[k].style = asRead
			for _, child := range s.children {
				p.splitsOf(b)[child].share = p.stages[child].transit.now().entered(b) / arrived
			}
		}
	}
	m.patterns = patterns
}

// fitStyles finds the style that comes nearest to each delivery that was read.
func (m *Model) fitStyles(p *plan) {
	for k := range m.segments {
		p.inject(k) // for the calendars
	}
	m.fits = make([][]fit, len(m.segments))
	for k := range m.segments {
		if len(m.segments[k].children) > 0 {
			m.fits[k] = p.bestFits(k)
		}
	}
}

// replacePatterns gives deliveries their nearest style, junction by junction, where that changes little.
// The edges within a pattern are fixed volumes. Whenever the flow upstream shifts, each leaves a sliver of a
// run beside it, and the slivers would multiply from one revision to the next.
// It adds no more to the faults than is tolerated.
func (p *plan) replacePatterns(tolerated float64) {
	for k, fits := range p.fits {
		edges, fault := 0, p.sum().fault
		for b, nearest := range fits {
			parts := len(p.patterns[b*len(p.segments)+k])
			tolerance := p.params.Sliver * p.shortest * p.segments[k].pipe.Rate.Max * float64(parts)
			if p.splitsOf(b)[k].style == asRead && parts > 1 && nearest.misfit <= tolerance {
				p.editStyle(b, k)
				edges += parts - 1
			}
		}
		replaced := edges > 0 && p.evaluate(float64(edges)*p.detailPrice)
		if replaced && p.sum().fault <= fault+tolerated {
			p.commit()
		} else {
			p.undo()
		}
	}
}

// fit is a split, and the volume that it sends on at other times than the schedule that was read.
type fit struct {
	split
	misfit float64
}

// bestFits tries every style on every batch that passes the end of a segment. Of equals it takes the first.
func (p *plan) bestFits(k int) []fit {
	styles := []style{steadyOnward, steadyDelivery, steadyShare}
	if p.hasTariff {
		styles = []style{steadyShare, steadyOnward, steadyDelivery}
	}
	t, junction := p.stages[k].transit.now(), &p.stages[k].junction
	best := slices.Repeat([]fit{{misfit: math.Inf(1)}}, len(p.known))
	read := slices.Clone(p.splits)
	defer copy(p.splits, read)
	for n := range len(styles) * 4 {
		for b := range p.known {
			if s := &p.splitsOf(b)[k]; len(p.patterns[b*len(p.segments)+k]) > 0 {
				s.style, s.late, s.round = styles[n/4], n&2 != 0, n&1 == 0
			}
		}
		misfits := make([]float64, len(p.known))
		for outlet, tried := range p.divide(k).onward {
			agreed := junction.before().onward[outlet]
			for _, passing := range t.passages {
				misfits[t.parcels[passing.parcel].batch] += difference(&agreed, &tried, t.window(passing))
			}
		}
		junction.settle(false)
		for b, misfit := range misfits {
			if misfit < best[b].misfit-negligible {
				best[b] = fit{p.splitsOf(b)[k], misfit}
			}
		}
	}
	return best
}

// difference is the volume between two flows within a window. It consumes them.
func difference(a, b *[]span, w window) (volume float64) {
	for now := w.start; now < w.end; {
		one, until := flowAt(a, now, w.end)
		other, until := flowAt(b, now, until)
		volume, now = volume+math.Abs(one.rateOrZero()-other.rateOrZero())*(until-now), until
	}
	return volume
}

// partAt finds where a span that arrives goes at its start, and until when. It consumes onward.
func partAt(onward [][]span, out *span, until float64) (found part, end float64) {
	for outlet := range onward {
		for len(onward[outlet]) > 0 && onward[outlet][0].end <= out.start+instant {
			onward[outlet] = onward[outlet][1:]
		}
		if len(onward[outlet]) == 0 {
			continue
		}
		next := &onward[outlet][0]
		if next.start <= out.start+instant {
			found = part{ratio: next.rate / out.rate, outlet: outlet}
		}
		if edge := nextEdge(next, out.start); edge < until-instant {
			until = edge
		}
	}
	return found, until
}

func appendPart(pattern []part, next part, volume float64) []part {
	next.upTo = volume
	if n := len(pattern) - 1; n >= 0 {
		next.upTo += pattern[n].upTo
		if volume <= trace || pattern[n].outlet == next.outlet && math.Abs(pattern[n].ratio-next.ratio) < sameRate {
			pattern[n].upTo = next.upTo
			return pattern
		}
	}
	return append(pattern, next)
}
