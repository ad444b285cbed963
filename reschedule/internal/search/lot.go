package search

import "math"

// order is what the search decides about a lot; the rest follows from it.
type order struct {
	service *service
	start   second
	// label indexes the batch id that the lot had in the previous schedule.
	label        int32
	volume, rate float64
	// thrifty lots pause over priced peaks as well as forbidden ones.
	thrifty bool
	// verbatim lots keep their times, on the step grid or not. Pinned ones never move.
	verbatim, pinned bool
}

// loosened is the order free to take any time. What leaves a pinned batch is another batch.
func (o order) loosened() order {
	if o.pinned {
		o.label = 0
	}
	o.verbatim, o.pinned = false, false
	return o
}

// lot is an order laid out in time and priced.
type lot struct {
	order
	id       int32
	end      second
	segments []segment
	lanes    []int32
	// own are the entries, and cost and change the prices, that no other lot affects.
	own          []entry
	cost, change float64
	// now depends on what lies in the pipes. before is kept for an undo.
	now, before *outcome
	// placed lots are on their lanes, and booked ones in the ledgers.
	placed, booked, queued, unsaved bool
	// asAgreed says that it starts and ends as in the previous schedule.
	asAgreed bool
}

// segment is one run of a lot.
type segment struct {
	since, until second
	volume       float64
}

func (s segment) rate() float64 { return s.volume / float64(s.until-s.since) }

// grain is the precision of volumes, so that a lot's runs add up exactly in print.
const grain = 100

func (o *order) closures(t second) []window {
	switch u := o.service.lineUp; {
	case u == nil || o.verbatim:
		return nil
	case o.thrifty:
		return u.thrifty.from(t)
	default:
		return u.open.from(t)
	}
}

// layOut finds the lot's runs from its start: it pauses where its line-up is
// closed, slows where it is derated, and ends at the horizon. It is false if nothing fits.
func (m *Model) layOut(l *lot) bool {
	s, t, last := l.service, l.start, m.horizon
	l.segments = l.segments[:0]
	if l.verbatim {
		l.end = min(last, t+max(1, second(math.Round(l.volume/l.rate))))
		l.segments = append(l.segments, segment{t, l.end, l.volume})
		return l.end > t
	}
	l.rate, t = max(s.minRate, min(l.rate, s.maxRate)), max(t, s.earliest)
	if s.lineUp != nil {
		t, last = m.onOrAfter(t), m.onOrBefore(last)
	}
	if t >= last {
		return false
	}
	closures, left, total := l.closures(t), l.volume, 0.0
	for left >= 1.0/grain && t < last {
		until, most := last, s.maxRate
		if len(closures) > 0 && closures[0].since <= t {
			until, most = min(last, closures[0].until), min(most, closures[0].figure)
			closures = closures[1:]
		} else if len(closures) > 0 {
			until = min(last, closures[0].since)
		}
		if most > 0 && most >= s.minRate {
			run := m.fit(s, segment{t, until, left}, min(l.rate, most), most)
			if run.volume > 0 {
				l.segments, total = append(l.segments, run), total+run.volume
			}
			if left -= run.volume; run.until < until {
				break
			}
		}
		t = until
	}
	if len(l.segments) == 0 {
		return false
	}
	l.start, l.end, l.volume = l.segments[0].since, l.segments[len(l.segments)-1].until, total
	return true
}

// fit returns as much of run as rate allows in its time.
func (m *Model) fit(s *service, run segment, rate, most float64) segment {
	room, needed := float64(run.until-run.since), run.volume/rate
	if m.step > 1 && s.lineUp != nil {
		steps := math.Round(needed / float64(m.step))
		if span := steps * float64(m.step); span <= room {
			return segment{run.since, run.since + second(span), max(s.minRate*span, min(run.volume, most*span))}
		}
	} else if needed <= room+1e-3 {
		return segment{run.since, run.since + max(1, second(math.Ceil(needed-1e-3))), run.volume}
	}
	run.volume = math.Floor(rate*room*grain+1e-6) / grain
	return run
}

// openTime is how long the order could pump between two moments.
func (m *Model) openTime(o *order, since, until second) float64 {
	open := until - since
	for _, w := range o.closures(max(0, min(since, m.horizon))) {
		if w.since >= until {
			break
		}
		if w.figure == 0 || w.figure < o.service.minRate {
			open -= min(until, w.until) - max(since, w.since)
		}
	}
	return float64(open)
}

// startFor is about the latest start at which the order ends by end.
func (m *Model) startFor(o *order, end second) second {
	needed := math.Min(math.Ceil(o.volume/max(o.service.minRate, min(o.rate, o.service.maxRate))-1e-3), float64(m.horizon))
	if m.step > 1 && o.service.lineUp != nil {
		needed = math.Round(needed/float64(m.step)) * float64(m.step)
	}
	start := end - second(needed)
	for start > 0 {
		missing := needed - m.openTime(o, start, end)
		if missing <= 0 {
			break
		}
		start -= second(missing)
	}
	return start
}

// volumeBy is how much of the lot is pumped by t.
func (l *lot) volumeBy(t second) float64 {
	var volume float64
	for _, s := range l.segments {
		if s.until <= t {
			volume += s.volume
		} else if s.since < t {
			volume += math.Floor(s.rate()*float64(t-s.since)*grain+1e-6) / grain
		}
	}
	return volume
}

// head and tail are the orders for the parts of the lot before and from t.
func (l *lot) head(t second) order {
	o := l.order
	o.volume = l.volumeBy(t)
	return o
}

func (l *lot) tail(t second) order {
	o := l.order
	o.start, o.volume = max(t, l.start), l.volume-l.volumeBy(t)
	return o
}

// priceOwn fills in what the lot costs and posts wherever it stands in the sequence.
func (m *Model) priceOwn(l *lot) {
	s := l.service
	l.own, l.cost, l.change = l.own[:0], s.price*l.volume, 0
	for i, run := range l.segments {
		since, until, rate := float64(run.since), float64(run.until), run.rate()
		for _, p := range s.postings {
			l.own = append(l.own, entry{p.ledger, p.tag, since, until, p.share * rate})
		}
		if s.lineUp == nil {
			continue
		}
		if i > 0 && run.since >= l.segments[i-1].until+slack {
			l.cost += m.prices.stop * float64(len(s.legs))
		}
		for _, w := range s.lineUp.peaks.from(run.since) {
			if w.since >= run.until {
				break
			}
			if inside := min(run.until, w.until) - max(run.since, w.since); inside > slack {
				l.cost += w.figure * float64(inside)
			}
		}
		m.postShifts(l, &m.sites[s.lineUp.from], run)
		m.postShifts(l, &m.sites[s.lineUp.to], run)
	}
	if m.agreed != nil {
		l.change = m.agreed.price(l)
	}
}
