package trunk

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

const (
	// trace is a volume that only rounding makes. It is below what the simulator drops.
	trace = 1e-4
	// instant is the same for times, and for rates.
	instant = 1e-7
	// negligible is how much of a fault or a loss the search overlooks: half of what the simulator does.
	negligible = network.VolumeTolerance / 2
	// seam is the longest gap that is no stop, and steady the share by which a rate may move unnoticed.
	seam   = network.TimeToleranceHours
	steady = network.RateTolerance
)

// Model is the indexed scenario of some lines. It does not change while a search's threads run.
type Model struct {
	sc       *network.Scenario
	params   Params
	lines    *Lines
	horizon  float64
	weights  network.Terms
	products map[string]int
	// clashes and contacts are by the pair of products; see pair.
	clashes     []bool
	segments    []segment
	tanks       []tank
	slots       []slots
	nominations []nomination
	supplies    []powerSupply
	// watchesPower says that some site has a limit on its power, or a price on its peak.
	watchesPower bool
	// hasTariff says that power is dearer at some times, or limited, so that a line may have to slow down as a whole.
	hasTariff bool
	// known are the batches in the linefill and in the schedule that was read, and names their ids.
	known []batch
	names []string
	// byRun says that some limit or price depends on what a run's origin injects, and how fast.
	byRun bool
	// start is the schedule that was read, or nil.
	start *genes
	// readUntil is when it ends.
	readUntil float64
	// frozen is the moment before which it is held.
	frozen float64
	grid   grid
	// patterns say what that schedule does with each known batch, by batch and then by segment.
	patterns [][]part
	// fits are the styles that come nearest to the patterns, by segment and then by batch.
	fits [][]fit
	// changePrices[i] is the price of changing a segment from the start to the ith tick; nil where change is free.
	changePrices []float64
	// agreedLots are, by batch, what the sources were to inject. Each that is moved or resized costs lotChangePrice.
	agreedLots     []agreedLot
	lotChangePrice float64
	moveOdds       []float64
	allocation
	scale
}

// segment is a pipe in the direction of its line, with the junction at its end.
type segment struct {
	pipe     *network.Pipe
	forward  bool
	parent   int
	children []int
	from, to *network.Site
	// linefill runs from the outlet to the inlet.
	linefill []parcel
	// rates and prices are by the product that a run injects; allows and cooling by the one in the pipe.
	rates   []network.Range
	prices  []float64
	allows  []bool
	cooling []float64
	// contacts is the price of an interface, by the pair of products.
	contacts []float64
	// routes are the rates at which a run that ends here may inject, by the segment in which
	// it begins and by product. There are none for a line-up that is not certified.
	routes [][]network.Range
	// inlet and outlet are the tanks at the two ends, by product.
	inlet, outlet []int
	delivery      network.Range
	calendar      []period
	// sends says that runs can begin here, and order is the sequence that they must keep.
	sends bool
	order *network.Sequence
	// shifts are the shift changes at the inlet and at the outlet.
	shifts [2][]window
	// settled are the tanks whose flows are all known once this segment's are.
	settled []int

	// noteEnds says that a slot or a shift change depends on when runs end here.
	noteEnds bool

	// pumping is nil unless power or the top rate depend on the contents. Supply is that of the site at the inlet.
	pumping *pumping
	supply  int

	ratePrice, idlePrice float64
	// agreed is what enters under the schedule that was read, and lastSent the last batch that it sends from here.
	agreed   []span
	lastSent int
}

// NewModel indexes the lines of a scenario. Outside, which may be nil, is what the rest of
// the network does meanwhile: the lines must leave it the stock and the room that it needs.
func NewModel(sc *network.Scenario, lines *Lines, outside *schedule.Schedule, params Params) *Model {
	m := &Model{sc: sc, params: params, lines: lines, horizon: sc.Horizon.Hours(), weights: sc.Weights(), products: map[string]int{}}
	for i, product := range sc.Products {
		m.products[product.ID] = i
	}
	m.grid, m.moveOdds = m.newGrid(), moveOdds(false)
	m.clashes = make([]bool, len(sc.Products)*len(sc.Products))
	for _, clash := range sc.Incompatible {
		a, b := m.products[clash[0]], m.products[clash[1]]
		m.clashes[m.pair(a, b)], m.clashes[m.pair(b, a)] = true, true
	}
	m.segments = make([]segment, len(lines.legs))
	for k := range m.segments {
		m.indexSegment(k)
	}
	m.indexRoutes()
	m.indexTanks(outside)
	m.indexSlots(outside)
	m.indexPower()
	m.indexNominations()
	m.indexLinefill()
	m.allocate()
	m.measure()
	return m
}

func (m *Model) pair(a, b int) int { return a*len(m.sc.Products) + b }

func (m *Model) hours(t time.Time) float64 { return t.Sub(m.sc.Start).Hours() }

// window is a period in hours.
type window struct{ start, end float64 }

func (m *Model) window(p network.Period) window {
	w := window{math.Inf(-1), math.Inf(1)}
	if !p.Since.IsZero() {
		w.start = m.hours(p.Since)
	}
	if !p.Until.IsZero() {
		w.end = m.hours(p.Until)
	}
	return w
}

