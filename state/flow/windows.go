package flow

import (
	"cmp"
	"slices"
	"time"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Window is the room that the stock curves leave one batch, after Felizari
// (2009). Each time supposes that the volume moved before the batch has been
// moved, and none after it. A time is zero if it does not come within the horizon.
type Window struct {
	Batch   string `json:"batch"`
	Product string `json:"product"`
	From    string `json:"from"`
	// To is the site that receives most of the batch; empty while all of it stays in the pipes.
	To string `json:"to,omitempty"`
	// CanSend is when the origin holds the whole batch above its min, and
	// MustSend when it would reach its max without sending.
	CanSend  time.Time `json:"can_send,omitzero"`
	MustSend time.Time `json:"must_send,omitzero"`
	// CanReceive is when the destination has room for the batch below its max,
	// and MustReceive when it would fall to its min without it.
	CanReceive  time.Time `json:"can_receive,omitzero"`
	MustReceive time.Time `json:"must_receive,omitzero"`
}

// Windows gives the four times of every batch of s that has an id, in order
// of first run. The report must be that of sc and s.
func Windows(sc *network.Scenario, s *schedule.Schedule, report *Report) []Window {
	if s == nil {
		return nil
	}
	w := newWorld(sc)
	sent, received := newTraffic(w, report, -1), newTraffic(w, report, 1)
	runs := slices.Clone(s.Runs)
	slices.SortStableFunc(runs, func(a, b schedule.Run) int { return a.Start.Compare(b.Start) })
	for _, r := range runs {
		sent.add(r.From, network.Parcel{Product: r.Product, Volume: r.Volume, Batch: r.Batch}, w.between(r.Start, r.End))
	}
	for _, a := range report.Arrivals {
		received.add(a.Site, network.Parcel{Product: a.Product, Volume: a.Delivered, Batch: a.Batch}, w.between(a.Start, a.End))
	}

	var windows []Window
	seen := map[string]bool{}
	for _, r := range runs {
		out := sent.lots[r.Batch]
		if r.Batch == "" || seen[r.Batch] || len(out) == 0 {
			continue
		}
		seen[r.Batch] = true
		window := Window{Batch: r.Batch, Product: r.Product, From: sc.Tanks[out[0].tank].Site}
		window.CanSend, window.MustSend = sent.times(out[0])
		if in := received.lots[r.Batch]; len(in) > 0 {
			largest := slices.MaxFunc(in, func(a, b lot) int { return cmp.Compare(a.volume, b.volume) })
			window.To = sc.Tanks[largest.tank].Site
			window.CanReceive, window.MustReceive = received.times(largest)
		}
		windows = append(windows, window)
	}
	return windows
}

// traffic is all that runs send from tanks (sign -1), or deliver into them (sign 1).
type traffic struct {
	*world
	report *Report
	sign   float64
	moves  [][]move
	total  []float64
	lots   map[string][]lot
	// undone is each stock curve with this traffic taken out; made when first needed.
	undone [][]stretch
}

// lot is one batch's part of one tank's traffic, and the volume that went before it.
type lot struct {
	tank           int
	volume, before float64
}

func newTraffic(w *world, report *Report, sign float64) *traffic {
	n := len(w.sc.Tanks)
	return &traffic{w, report, sign, make([][]move, n), make([]float64, n), map[string][]lot{}, make([][]stretch, n)}
}

// add takes parcels in time order.
func (t *traffic) add(site string, p network.Parcel, during span) {
	tank, exists := t.tanks[tankKey{site, p.Product}]
	if !exists || !usableVolume(p.Volume) || during.length() == 0 {
		return
	}
	t.moves[tank] = append(t.moves[tank], move{span: during, rate: t.sign * p.Volume / during.length()})
	if i := slices.IndexFunc(t.lots[p.Batch], func(l lot) bool { return l.tank == tank }); i >= 0 {
		t.lots[p.Batch][i].volume += p.Volume
	} else if p.Batch != "" {
		t.lots[p.Batch] = append(t.lots[p.Batch], lot{tank, p.Volume, t.total[tank]})
	}
	t.total[tank] += p.Volume
}

func (t *traffic) times(l lot) (can, must time.Time) {
	low, high := t.sc.Tanks[l.tank].Band()
	if t.sign < 0 {
		return t.reaches(l.tank, low+l.before+l.volume), t.reaches(l.tank, high+l.before)
	}
	return t.reaches(l.tank, high-l.before-l.volume), t.reaches(l.tank, low-l.before)
}

// reaches is when a tank, without the traffic, would first be at or past a
// level: above it if nothing were sent, below it if nothing arrived.
func (t *traffic) reaches(tank int, level float64) time.Time {
	for _, part := range t.without(tank) {
		from, to := t.sign*(part.from-level), t.sign*(part.to-level)
		switch {
		case from <= dust:
			return t.time(part.start).Round(time.Second)
		case to <= dust:
			return t.time(part.start + part.length()*min(1, from/(from-to))).Round(time.Second)
		}
	}
	return time.Time{}
}

func (t *traffic) without(tank int) []stretch {
	if t.undone[tank] != nil {
		return t.undone[tank]
	}
	stock := &t.report.Stocks[tank]
	cuts := make([]float64, len(stock.Curve))
	for i, point := range stock.Curve {
		cuts[i] = t.hours(point.Time)
	}
	moved := 0.0
	for during, active := range steadySpans(span{0, t.horizon}, t.moves[tank], cuts) {
		// The end is found from the middle, since a reading may jump at the end itself.
		first, middle := stock.At(t.time(during.start)), stock.At(t.time(during.start+during.length()/2))
		part := stretch{span: during, from: first - moved}
		for _, m := range active {
			moved += m.rate * during.length()
		}
		part.to = 2*middle - first - moved
		t.undone[tank] = append(t.undone[tank], part)
	}
	return t.undone[tank]
}
