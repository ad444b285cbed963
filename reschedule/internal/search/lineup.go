package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/linefill/linefill/state/network"
)

// lineUp is a way through the pipes, with what is stripped or injected on the way.
type lineUp struct {
	*network.LineUp
	// path is the same for line-ups that differ only in their taps.
	path     int32
	from, to int32
	legs     []leg
	linefill float64
	tapped   bool
	// byGrade finds its service for a grade; plain lists those of no nomination.
	byGrade map[grade]*service
	plain   []*service
	// calendars are shared by its services, which differ only in their least rate.
	open, thrifty, peaks calendar
}

type leg struct {
	pipe    int32
	forward bool
	// exit is the site where it ends, share its flow over the origin's, and
	// gain the next leg's flow over its own.
	exit        int32
	share, gain float64
}

// tapGains are the strips and injections that the search tries.
var tapGains = []float64{0.25, 0.5, 0.75, 1.25, 1.5, 2}

func (m *Model) indexLineUps() {
	all := m.scenario.LineUps()
	for i := range all {
		u := m.addLineUp(&all[i], int32(i), nil)
		m.paths[pathKey(u.From, m.pipeNames(u))] = u
	}
	for i := range all {
		for at, l := range m.lineUps[i].legs[:len(all[i].Legs)-1] {
			for _, gain := range tapGains {
				if s := &m.sites[l.exit]; gain < 1 && s.Strip || gain > 1 && s.Inject {
					m.addLineUp(&all[i], int32(i), map[int]float64{at: gain})
				}
			}
		}
	}
	for _, u := range m.lineUps {
		for product := range m.products {
			if s := m.pumping(u, grade(product)); s != nil {
				u.plain = append(u.plain, s)
				m.offer(s)
			}
		}
	}
	m.findKin()
	m.findDetours()
}

func (m *Model) addLineUp(way *network.LineUp, path int32, gains map[int]float64) *lineUp {
	u := &lineUp{
		LineUp: way, path: path, from: m.siteIndex[way.From], to: m.siteIndex[way.To],
		tapped: len(gains) > 0, byGrade: map[grade]*service{},
	}
	share := 1.0
	for i, l := range way.Legs {
		_, exit := m.scenario.Ends(l)
		next := leg{pipe: int32(l.Pipe), forward: l.Forward, exit: m.siteIndex[exit], share: share, gain: 1}
		if gain, tapped := gains[i]; tapped {
			next.gain = gain
		}
		u.legs = append(u.legs, next)
		u.linefill += m.pipes[l.Pipe].Volume / share
		share *= next.gain
	}
	m.fillCalendars(u)
	m.lineUps = append(m.lineUps, u)
	return u
}

func (m *Model) fillCalendars(u *lineUp) {
	var closed, dear, peaks []window
	for _, o := range m.scenario.Outages {
		at := slices.IndexFunc(u.legs, func(l leg) bool { return m.pipes[l.pipe].ID == o.Pipe })
		if at < 0 || o.From != "" && (at > 0 || o.From != u.From) {
			continue
		}
		since, until := m.span(o.Period)
		if w, ok := m.closure(since, until, o.MaxRate/hour/u.legs[at].share); ok {
			closed = append(closed, w)
		}
	}
	origin := &m.sites[u.from]
	price := orElse(origin.PeakCost, m.weights[network.PeakHour]) / hour
	for _, peak := range origin.peaks {
		w, ok := m.closure(float64(peak.since), float64(peak.until), 0)
		if ok && peak.figure > 0 {
			closed = append(closed, w)
		} else if ok && price != 0 {
			dear, peaks = append(dear, w), append(peaks, window{peak.since, peak.until, price})
		}
	}
	u.open = m.newCalendar(closed, math.Min)
	u.thrifty, u.peaks = u.open, m.newCalendar(peaks, sum)
	if len(dear) > 0 {
		u.thrifty = m.newCalendar(append(dear, closed...), math.Min)
	}
}

func pathKey(from string, pipes []string) string { return fmt.Sprintf("%q%q", from, pipes) }

func (m *Model) pipeNames(u *lineUp) []string {
	names := make([]string, len(u.legs))
	for i, l := range u.legs {
		names[i] = m.pipes[l.pipe].ID
	}
	return names
}
