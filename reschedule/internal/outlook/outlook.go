// Package outlook is a scenario as the solver's models read it: indexed, and
// in hours from its start.
package outlook

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// ErrDeclined says that a model does not cover a scenario's features or size. It is no failure.
var ErrDeclined = errors.New("not modelled")

// Decline is an ErrDeclined that names what is not modelled.
func Decline(what string) error { return fmt.Errorf("%w: %s", ErrDeclined, what) }

// Span is a stretch of hours.
type Span struct{ Start, End float64 }

// Hours is the span's length.
func (s Span) Hours() float64 { return s.End - s.Start }

// Overlap is the hours that two spans share.
func (s Span) Overlap(other Span) float64 {
	return max(0, min(s.End, other.End)-max(s.Start, other.Start))
}

// Flow is a rate over a span.
type Flow struct {
	Span
	Rate float64
}

// Flows add up.
type Flows []Flow

// Volume is what flows during a span.
func (flows Flows) Volume(during Span) float64 {
	var volume float64
	for _, f := range flows {
		volume += f.Rate * f.Overlap(during)
	}
	return volume
}

// Tank is a tank with its forecasts.
type Tank struct {
	*network.Tank
	Production, Demand Flows
}

// Net is production less demand during a span.
func (t *Tank) Net(during Span) float64 { return t.Production.Volume(during) - t.Demand.Volume(during) }

// Peak is one occurrence of a site's peak hours.
type Peak struct {
	Span
	Forbidden bool
	// Price is per hour of pumping.
	Price float64
}

// Site is a site with its daily windows laid out over the horizon.
type Site struct {
	*network.Site
	Peaks  []Peak
	Shifts []Span
}

// Outage holds a pipe to Rate; only for runs that begin at From, if that is set.
type Outage struct {
	Flow
	From string
}

// Outlook indexes one scenario, which must not change while it is in use.
type Outlook struct {
	Scenario *network.Scenario
	Horizon  Span
	Weights  network.Terms
	Sites    map[string]*Site
	// Tanks follows the scenario's tanks, and Outages its pipes.
	Tanks   []Tank
	Outages [][]Outage

	tanks map[[2]string]int
	pipes map[string]int
	// lineUps are listed under their first leg.
	lineUps map[network.Leg][]network.LineUp
}

// New indexes a valid scenario.
func New(sc *network.Scenario) *Outlook {
	o := &Outlook{
		Scenario: sc, Horizon: Span{0, sc.Horizon.Hours()}, Weights: sc.Weights(), Sites: map[string]*Site{},
		Outages: make([][]Outage, len(sc.Pipes)), tanks: map[[2]string]int{}, pipes: map[string]int{},
	}
	o.lineUps = map[network.Leg][]network.LineUp{}
	for _, l := range sc.LineUps() {
		o.lineUps[l.Legs[0]] = append(o.lineUps[l.Legs[0]], l)
	}
	for i := range sc.Sites {
		o.Sites[sc.Sites[i].ID] = o.layOut(&sc.Sites[i])
	}
	for i := range sc.Pipes {
		o.pipes[sc.Pipes[i].ID] = i
	}
	for i := range sc.Tanks {
		o.tanks[[2]string{sc.Tanks[i].Site, sc.Tanks[i].Product}] = i
		o.Tanks = append(o.Tanks, Tank{Tank: &sc.Tanks[i]})
	}
	for _, f := range sc.Production {
		if i, exists := o.Tank(f.Site, f.Product); exists {
			o.Tanks[i].Production = append(o.Tanks[i].Production, Flow{o.Span(f.Period), f.Rate})
		}
	}
	for _, f := range sc.Demand {
		if i, exists := o.Tank(f.Site, f.Product); exists {
			o.Tanks[i].Demand = append(o.Tanks[i].Demand, Flow{o.Span(f.Period), f.Rate})
		}
	}
	for _, out := range sc.Outages {
		if i, exists := o.pipes[out.Pipe]; exists {
			o.Outages[i] = append(o.Outages[i], Outage{Flow{o.Span(out.Period), out.MaxRate}, out.From})
		}
	}
	return o
}

func (o *Outlook) layOut(site *network.Site) *Site {
	sc, laid := o.Scenario, &Site{Site: site}
	price := Price(site.PeakCost, o.Weights[network.PeakHour])
	for _, w := range site.PeakHours {
		for _, p := range w.Occurrences(sc.Zone(), sc.Start, sc.End()) {
			laid.Peaks = append(laid.Peaks, Peak{o.Span(p), w.Forbidden, price})
		}
	}
	for _, w := range site.ShiftChanges {
		for _, p := range w.Occurrences(sc.Zone(), sc.Start, sc.End()) {
			laid.Shifts = append(laid.Shifts, o.Span(p))
		}
	}
	return laid
}

// Price is an override where there is one, and else the term's weight.
func Price(override *float64, weight float64) float64 {
	if override == nil {
		return weight
	}
	return *override
}