func (w window) holds(t float64) bool { return w.start <= t && t < w.end }

func (w window) length() float64 { return w.end - w.start }

func (m *Model) indexSegment(k int) {
	leg := m.lines.legs[k]
	from, to := m.sc.Ends(leg)
	s := &m.segments[k]
	*s = segment{
		pipe: &m.sc.Pipes[leg.Pipe], forward: leg.Forward, parent: m.lines.parents[k],
		from: siteOf(m.sc, from), to: siteOf(m.sc, to), delivery: network.Range{Max: math.Inf(1)}, lastSent: none,
	}
	if s.parent != none {
		m.segments[s.parent].children = append(m.segments[s.parent].children, k)
	}
	if s.to.DeliveryRate != nil {
		s.delivery = *s.to.DeliveryRate
	}
	if s.forward {
		s.order = s.pipe.Sequence
	}
	s.ratePrice = s.pipe.RateChangePrice(m.weights[network.RateChange])
	if s.pipe.KeepFlowing {
		s.idlePrice = m.weights[network.IdleHour]
	}
	for _, product := range m.sc.Products {
		s.rates = append(s.rates, m.sc.LegRates(leg, product.ID))
		s.prices = append(s.prices, s.pipe.VolumePrice(product.ID, m.weights[network.Volume]))
		s.allows = append(s.allows, s.pipe.Allows(product.ID))
		if product.MaxStanding > 0 && s.cooling == nil {
			s.cooling = m.standingLimits()
		}
	}
	s.contacts = m.contactPrices(s.pipe)
	s.calendar = m.newCalendar(s)
	if m.weights[network.ShiftChange] > 0 {
		s.shifts = [2][]window{m.occurrences(s.from.ShiftChanges), m.occurrences(s.to.ShiftChanges)}
	}
	s.noteEnds = len(s.shifts[1]) > 0
	m.byRun = m.byRun || len(s.pipe.Rates)+len(s.pipe.ProductCosts)+len(s.shifts[1]) > 0
}

func (m *Model) standingLimits() []float64 {
	var limits []float64
	for _, product := range m.sc.Products {
		limits = append(limits, cmp.Or(product.MaxStanding.Hours(), math.Inf(1)))
	}
	return limits
}

func (m *Model) contactPrices(pipe *network.Pipe) []float64 {
	prices := make([]float64, len(m.clashes))
	for i := range prices {
		prices[i] = m.weights[network.Interfaces] + m.weights[network.Transmix]*pipe.Transmix
	}
	for _, contact := range m.sc.Interfaces {
		a, b := m.products[contact.Products[0]], m.products[contact.Products[1]]
		price := orElse(contact.Cost, m.weights[network.Interfaces]) + m.weights[network.Transmix]*orElse(contact.Transmix, pipe.Transmix)
		prices[m.pair(a, b)], prices[m.pair(b, a)] = price, price
	}
	return prices
}

func orElse(value *float64, fallback float64) float64 {
	if value == nil {
		return fallback
	}
	return *value
}

func (m *Model) indexRoutes() {
	for k := range m.segments {
		m.segments[k].routes = make([][]network.Range, len(m.segments))
	}
	for _, lineUp := range m.sc.LineUps() {
		first, last, follows := m.lines.path(lineUp.Legs)
		if !follows {
			continue
		}
		for _, product := range m.sc.Products {
			fastest := network.Range{Min: math.Inf(1)}
			for _, r := range lineUp.RouteRates(product.ID) {
				if r.Min <= r.Max && r.Max > fastest.Max {
					fastest = r
				}
			}
			m.segments[last].routes[first] = append(m.segments[last].routes[first], fastest)
			m.byRun = m.byRun || fastest != network.Range{Max: math.Inf(1)}
		}
	}
}

// indexLinefill makes a batch of each parcel, and one of a parcel that lies across a junction.
func (m *Model) indexLinefill() {
	for k := range m.segments {
		s := &m.segments[k]
		parcels := slices.Clone(s.pipe.Linefill)
		if !s.forward {
			slices.Reverse(parcels)
		}
		previous := none
		if s.parent != none {
			previous = m.segments[s.parent].linefill[0].batch
		}
		for _, p := range parcels {
			b := batch{product: m.products[p.Product], nomination: m.nominationOf(p.Nomination, p.Product)}
			if previous == none || m.known[previous] != b || m.names[previous] != p.Batch {
				previous = m.addBatch(b, p.Batch)
			}
			s.linefill = appendParcel(s.linefill, previous, p.Volume)
		}
		slices.Reverse(s.linefill)
	}
}

func (m *Model) addBatch(b batch, name string) int {
	m.known, m.names = append(m.known, b), append(m.names, name)
	return len(m.known) - 1
}

// inletProduct is the product that the first one to enter will touch.
func (m *Model) inletProduct(k int) int {
	linefill := m.segments[k].linefill
	return m.known[linefill[len(linefill)-1].batch].product
}
