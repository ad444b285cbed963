package paperwork

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/internal/table"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// ErrUnknownSite is the error of PumpSheet for a site that the scenario does not have.
var ErrUnknownSite = errors.New("unknown site")

var sheetHeader = []string{"site", "start", "stop", "action", "batch", "product", "line-up", "rate", "volume", "nomination", "note"}

// step is one line of a pump sheet. An interface is a moment, with no stop and no volume.
type step struct {
	start, stop                                      time.Time
	action, batch, product, lineUp, nomination, note string
	volume                                           float64
}

// PumpSheet lists in time order what one site does, or with site "" what every
// site does. The report must be that of sc and s.
func PumpSheet(sc *network.Scenario, s *schedule.Schedule, report *flow.Report, site string) (*Document, error) {
	sites, err := chooseSites(sc, site)
	if err != nil {
		return nil, err
	}
	w := worksheet{source: newSource(sc, s, report), steps: map[string][]step{}}
	w.addArrivals()
	w.addSends()
	w.addTransfers()
	w.addConversions()

	document := &Document{whole: &table.Table{Header: sheetHeader}}
	for _, site := range sites {
		page := &table.Table{Name: site, Titles: w.titles("Pump sheet: " + site), Header: sheetHeader[1:]}
		for _, row := range w.rows(site) {
			document.whole.Rows, page.Rows = append(document.whole.Rows, row), append(page.Rows, row[1:])
		}
		document.pages = append(document.pages, page)
	}
	return document, nil
}

func chooseSites(sc *network.Scenario, site string) ([]string, error) {
	var all []string
	for i := range sc.Sites {
		all = append(all, sc.Sites[i].ID)
	}
	switch site = text.Clean(site); {
	case site == "":
		return all, nil
	case slices.Contains(all, site):
		return []string{site}, nil
	}
	if near := text.Suggest(site, all); near != "" {
		return nil, fmt.Errorf("%w %s; did you mean %s?", ErrUnknownSite, text.Quote(site), text.Quote(near))
	}
	return nil, fmt.Errorf("%w %s", ErrUnknownSite, text.Quote(site))
}

// worksheet gathers the steps of each site.
type worksheet struct {
	*source
	steps map[string][]step
}

func (w *worksheet) add(site string, next step) { w.steps[site] = append(w.steps[site], next) }

func (w *worksheet) rows(site string) [][]any {
	steps := w.steps[site]
	slices.SortStableFunc(steps, func(a, b step) int {
		return cmp.Compare(a.start.Round(time.Second).Unix(), b.start.Round(time.Second).Unix())
	})
	rows := make([][]any, len(steps))
	for i, s := range steps {
		var rate float64
		if s.stop.After(s.start) {
			rate = s.volume / s.stop.Sub(s.start).Hours()
		}
		rows[i] = []any{
			site, w.moment(s.start), w.moment(s.stop), s.action, s.batch, s.product, s.lineUp,
			amount(rate), units(s.volume), s.nomination, s.note,
		}
	}
	return rows
}

func (w *worksheet) addSends() {
	destinations := map[int]string{}
	for _, arrival := range w.report.Arrivals {
		if w.isLastLeg(arrival) {
			destinations[arrival.Run] = "to " + arrival.Site
		}
	}
	for i := range w.s.Runs {
		run := &w.s.Runs[i]
		w.add(run.From, step{
			start: run.Start, stop: run.End, action: "send", batch: run.Batch, product: run.Product,
			lineUp: lineUpOf(run), volume: run.Volume, nomination: run.Nomination, note: destinations[i],
		})
	}
}

func (w *worksheet) isLastLeg(arrival flow.Arrival) bool {
	pipes := w.s.Runs[arrival.Run].Pipes
	return arrival.Pipe == pipes[len(pipes)-1]
}

func (w *worksheet) addArrivals() {
	latest := map[string]flow.Arrival{} // by pipe
	for _, arrival := range w.report.Arrivals {
		if arrival.Volume < trace {
			continue
		}
		run := &w.s.Runs[arrival.Run]
		passage := step{
			start: arrival.Start, stop: arrival.End, batch: batchOf(arrival.Parcel), product: arrival.Product,
			lineUp: lineUpOf(run), nomination: arrival.Nomination, note: "pumped from " + run.From,
		}
		// After a reversal, what comes out first is what went in last: no interface.
		if before := latest[arrival.Pipe]; before.Site == arrival.Site && before.Product != arrival.Product {
			w.addInterface(arrival, passage, before.Product)
		}
		latest[arrival.Pipe] = arrival

		w.addPart(arrival.Site, passage, "pass", arrival.Volume-arrival.Delivered)
		if w.isLastLeg(arrival) {
			w.addPart(arrival.Site, passage, "receive", arrival.Delivered)
			continue
		}
		w.addPart(arrival.Site, passage, "strip", arrival.Delivered)
		share := arrival.End.Sub(arrival.Start).Hours() / run.End.Sub(run.Start).Hours()
		w.addPart(arrival.Site, passage, "inject", share*injectedAt(run, arrival.Site))
	}
}

func (w *worksheet) addPart(site string, passage step, action string, volume float64) {
	if volume >= trace {
		passage.action, passage.volume = action, volume
		w.add(site, passage)
	}
}

// addInterface notes a cut wherever a tank is open to the passing stream, which must then be changed.
func (w *worksheet) addInterface(arrival flow.Arrival, passage step, before string) {
	passage.stop, passage.action = time.Time{}, "interface passes"
	if arrival.Delivered > 0 || injectedAt(&w.s.Runs[arrival.Run], arrival.Site) > 0 {
		passage.action = "cut interface"
	}
	passage.note = fmt.Sprintf("%s to %s, out of %s", before, arrival.Product, arrival.Pipe)
	w.add(arrival.Site, passage)
}

func injectedAt(run *schedule.Run, site string) float64 {
	volume := 0.0
	for _, tap := range run.Injections {
		if tap.Site == site {
			volume += tap.Volume
		}
	}
	return volume
}

func (w *worksheet) addTransfers() {
	ships := map[string]network.Ship{}
	for _, ship := range w.sc.Ships {
		ships[ship.ID] = ship
	}
	for _, transfer := range w.s.Transfers {
		ship := ships[transfer.Ship]
		w.add(ship.Site, step{
			start: transfer.Start, stop: transfer.End, action: ship.Operation, product: ship.Product,
			volume: transfer.Volume, note: "ship " + ship.ID,
		})
	}
}

func (w *worksheet) addConversions() {
	for _, c := range w.s.Conversions {
		made := step{start: c.Start, stop: c.End, volume: c.Volume}
		if i := slices.IndexFunc(w.sc.Blends, func(b network.Blend) bool { return b.ID == c.Blend }); i >= 0 {
			blend := &w.sc.Blends[i]
			made.action, made.product, made.note = "blend", blend.Product, blend.ID+":"
			for n, part := range blend.Recipe {
				if n > 0 {
					made.note += " +"
				}
				made.note += fmt.Sprintf(" %.1f of %s", part.Share*c.Volume, part.Product)
			}
			w.add(blend.Site, made)
		}
		if i := slices.IndexFunc(w.sc.Downgrades, func(d network.Downgrade) bool { return d.ID == c.Downgrade }); i >= 0 {
			downgrade := &w.sc.Downgrades[i]
			made.action, made.product, made.note = "downgrade", downgrade.To, downgrade.ID+": from "+downgrade.From
			w.add(downgrade.Site, made)
		}
	}
}