// Tank finds the index of a tank.
func (o *Outlook) Tank(site, product string) (int, bool) {
	i, exists := o.tanks[[2]string{site, product}]
	return i, exists
}

// Hours is a moment in hours from the start.
func (o *Outlook) Hours(t time.Time) float64 { return t.Sub(o.Scenario.Start).Hours() }

// Time is the moment that lies some hours from the start.
func (o *Outlook) Time(hours float64) time.Time {
	return o.Scenario.Start.Add(time.Duration(math.Round(hours*3600e6)) * time.Microsecond)
}

// Span is a period in hours, an open bound being the horizon's.
func (o *Outlook) Span(p network.Period) Span {
	s := o.Horizon
	if !p.Since.IsZero() {
		s.Start = o.Hours(p.Since)
	}
	if !p.Until.IsZero() {
		s.End = o.Hours(p.Until)
	}
	return s
}

// Periods divides the horizon evenly.
func (o *Outlook) Periods(count int) []Span {
	periods := make([]Span, count)
	for k := range periods {
		periods[k] = Span{o.Horizon.End * float64(k) / float64(count), o.Horizon.End * float64(k+1) / float64(count)}
	}
	return periods
}

// Legs are the pipes of a run that has no fault, with their directions.
func (o *Outlook) Legs(run *schedule.Run) (legs []network.Leg, to string) {
	to = run.From
	for _, id := range run.Pipes {
		leg := network.Leg{Pipe: o.pipes[id], Forward: o.Scenario.Pipes[o.pipes[id]].From == to}
		legs = append(legs, leg)
		_, to = o.Scenario.Ends(leg)
	}
	return legs, to
}

// Throughput is the most that can be pumped at up to rate during a span, within some limits.
func Throughput(rate float64, during Span, limits Flows) float64 {
	edges := []float64{during.Start, during.End}
	limits = slices.DeleteFunc(slices.Clone(limits), func(l Flow) bool { return l.Overlap(during) == 0 })
	for _, l := range limits {
		edges = append(edges, max(l.Start, during.Start), min(l.End, during.End))
	}
	slices.Sort(edges)
	var volume float64
	for i := range len(edges) - 1 {
		piece, fastest := Span{edges[i], edges[i+1]}, rate
		for _, l := range limits {
			if l.Overlap(piece) > 0 {
				fastest = min(fastest, l.Rate)
			}
		}
		volume += fastest * piece.Hours()
	}
	return volume
}

// Limits are the outages and forbidden peaks that bind a run in one pipe. An
// empty origin leaves only those that bind wherever the run begins.
func (o *Outlook) Limits(leg network.Leg, origin string) Flows {
	var limits Flows
	entry, _ := o.Scenario.Ends(leg)
	for _, out := range o.Outages[leg.Pipe] {
		if out.From == "" || out.From == origin && origin == entry {
			limits = append(limits, out.Flow)
		}
	}
	if site, known := o.Sites[origin]; known {
		for _, peak := range site.Peaks {
			if peak.Forbidden {
				limits = append(limits, Flow{Span: peak.Span})
			}
		}
	}
	return limits
}

// Incompatible reports whether two products must not touch.
func (o *Outlook) Incompatible(a, b string) bool {
	return slices.Contains(o.Scenario.Incompatible, [2]string{a, b}) || slices.Contains(o.Scenario.Incompatible, [2]string{b, a})
}

// InterfacePrice is the cost of one contact of two different products.
func (o *Outlook) InterfacePrice(a, b string) float64 {
	price := o.Weights[network.Interfaces]
	for _, contact := range o.Scenario.Interfaces {
		if contact.Products == [2]string{a, b} || contact.Products == [2]string{b, a} {
			price = Price(contact.Cost, price)
		}
	}
	return price
}

// Effect is the share of a conversion's volume that goes into one tank; a negative share is drawn.
type Effect struct {
	Site, Product string
	Share         float64
}

// Effects lists what a conversion does to the tanks.
func (o *Outlook) Effects(c schedule.Conversion) []Effect {
	var effects []Effect
	for _, b := range o.Scenario.Blends {
		if b.ID == c.Blend {
			effects = append(effects, Effect{b.Site, b.Product, 1})
			for _, part := range b.Recipe {
				effects = append(effects, Effect{b.Site, part.Product, -part.Share})
			}
		}
	}
	for _, d := range o.Scenario.Downgrades {
		if d.ID == c.Downgrade {
			effects = append(effects, Effect{d.Site, d.To, 1}, Effect{d.Site, d.From, -1})
		}
	}
	return effects
}

// Rates is the fastest range in which product may be sent through some legs.
func (o *Outlook) Rates(legs []network.Leg, product string) (network.Range, bool) {
	for _, l := range o.lineUps[legs[0]] {
		if slices.Equal(l.Legs, legs) {
			return o.Scenario.Rates(&l, product)
		}
	}
	return network.Range{}, false
}
