package search

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/schedule"
)

// Read takes in a schedule for the model's scenario. Runs are cut at frozen,
// so that the two sides can be held apart. It must not be called during a search.
func (m *Model) Read(s *schedule.Schedule, frozen time.Time, pinned []string) *Draft {
	d := &Draft{}
	held, free := s.Split(m.time(m.floorAt(frozen)))
	for _, part := range []*schedule.Schedule{held, free} {
		for i := range part.Runs {
			r := &part.Runs[i]
			o := order{service: m.serviceOf(r), label: m.label(r.Batch), volume: r.Volume, pinned: slices.Contains(pinned, r.Batch)}
			m.take(d, o, r.Start, r.End)
		}
		for _, t := range part.Transfers {
			m.take(d, order{service: m.ships[t.Ship], volume: t.Volume}, t.Start, t.End)
		}
		for _, c := range part.Conversions {
			m.take(d, order{service: m.conversions[[2]string{c.Blend, c.Downgrade}], volume: c.Volume}, c.Start, c.End)
		}
	}
	sortByStart(d.orders)
	slices.SortStableFunc(d.runs, func(a, b agreedRun) int { return cmp.Compare(a.since, b.since) })
	if joined := m.joinPauses(d.orders, m.floorAt(frozen)); len(m.untangle(joined).blocked) == 0 {
		d.orders = joined
	} else {
		fitted := m.untangle(d.orders)
		d.orders, d.blocked = fitted.orders, append(d.blocked, fitted.blocked...)
	}
	sortByStart(d.blocked)
	return d
}

// floorAt is the first moment at or after t at which a lot may start.
func (m *Model) floorAt(t time.Time) second {
	return min(m.horizon, m.onOrAfter(second(math.Ceil(max(0, m.at(t))))))
}

func (m *Model) label(batch string) int32 {
	if _, known := m.labelIndex[batch]; !known && batch != "" {
		m.labelIndex[batch], m.labels = int32(len(m.labels)), append(m.labels, batch)
	}
	return m.labelIndex[batch]
}

// serviceOf is nil for a run that the network no longer allows.
func (m *Model) serviceOf(r *schedule.Run) *service {
	u := m.paths[pathKey(r.From, r.Pipes)]
	if _, known := m.productIndex[r.Product]; u == nil || !known {
		return nil
	}
	if len(r.Strips)+len(r.Injections) > 0 {
		if u = m.tapped(u, r); u == nil {
			return nil
		}
	}
	return m.pumping(u, m.gradeOf(r.Product, r.Nomination))
}

// tapped finds or makes the line-up with a run's strips and injections.
func (m *Model) tapped(plain *lineUp, r *schedule.Run) *lineUp {
	gains, flow := map[int]float64{}, r.Volume
	for i, l := range plain.legs[:len(plain.legs)-1] {
		at, before := &m.sites[l.exit], flow
		for _, tap := range r.Strips {
			if tap.Site == at.ID && at.Strip {
				flow -= tap.Volume
			}
		}
		for _, tap := range r.Injections {
			if tap.Site == at.ID && at.Inject {
				flow += tap.Volume
			}
		}
		if flow <= 0 {
			return nil
		} else if flow != before {
			gains[i] = flow / before
		}
	}
	for _, u := range m.lineUps {
		same := u.path == plain.path
		for i := 0; same && i < len(u.legs); i++ {
			same = math.Abs(u.legs[i].gain-cmp.Or(gains[i], 1)) < 1e-7
		}
		if same {
			return u
		}
	}
	return m.addLineUp(plain.LineUp, plain.path, gains)
}

// take adds one run to a draft. It keeps its times where its line-up allows,
// slows where that is derated, and is blocked for the rest.
func (m *Model) take(d *Draft, o order, start, end time.Time) {
	s, since, until := o.service, second(math.Round(max(0, m.at(start)))), second(math.Round(m.at(end)))
	if s == nil || until <= since || since >= m.horizon {
		return
	}
	planned, rate := o.volume, o.volume/float64(until-since)
	until = min(until, m.horizon)
	d.runs = append(d.runs, agreedRun{segment{since, until, rate * float64(until-since)}, s})
	var closures []window
	if s.lineUp != nil {
		closures = s.lineUp.open.from(since)
	}
	// A run that was rounded to the second may lie a little outside its range.
	within := func(limit float64) bool { return planned <= limit*(1+1e-4)*(planned/rate+1) }
	for t := max(since, s.earliest); t < until; {
		next, most := until, s.maxRate
		if len(closures) > 0 && closures[0].since <= t {
			next, most, closures = min(next, closures[0].until), min(most, closures[0].figure), closures[1:]
		} else if len(closures) > 0 {
			next = min(next, closures[0].since)
		}
		piece := o
		piece.start, piece.rate, piece.verbatim = t, rate, true
		if !within(most) {
			piece.rate = most
		}
		if slow := piece.rate*(1+5e-4)*(planned/rate+1) < s.minRate*(planned/rate-1); piece.rate > 0 && !slow {
			piece.volume = min(o.volume, piece.rate*float64(next-t))
			d.orders, o.volume = append(d.orders, piece), o.volume-piece.volume
		}
		t = next
	}
	if o.start, o.rate = since, s.maxRate; o.volume > tolerance {
		d.blocked = append(d.blocked, o.loosened())
	}
}

// joinPauses makes one lot of the runs that laying it out would give again, so that they move as one.
func (m *Model) joinPauses(runs []order, floor second) []order {
	var joined []order
	var l lot
	type open struct {
		at   int
		runs []order
	}
	last := map[int32]open{}
	for _, run := range runs {
		previous, found := last[run.service.lane]
		if found && run.start >= floor {
			l.order = joined[previous.at]
			previous.runs = append(previous.runs, run)
			if l.service == run.service && l.label == run.label && l.start >= floor && m.givesAgain(&l, previous.runs) {
				joined[previous.at], last[run.service.lane] = l.order, previous
				continue
			}
		}
		last[run.service.lane], joined = open{len(joined), []order{run}}, append(joined, run)
	}
	return joined
}

func (m *Model) givesAgain(l *lot, runs []order) bool {
	o := l.order
	o.verbatim, o.volume, o.rate = false, runs[len(runs)-1].volume, 0
	for _, run := range runs[:len(runs)-1] {
		o.volume, o.rate = o.volume+run.volume, max(o.rate, run.rate)
	}
	for _, o.thrifty = range [2]bool{true, false} {
		same := func(s segment, run order) bool {
			return s.since == run.start && s.until-s.since == second(math.Round(run.volume/run.rate)) && math.Abs(s.volume-run.volume) < 1e-6
		}
		if l.order = o; m.layOut(l) && slices.EqualFunc(l.segments, runs, same) {
			return true
		}
	}
	return false
}

// untangle keeps of each order, in time order, the part that finds its lanes free.
func (m *Model) untangle(orders []order) *Draft {
	d, p := &Draft{}, &plan{Model: m, lanes: make([]lane, m.lanes)}
	for _, o := range orders {
		for l := (&lot{order: o}); l.volume > dust && m.layOut(l); {
			p.chooseLanes(l)
			other := p.obstacle(l, ifFree)
			if other == nil {
				p.setPlaced(l, true)
				d.orders = append(d.orders, l.order)
				break
			}
			d.blocked, l.order = append(d.blocked, l.head(other.end).loosened()), l.tail(other.end)
			if other.end >= l.end {
				break
			}
		}
	}
	return d
}
